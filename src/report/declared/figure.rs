//! A figure from its declaration: a formula against a factor or the moves, in series and panels.

use rayon::prelude::*;

use super::formula::{Formula, Statistic};
use super::lines::Lines;
use super::measure::Measure;
use super::scope::{Scope, factor_names};
use crate::base::error::{Error, Result};
use crate::base::names::named_enum;
use crate::methods::milestones::milestone_after;
use crate::report::data::ReportData;
use crate::report::factor::heading;
use crate::report::figure::Figure;
use crate::report::figure::chart::method_entry;
use crate::report::figure::panels::{self, Curve, Panel, PanelChart};
use crate::report::figure::scale::Scale;
use crate::report::group::RunGroup;
use crate::report::names::{PrintedNames, printed};
use crate::report::table::{Cell, Column, ColumnKind, Summary, Table};

/// The `x` that is no column.
pub const MOVES: &str = "moves";

/// More panels or series than this cannot be read on a page.
const MAX_PARTS: usize = 24;

/// Below this power of ten, values other than gaps share the place of zero on a logarithmic axis.
const LEAST_POWER: i32 = -12;

named_enum! {
    /// How an axis is divided.
    pub enum Spacing as "scale" {
        /// Evenly.
        Linear = "linear",
        /// By factors.
        Log = "log",
    }
}

#[derive(Debug, Clone)]
pub struct FigureDeclaration {
    pub name: String,
    pub title: Option<String>,
    pub scope: Scope,
    pub x: String,
    pub y: Formula,
    pub series: Vec<String>,
    pub panels: Vec<String>,
    pub x_label: Option<String>,
    pub x_scale: Option<Spacing>,
    pub y_scale: Option<Spacing>,
    /// In points.
    pub width: Option<f64>,
    /// The author's words, which stand before the notes.
    pub note: Option<String>,
}

struct Mark<'a> {
    /// The values of the panels' factors, and then of the series'.
    labels: Vec<&'a str>,
    x: String,
    y: Summary,
}

impl FigureDeclaration {
    /// A figure with a series for each method.
    pub fn new(name: &str, x: &str, y: Formula) -> Self {
        Self {
            name: name.into(),
            title: None,
            scope: Scope::default(),
            x: x.into(),
            y,
            series: vec!["method".into()],
            panels: Vec::new(),
            x_label: None,
            x_scale: None,
            y_scale: None,
            width: None,
            note: None,
        }
    }

    pub fn is_by_move(&self) -> bool {
        self.x == MOVES
    }

    pub fn factors(&self) -> Vec<&String> {
        let mut factors: Vec<&String> = self.panels.iter().chain(&self.series).collect();
        if !self.is_by_move() {
            factors.push(&self.x);
        }
        factors
    }

    pub fn draw(&self, data: &ReportData, names: &PrintedNames) -> Result<Figure> {
        let keys = factor_names(data, self.factors())?;
        let mut runs = self.scope.runs(data)?;
        if self.is_by_move() {
            runs = with_moves(&runs);
        }
        let lines = Lines::of(&self.scope, &runs, &keys)?;
        let mut marks = self.marks(&lines, last_move(&runs));
        let mut partial = Vec::new();
        for mark in marks.iter().filter(|mark| mark.y.left_out > 0) {
            let place = format!("{} at {}", mark.labels.join(", "), mark.x);
            partial.push((place, mark.y.left_out));
        }
        marks.retain(|mark| mark.y.estimate.is_some() && !mark.x.is_empty());

        let title = self.title.clone();
        let title = title.unwrap_or_else(|| format!("The {} against {}", self.y.heading, self.x));
        let caption = lines.notes(self.note.as_ref(), std::slice::from_ref(&self.y), &partial);
        let mut chart = self.chart(data, &keys, &marks, names)?;
        if self.y.statistic == Statistic::MeanSpread {
            chart
                .footnotes
                .push("The spread is ± one standard deviation.");
        }
        if !partial.is_empty() {
            chart
                .footnotes
                .push("† Leaves out runs that are unsolved or have no value.");
        }
        Ok(Figure {
            name: self.name.clone(),
            svg: panels::draw(&title, &chart),
            title,
            caption: caption.join(" "),
            coordinates: self.coordinates(&keys, &marks),
        })
    }

