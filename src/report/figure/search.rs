//! The picture of one search: its moves in the plane, or its gap by move.

use super::Figure;
use super::canvas::{Canvas, LegendEntry, Point};
use super::chart::{self, Frame};
use super::panels::{self, Curve, Joining, Panel, PanelChart};
use super::scale::Scale;
use super::style::{Marker, Style, legend};
use crate::problem::Problem;
use crate::report::table::{Cell, Column, ColumnKind, Table};
use crate::runs::Solution;

/// The most moves that are numbered, if they have room.
const NUMBERED: usize = 12;

/// The size of those numbers, and the room that one of two digits needs.
const NUMBER_SIZE: f64 = 6.0;
const NUMBER_ROOM: f64 = 1.4 * NUMBER_SIZE;

/// More candidates than this are drawn smaller, so that they stay apart.
const CROWDED: usize = 300;

/// A region that reaches this many times further than the search did is taken to be unbounded.
const FAR: f64 = 1e4;

const CANDIDATE: Style = Style::solid("#666", Marker::Circle);
const DESIGN: Style = Style::hollow("#000", Marker::Square);
const ADDED: Style = Style::hollow("#000", Marker::Triangle);
const OPTIMUM: Style = Style::hollow("#000", Marker::Star);
const ANSWER: Style = Style::hollow("#000", Marker::Circle);

/// Draws a run that was made with its trace.
pub fn search(problem: &Problem, method: &str, solution: &Solution) -> Figure {
    let title = format!("The search of {}", legend(method));
    let (svg, coordinates) = if problem.n() == 2 {
        plane(&title, problem, method, solution)
    } else {
        progress(&title, problem, method, solution)
    };
    Figure {
        name: "search".into(),
        title,
        caption: String::new(),
        svg,
        coordinates,
    }
}

fn progress(title: &str, problem: &Problem, method: &str, solution: &Solution) -> (String, Table) {
    let optimum = solution.optimum.unwrap_or(f64::NAN);
    let range = solution.worst.map(|worst| (optimum - worst).abs());
    let unit = range.unwrap_or(optimum.abs());
    let unit = if unit > 0.0 { unit } else { 1.0 };
    let mut reached: Vec<(u64, &Vec<f64>)> = solution
        .trace
        .iter()
        .map(|step| (step.number, &step.x))
        .collect();
    if reached.is_empty() {
        // A method without a trace is drawn as one move, to its answer.
        reached.extend(solution.x.iter().map(|x| (0, x)));
    }
    let gap = |x: &[f64]| {
        if problem.is_feasible(x) {
            (optimum - problem.objective(x)).abs() / unit
        } else {
            f64::INFINITY
        }
    };
    let points: Vec<Point> = reached
        .iter()
        .map(|&(k, x)| [k as f64, gap(x)])
        .filter(|point| !point[1].is_nan())
        .collect();
    let last = points.last().map_or(0.0, |point| point[0]);
    let mut moves = Scale::linear("move", [-0.3, (last + 0.3).max(1.0)]);
    moves.ticks.retain(|(value, _)| value.fract() == 0.0);
    let measure = if range.is_some() {
        "gap_range"
    } else {
        "gap_rel"
    };
    let values: Vec<f64> = points.iter().map(|point| point[1]).collect();
    // Gaps below 1e-12 are rounding.
    let gaps = Scale::log_down_to(-12, measure, &values);
    let mut coordinates = Table::default();
    coordinates
        .columns
        .push(Column::new("method", "", ColumnKind::Label));
    coordinates
        .columns
        .extend(["move", measure].map(|key| Column::new(key, "", ColumnKind::Number)));
    for &[number, gap] in &points {
        coordinates
            .rows
            .push(vec![method.into(), Some(number).into(), Some(gap).into()]);
    }
    let mut panels = Vec::new();
    if !points.is_empty() {
        let curves = vec![Curve {
            points,
            ..Curve::default()
        }];
        panels.push(Panel {
            heading: String::new(),
            curves,
        });
    }
    let chart = PanelChart {
        scales: [moves, gaps],
        panels,
        legend: vec![chart::method_entry(method, None)],
        joining: Joining::Lines,
        width: None,
        footnotes: Vec::new(),
    };
    (panels::draw(title, &chart), coordinates)
}

