//! Charts of lines and markers on two axes.

use super::canvas::{
    Canvas, LARGE, LegendEntry, MARKER_RADIUS, Point, SMALL, WIDTH, fitted, text_width,
};
use super::scale::Scale;
use super::style::{Style, legend};

// The plotting area, in points. The margins leave room for half of a tick's label.
pub const PLOT_HEIGHT: f64 = 135.0;
const TOP: f64 = 7.0;
const RIGHT_MARGIN: f64 = 12.0;

/// A series with more points than this is marked at only a few of them.
const MARKED: usize = 16;

/// The distance between those few markers, in points.
const MARKER_SPACING: f64 = 55.0;

/// How much of that distance each series' markers are shifted from the last's. The golden section
/// keeps any number of series apart.
const PHASE_STEP: f64 = 0.382;

/// The longest that a label of x may be when it is turned upright, in points.
const MAX_UPRIGHT: f64 = 70.0;

const GRID_COLOUR: &str = "#e0e0e0";

/// A pair of axes, drawn.
pub struct Frame<'a> {
    pub canvas: Canvas,
    scales: [&'a Scale; 2],
    left: f64,
    right: f64,
    height: f64,
    /// The room for labels of x that are turned upright, beyond that for level ones.
    overhang: f64,
}

impl<'a> Frame<'a> {
    pub fn new(scales: [&'a Scale; 2], height: f64) -> Self {
        Self::of_width(scales, WIDTH, height)
    }

    pub fn of_width(scales: [&'a Scale; 2], width: f64, height: f64) -> Self {
        let [x, y] = scales;
        let widths = y.ticks.iter().map(|(_, text)| text_width(text, SMALL));
        // The axis's label, and then its widest tick.
        let left = 17.0 + widths.fold(0.0, f64::max);
        let right = width - RIGHT_MARGIN;
        let mut frame = Self {
            canvas: Canvas::of_width(width),
            right,
            overhang: overhang(x, right - left),
            scales,
            left,
            height,
        };
        let bottom = TOP + height;
        frame.draw_ticks();
        let axes = [[left, TOP], [left, bottom], [right, bottom]];
        frame.canvas.line(&axes, "#000", 0.6, "none");
        for position in x.breaks() {
            let at = frame.across(position);
            frame.draw_break([[at, bottom], [at, TOP]], [1.2, 0.0]);
        }
        for position in y.breaks() {
            let at = frame.down(position);
            frame.draw_break([[left, at], [right, at]], [0.0, 1.2]);
        }
        frame.draw_labels();
        frame
    }

    /// Each tick's grid line and label.
    fn draw_ticks(&mut self) {
        let [x, y] = self.scales;
        let (left, bottom) = (self.left, TOP + self.height);
        for (value, text) in &x.ticks {
            let at = self.across(x.position(*value));
            self.canvas
                .line(&[[at, TOP], [at, bottom + 2.5]], GRID_COLOUR, 0.4, "none");
            if self.overhang > 0.0 {
                let (text, at) = (fitted(text, MAX_UPRIGHT), [at + 2.5, bottom + 4.0]);
                self.canvas
                    .styled_text(&text, at, "end", SMALL, -90.0, "#000");
                continue;
            }
            // The last label moves left rather than off the figure.
            let at = at.min(self.canvas.width - 1.0 - text_width(text, SMALL) / 2.0);
            self.canvas.text(text, [at, bottom + 10.5], "middle", SMALL);
        }
        for (value, text) in &y.ticks {
            let at = self.down(y.position(*value));
            self.canvas.line(
                &[[left - 2.5, at], [self.right, at]],
                GRID_COLOUR,
                0.4,
                "none",
            );
            self.canvas.text(text, [left - 4.0, at + 2.5], "end", SMALL);
        }
    }

    /// A dotted line between `ends`. At the first of them the axis gets a gap, with a slash at
    /// `[dx, dy]` on either side.
    fn draw_break(&mut self, ends: [Point; 2], [dx, dy]: Point) {
        let [x, y] = ends[0];
        self.canvas.line(&ends, "#999", 0.4, "1 2");
        self.canvas
            .rectangle([x - 1.2, y - 1.2], [x + 1.2, y + 1.2], "#fff");
        let (wide, tall) = (1.0 + dy, 1.0 + dx);
        for side in [-1.0, 1.0] {
            let (x, y) = (x + side * dx, y + side * dy);
            let slash = [[x - wide, y + tall], [x + wide, y - tall]];
            self.canvas.line(&slash, "#000", 0.6, "none");
        }
    }

    fn draw_labels(&mut self) {
        let [x, y] = self.scales;
        // `fitted` measures small text, so these larger labels are given less than their room.
        let label = fitted(&x.label, 0.72 * self.canvas.width);
        let at = [self.middle(), self.depth() - 5.0];
        self.canvas.text(&label, at, "middle", LARGE);
        let label = fitted(&y.label, 0.87 * self.height);
        let at = [8.5, TOP + self.height / 2.0];
        self.canvas
            .styled_text(&label, at, "middle", LARGE, -90.0, "#000");
    }

    pub fn middle(&self) -> f64 {
        (self.left + self.right) / 2.0
    }

    /// Where it ends, below the label of x.
    pub fn depth(&self) -> f64 {
        TOP + self.height + self.overhang + 27.0
    }

    fn across(&self, position: f64) -> f64 {
        self.left + position * (self.right - self.left)
    }

    fn down(&self, position: f64) -> f64 {
        TOP + (1.0 - position) * self.height
    }

    pub fn place(&self, [x, y]: Point) -> Point {
        [
            self.across(self.scales[0].position(x)),
            self.down(self.scales[1].position(y)),
        ]
    }

    pub fn finish(mut self, title: &str, entries: &[LegendEntry]) -> String {
        let end = self.canvas.legend(entries, self.depth());
        self.canvas.finish(title, end)
    }
}

/// Labels are turned upright if two of them would touch on an axis of this `length`.
fn overhang(x: &Scale, length: f64) -> f64 {
    let extent =
        |(value, text): &(f64, String)| (length * x.position(*value), text_width(text, SMALL));
    let mut labels: Vec<(f64, f64)> = x.ticks.iter().map(extent).collect();
    labels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let touch = |pair: &[(f64, f64)]| pair[1].0 - pair[0].0 < (pair[0].1 + pair[1].1) / 2.0;
    if !labels.windows(2).any(touch) {
        return 0.0;
    }
    let longest = labels.iter().map(|label| label.1).fold(0.0, f64::max);
    longest.min(MAX_UPRIGHT)
}

pub fn method_entry(method: &str, printed: Option<&String>) -> LegendEntry {
    LegendEntry {
        label: printed.cloned().unwrap_or_else(|| legend(method)),
        style: Style::of(method),
        has_line: true,
    }
}

/// Draws the line and markers of the series with this `place` among the others.
pub fn draw_line(frame: &mut Frame, points: &[Point], style: Style, place: usize, steps: bool) {
    let mut marks: Vec<Point> = points.iter().map(|&point| frame.place(point)).collect();
    let path = if steps {
        staircase(
            &marks,
            frame.down(frame.scales[1].position(0.0)),
            frame.right,
        )
    } else {
        marks.clone()
    };
    if steps || marks.len() > MARKED {
        marks = spaced(&path, (place as f64 * PHASE_STEP + 0.3).fract());
    }
    frame.canvas.line(&path, style.colour, 1.0, style.dashes);
    for mark in marks {
        frame.canvas.marker(mark, style, MARKER_RADIUS);
    }
}

/// Shades the intervals of a series; the interval of a lone point is a bar.
pub fn draw_band(frame: &mut Frame, points: &[Point], band: &[[f64; 2]], style: Style) {
    let mut outline = Vec::new();
    let mut upper_edge = Vec::new();
    for (&[x, _], &[low, high]) in points.iter().zip(band) {
        outline.push(frame.place([x, low]));
        upper_edge.push(frame.place([x, high]));
    }
    outline.extend(upper_edge.iter().rev());
    let colour = style.colour;
    match outline.len() {
        0 => {}
        2 => frame.canvas.line(&outline, colour, 0.8, "none"),
        _ => frame.canvas.area(&outline, colour, 0.18),
    }
}

/// The path that starts at `level`, steps to each of `points`, and runs on to the right edge.
fn staircase(points: &[Point], mut level: f64, right: f64) -> Vec<Point> {
    let mut path = Vec::new();
    for &[x, y] in points {
        path.push([x, level]);
        path.push([x, y]);
        level = y;
    }
    path.push([right, level]);
    path
}

/// Points at even distances along `path`. Each series has its own `phase`, so that lines which
/// coincide still show their markers.
fn spaced(path: &[Point], phase: f64) -> Vec<Point> {
    let mut marks = Vec::new();
    // The distance from the start of the current segment to the next mark.
    let mut next = phase * MARKER_SPACING;
    for pair in path.windows(2) {
        let [dx, dy] = [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]];
        let length = (dx * dx + dy * dy).sqrt();
        while next < length {
            marks.push([
                pair[0][0] + dx * next / length,
                pair[0][1] + dy * next / length,
            ]);
            next += MARKER_SPACING;
        }
        next -= length;
    }
    marks
}

/// What stands in for a figure that has no data, so that a paper which includes it still builds.
pub fn nothing(title: &str) -> String {
    let mut canvas = Canvas::default();
    canvas.text(title, [WIDTH / 2.0, 16.0], "middle", LARGE);
    canvas.text(
        "No runs of this study belong in this figure.",
        [WIDTH / 2.0, 30.0],
        "middle",
        SMALL,
    );
    canvas.finish(title, 40.0)
}