    fn marks<'a>(&self, lines: &Lines<'a>, last_move: u64) -> Vec<Mark<'a>> {
        let of_group = |place: usize| -> Vec<Mark<'a>> {
            let mut labels = lines.groups[place].labels();
            if !self.is_by_move() {
                let x = labels.pop().unwrap_or_default().into();
                let y = lines.evaluate(place, std::slice::from_ref(&self.y))[0];
                return vec![Mark { labels, x, y }];
            }
            let mut marks = Vec::new();
            for moves in milestones(last_move) {
                let mut formula = self.y.clone();
                formula.measure = formula.measure.and_then(|measure| measure.after(moves));
                marks.push(Mark {
                    labels: labels.clone(),
                    x: moves.to_string(),
                    y: lines.evaluate(place, &[formula])[0],
                });
            }
            marks
        };
        (0..lines.groups.len())
            .into_par_iter()
            .flat_map(of_group)
            .collect()
    }

    fn coordinates(&self, keys: &[&str], marks: &[Mark]) -> Table {
        let mut table = Table::default();
        let moves = self.is_by_move().then_some(&MOVES);
        for key in keys.iter().chain(moves) {
            table.columns.push(Column::new(key, key, ColumnKind::Label));
        }
        table.columns.push(self.y.column(&self.y.key, ""));
        let is_partial = marks.iter().any(|mark| mark.y.left_out > 0);
        let left_out = is_partial.then(|| Column::new("left_out", "", ColumnKind::Count));
        table.columns.extend(left_out);
        for mark in marks {
            let mut row: Vec<Cell> = mark.labels.iter().map(|&label| label.into()).collect();
            row.extend([Cell::from(mark.x.as_str()), Cell::Value(mark.y)]);
            row.extend(is_partial.then(|| mark.y.left_out.into()));
            table.rows.push(row);
        }
        table
    }

    fn chart(
        &self,
        data: &ReportData,
        keys: &[&str],
        marks: &[Mark],
        names: &PrintedNames,
    ) -> Result<PanelChart> {
        let depth = self.panels.len();
        let categories = self.categories(data, keys, marks);
        let mut series: Vec<&[&str]> = Vec::new();
        let mut panels = Vec::new();
        for in_panel in marks.chunk_by(|a, b| a.labels[..depth] == b.labels[..depth]) {
            let mut curves = Vec::new();
            for in_curve in in_panel.chunk_by(|a, b| a.labels == b.labels) {
                let own = &in_curve[0].labels[depth..];
                let known = series.iter().position(|&other| other == own);
                curves.push(curve(known.unwrap_or(series.len()), in_curve, &categories));
                if known.is_none() {
                    series.push(own);
                }
            }
            let heading = describe(keys, &in_panel[0].labels[..depth], names);
            panels.push(Panel { heading, curves });
        }
        if panels.len().max(series.len()) > MAX_PARTS && self.note.is_none() {
            return Err(Error::input(format!(
                "the figure would have {} panels and {} series, and the limit of each is {MAX_PARTS}",
                panels.len(),
                series.len()
            )));
        }
        let is_by_method = keys[depth..][..self.series.len()] == ["method"];
        let mut legend = Vec::new();
        for (k, labels) in series.iter().enumerate() {
            legend.push(if is_by_method {
                method_entry(labels[0], names.get(labels[0]))
            } else {
                panels::numbered_entry(k, describe(&keys[depth..], labels, names))
            });
        }
        let curves: Vec<&Curve> = panels.iter().flat_map(|panel| &panel.curves).collect();
        Ok(PanelChart {
            scales: [
                self.x_axis(&curves, &categories, names)?,
                self.y_axis(&curves)?,
            ],
            is_joined: categories.is_empty(),
            width: self.width,
            footnotes: Vec::new(),
            panels,
            legend,
        })
    }

    /// The values of x in their order, unless all are numbers.
    fn categories<'a>(&self, data: &'a ReportData, keys: &[&str], marks: &[Mark]) -> Vec<&'a str> {
        let is_number = |mark: &Mark| mark.x.parse().is_ok_and(f64::is_finite);
        let Some(column) = keys.last().filter(|_| !marks.iter().all(is_number)) else {
            return Vec::new();
        };
        let mut values = RunGroup::all(data).values(column);
        values.retain(|value| marks.iter().any(|mark| mark.x == *value));
        values
    }

    fn x_axis(
        &self,
        curves: &[&Curve],
        categories: &[&str],
        names: &PrintedNames,
    ) -> Result<Scale> {
        let label = self.x_label.as_deref();
        let label = label.unwrap_or(printed(names, heading(&self.x)));
        if !categories.is_empty() {
            let shown = categories.iter().map(|name| printed(names, name).into());
            return Ok(Scale::categories(label, shown.collect()));
        }
        let points = curves.iter().flat_map(|curve| &curve.points);
        let values: Vec<f64> = points.map(|point| point[0]).collect();
        let is_positive = values.iter().all(|&value| value > 0.0);
        match self.x_scale {
            Some(Spacing::Log) if !is_positive => Err(Error::input(format!(
                "`{}` is not always positive, so its scale cannot be log",
                self.x
            ))),
            Some(Spacing::Log) | None if self.is_by_move() => Ok(Scale::log(label, &values)),
            Some(Spacing::Log) | None if is_positive => Ok(Scale::chosen(label, &values)),
            _ => Ok(Scale::covering(label, &values)),
        }
    }

    fn y_axis(&self, curves: &[&Curve]) -> Result<Scale> {
        let mut values = Vec::new();
        for curve in curves {
            values.extend(curve.points.iter().map(|point| point[1]));
        }
        let is_negative = values.iter().any(|&value| value < 0.0);
        let is_log = match self.y_scale {
            Some(spacing) => spacing == Spacing::Log,
            None => !is_negative && !self.y.statistic.is_share() && spans_decades(&values),
        };
        if is_log && is_negative {
            let heading = &self.y.heading;
            return Err(Error::input(format!(
                "the {heading} is negative at times, so its scale cannot be log"
            )));
        }
        values.extend(curves.iter().flat_map(|curve| curve.band.iter().flatten()));
        let label = &self.y.heading;
        Ok(if !is_log {
            Scale::covering(label, &values)
        } else if self.y.measure.as_ref().is_some_and(Measure::is_error) {
            Scale::log(label, &values)
        } else {
            Scale::log_down_to(LEAST_POWER, label, &values)
        })
    }
}