/// What is drawn in the plane, in the problem's coordinates.
struct Layers {
    candidates: Vec<Point>,
    design: Vec<Point>,
    added: Vec<Point>,
    starts: Vec<Point>,
    moves: Vec<Point>,
    optimum: Vec<Point>,
    answer: Vec<Point>,
    /// The corners of the region, which are known only once the view is.
    region: Vec<Point>,
}

impl Layers {
    fn of(solution: &Solution) -> Self {
        fn points<'a>(all: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<Point> {
            all.into_iter().map(|x| [x[0], x[1]]).collect()
        }
        let trace = &solution.trace;
        Self {
            candidates: points(&solution.sketched_candidates),
            design: points(&solution.design),
            added: points(trace.iter().filter_map(|step| step.added.as_ref())),
            starts: points(trace.iter().map(|step| &step.start)),
            moves: points(trace.iter().map(|step| &step.x)),
            optimum: points(&solution.optimal_x),
            answer: points(&solution.x),
            region: Vec::new(),
        }
    }

    /// Each layer, under its name in the CSV.
    fn named(&self) -> [(&str, &[Point]); 8] {
        [
            ("candidate", &self.candidates),
            ("design", &self.design),
            ("added", &self.added),
            ("start", &self.starts),
            ("move", &self.moves),
            ("optimum", &self.optimum),
            ("answer", &self.answer),
            ("region", &self.region),
        ]
    }

    fn coordinates(&self) -> Table {
        let columns = vec![
            Column::new("layer", "", ColumnKind::Label),
            Column::new("x", "", ColumnKind::Number),
            Column::new("y", "", ColumnKind::Number),
        ];
        let mut rows = Vec::new();
        for (layer, points) in self.named() {
            for &[x, y] in points {
                rows.push(vec![Cell::from(layer), Some(x).into(), Some(y).into()]);
            }
        }
        Table {
            columns,
            rows,
            ..Table::default()
        }
    }

    fn draw(&self, frame: &mut Frame, style: Style) {
        let mut outline = placed(frame, &self.region);
        frame.canvas.area(&outline, "#9db8cc", 0.25);
        if let Some(&first) = outline.first() {
            outline.push(first);
        }
        frame.canvas.line(&outline, "#444", 0.8, "none");
        let dot = if self.candidates.len() > CROWDED {
            0.5
        } else {
            1.0
        };
        // The answer's ring is the largest, so that the optimum shows inside it.
        for (points, style, radius) in [
            (&self.candidates, CANDIDATE, dot),
            (&self.design, DESIGN, 2.8),
            (&self.added, ADDED, 2.4),
            (&self.answer, ANSWER, 4.2),
            (&self.optimum, OPTIMUM, 3.0),
        ] {
            for point in placed(frame, points) {
                frame.canvas.marker(point, style, radius);
            }
        }
        let (starts, ends) = (placed(frame, &self.starts), placed(frame, &self.moves));
        draw_moves(&mut frame.canvas, &starts, &ends, style);
    }

    /// An entry for each layer that has points. `count` is the number of all candidates.
    fn legend(&self, method: &str, count: Option<u64>) -> Vec<LegendEntry> {
        let mut entries = Vec::new();
        if !self.moves.is_empty() {
            entries.push(LegendEntry {
                label: format!("moves of {}", legend(method)),
                style: Style {
                    dashes: "none",
                    ..Style::of(method)
                },
                has_line: true,
            });
        }
        let is_sample = count.is_some_and(|count| count > self.candidates.len() as u64);
        let candidates = if is_sample {
            "candidates (a sample)"
        } else {
            "candidates"
        };
        for (points, label, style) in [
            (&self.candidates, candidates, CANDIDATE),
            (&self.design, "initial design", DESIGN),
            (&self.added, "added points", ADDED),
            (&self.answer, "answer", ANSWER),
            (&self.optimum, "optimum", OPTIMUM),
        ] {
            if !points.is_empty() {
                entries.push(LegendEntry {
                    label: label.into(),
                    style,
                    has_line: false,
                });
            }
        }
        entries
    }
}

fn plane(title: &str, problem: &Problem, method: &str, solution: &Solution) -> (String, Table) {
    let mut layers = Layers::of(solution);
    let view = view(problem, layers.named().map(|(_, points)| points).concat());
    layers.region = clipped(problem, view);
    let scales = [0, 1].map(|j| Scale::linear(&problem.variables()[j].name, view[j]));
    let mut frame = Frame::new(scales.each_ref(), 170.0);
    layers.draw(&mut frame, Style::of(method));
    let entries = layers.legend(method, solution.candidate_count);
    (frame.finish(title, &entries), layers.coordinates())
}

fn placed(frame: &Frame, points: &[Point]) -> Vec<Point> {
    points.iter().map(|&point| frame.place(point)).collect()
}

fn draw_moves(canvas: &mut Canvas, starts: &[Point], ends: &[Point], style: Style) {
    let mut numbered: Vec<Point> = Vec::new();
    for (k, (&start, &end)) in starts.iter().zip(ends).enumerate() {
        canvas.line(&[start, end], style.colour, 0.8, "none");
        canvas.marker(end, style, 1.7);
        let [x, y] = start;
        let is_clear = |other: &Point| (other[0] - x).abs().max((other[1] - y).abs()) > NUMBER_ROOM;
        if k < NUMBERED && numbered.iter().all(is_clear) {
            let at = [x - 1.5, y + 5.0];
            canvas.styled_text(&k.to_string(), at, "end", NUMBER_SIZE, 0.0, style.colour);
            numbered.push(start);
        }
    }
}

/// The range of each axis: all of the region if it is bounded, and all `points`.
fn view(problem: &Problem, mut points: Vec<Point>) -> [[f64; 2]; 2] {
    let size = points
        .iter()
        .flatten()
        .fold(1.0, |size: f64, value| size.max(value.abs()));
    for corner in clipped(problem, [[-FAR * size, FAR * size]; 2]) {
        // A corner on the edge of that box was made by the clipping.
        if corner.iter().all(|value| value.abs() < 0.99 * FAR * size) {
            points.push(corner);
        }
    }
    [0, 1].map(|j| {
        let values = || points.iter().map(|point| point[j]);
        let low = values().reduce(f64::min).unwrap_or(0.0);
        let high = values().reduce(f64::max).unwrap_or(0.0);
        // An axis on which everything coincides still needs a length.
        let margin = if high - low > 1e-9 * size {
            0.07 * (high - low)
        } else {
            0.5 * size
        };
        [low - margin, high + margin]
    })
}

/// The corners of the part of the region that is within `view`, by the clipping of
/// Sutherland and Hodgman (1974, Communications of the ACM 17).
fn clipped(problem: &Problem, [[left, right], [bottom, top]]: [[f64; 2]; 2]) -> Vec<Point> {
    let mut polygon = vec![[left, bottom], [right, bottom], [right, top], [left, top]];
    for row in problem.rows_and_bounds() {
        for (sign, limit) in row.sides() {
            // A little slack keeps an equality's line from vanishing.
            let slack =
                |point: &Point| limit - sign * row.activity(point) + 1e-12 * row.scale(point);
            let mut kept = Vec::new();
            for (k, from) in polygon.iter().enumerate() {
                let to = &polygon[(k + 1) % polygon.len()];
                let (a, b) = (slack(from), slack(to));
                if a >= 0.0 {
                    kept.push(*from);
                }
                if (a >= 0.0) != (b >= 0.0) {
                    kept.push([0, 1].map(|j| from[j] + a / (a - b) * (to[j] - from[j])));
                }
            }
            polygon = kept;
        }
    }
    polygon
}