/// Whether an even axis would press the smaller values against zero. Those up to 1e-6 are as good
/// as zero, and belong there.
fn spans_decades(values: &[f64]) -> bool {
    /// The least value is then within two markers of the axis.
    const RATIO: f64 = 20.0;
    let regular = values.iter().filter(|&&y| y > 1e-6 && y.is_finite());
    let least = regular
        .clone()
        .fold(f64::INFINITY, |least, &y| y.min(least));
    regular.fold(0.0, |most, &y| y.max(most)) > RATIO * least
}

/// The band is the interval, or one standard deviation on either side.
fn curve(series: usize, marks: &[Mark], categories: &[&str]) -> Curve {
    let (mut points, mut band, mut partial) = (Vec::new(), Vec::new(), Vec::new());
    for mark in marks {
        let Some(y) = mark.y.estimate else { continue };
        let place = categories.iter().position(|&name| name == mark.x);
        let x = place.map_or_else(|| mark.x.parse().unwrap_or_default(), |k| k as f64);
        points.push([x, y.value]);
        partial.extend((mark.y.left_out > 0).then_some([x, y.value]));
        let reach = mark.y.spread.unwrap_or(0.0);
        band.push(y.interval.unwrap_or([y.value - reach, y.value + reach]));
    }
    Curve {
        series,
        points,
        band,
        partial,
    }
}

/// Values of factors, as `mqcia, levels = 5`.
fn describe(factors: &[&str], values: &[&str], names: &PrintedNames) -> String {
    let mut parts = Vec::new();
    for (factor, value) in factors.iter().zip(values) {
        if value.parse::<f64>().is_ok() || value.parse::<bool>().is_ok() {
            parts.push(format!("{} = {value}", printed(names, heading(factor))));
        } else if !value.is_empty() {
            parts.push(printed(names, value).into());
        }
    }
    parts.join(", ")
}

/// The last move at which one of `runs` improved; 0 if none has moves.
fn last_move(runs: &RunGroup) -> u64 {
    let histories = runs
        .runs()
        .map_while(|run| runs.data.details.history(run.row));
    let last = histories.filter_map(|history| history.gaps.last());
    last.map(|&(moves, _)| moves).max().unwrap_or(0)
}

/// The methods that have moves.
fn with_moves<'a>(runs: &RunGroup<'a>) -> RunGroup<'a> {
    let mut methods = runs.split(&["method"]);
    methods.retain(|method| last_move(method) > 0);
    let names: Vec<&str> = methods.iter().map(|each| each.label("method")).collect();
    runs.having("method", |name| names.contains(&name))
}

/// The milestones before `last`, and then that move.
fn milestones(last: u64) -> Vec<u64> {
    let (mut all, mut moves) = (Vec::new(), 0);
    while moves < last {
        moves = milestone_after(moves);
        all.push(moves.min(last));
    }
    all
}
