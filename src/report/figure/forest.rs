//! A forest plot: differences with their intervals, one to a line, about a line at zero.

use super::canvas::{Canvas, LARGE, MARKER_RADIUS, SMALL, WIDTH, fitted, text_width};
use super::chart::nothing;
use super::scale::Scale;
use super::style::{Marker, Style};
use crate::report::stats::Estimate;

// Sizes in points. A label may take about two fifths of the figure's width.
const ROW_HEIGHT: f64 = 9.5;
const TOP: f64 = 4.0;
const RIGHT_MARGIN: f64 = 14.0;
const MAX_LABEL_WIDTH: f64 = 100.0;
const INDENT: f64 = 6.0;

/// The space at each end of the axis, as a share of what it covers.
const PADDING: f64 = 0.06;

/// The least half-width of the axis, for when every difference and the margin are 0.
const LEAST_REACH: f64 = 1e-6;

const COLOUR: &str = "#1b1b1b";
const MARGIN_COLOUR: &str = "#e3edf5";

/// Lines under a common heading.
pub struct Section {
    pub heading: String,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub label: String,
    pub estimate: Estimate,
    /// Its marker is filled if so.
    pub is_significant: bool,
}

/// `margin` is shaded on both sides of zero.
pub fn draw(
    title: &str,
    label: &str,
    sections: &[Section],
    margin: f64,
    width: Option<f64>,
) -> String {
    let lines: Vec<&Line> = sections.iter().flat_map(|each| &each.lines).collect();
    if lines.is_empty() {
        return nothing(title);
    }
    let mut canvas = Canvas::of_width(width.unwrap_or(WIDTH));
    let right = canvas.width - RIGHT_MARGIN;
    let scale = axis(label, &lines, margin);
    let widths = lines.iter().map(|line| text_width(&line.label, SMALL));
    let left = widths.fold(0.0, f64::max).min(MAX_LABEL_WIDTH) + 2.0 * INDENT + 6.0;
    let across = |value: f64| left + scale.position(value) * (right - left);
    let bottom = TOP + (sections.len() + lines.len()) as f64 * ROW_HEIGHT + 2.0;

    canvas.rectangle(
        [across(-margin), TOP],
        [across(margin), bottom],
        MARGIN_COLOUR,
    );
    canvas.line(
        &[[across(0.0), TOP], [across(0.0), bottom]],
        "#777",
        0.6,
        "none",
    );
    draw_axis(&mut canvas, &scale, [left, bottom]);
    let mut y = TOP + ROW_HEIGHT / 2.0;
    for section in sections {
        let heading = fitted(&section.heading, canvas.width - 6.0);
        // A long heading reaches into the plot, so it clears the band and the line behind it.
        let end = 3.0 + text_width(&heading, SMALL);
        let half = ROW_HEIGHT / 2.0;
        canvas.rectangle([0.0, y - half], [end, y + half], "#fff");
        canvas.styled_text(&heading, [2.0, y + 2.5], "start", SMALL, 0.0, "#555");
        y += ROW_HEIGHT;
        for line in &section.lines {
            draw_line(&mut canvas, line, y, across);
            y += ROW_HEIGHT;
        }
    }
    canvas.finish(title, bottom + 27.0)
}

fn axis(label: &str, lines: &[&Line], margin: f64) -> Scale {
    let reach = margin.max(LEAST_REACH);
    let (mut low, mut high) = (-reach, reach);
    for Line { estimate, .. } in lines {
        let [from, to] = estimate.interval.unwrap_or([estimate.value; 2]);
        (low, high) = (low.min(from), high.max(to));
    }
    let padding = PADDING * (high - low);
    Scale::linear(label, [low - padding, high + padding])
}

fn draw_axis(canvas: &mut Canvas, scale: &Scale, [left, bottom]: [f64; 2]) {
    let right = canvas.width - RIGHT_MARGIN;
    canvas.line(&[[left, bottom], [right, bottom]], "#000", 0.6, "none");
    let mut free_from = 0.0;
    for (value, text) in &scale.ticks {
        let at = left + scale.position(*value) * (right - left);
        canvas.line(&[[at, bottom], [at, bottom + 2.5]], "#000", 0.4, "none");
        // A label that would touch the last one is left out.
        let half = text_width(text, SMALL) / 2.0 + 1.0;
        if at - half >= free_from && at + half <= canvas.width {
            canvas.text(text, [at, bottom + 10.5], "middle", SMALL);
            free_from = at + half;
        }
    }
    let label = fitted(&scale.label, 0.8 * canvas.width);
    canvas.text(&label, [canvas.width / 2.0, bottom + 22.0], "middle", LARGE);
}

fn draw_line(canvas: &mut Canvas, line: &Line, y: f64, across: impl Fn(f64) -> f64) {
    let label = fitted(&line.label, MAX_LABEL_WIDTH);
    canvas.text(&label, [2.0 + INDENT, y + 2.5], "start", SMALL);
    if let Some(ends) = line.estimate.interval {
        canvas.line(&ends.map(|end| [across(end), y]), COLOUR, 0.8, "none");
    }
    let style = if line.is_significant {
        Style::solid(COLOUR, Marker::Circle)
    } else {
        Style::hollow(COLOUR, Marker::Circle)
    };
    canvas.marker([across(line.estimate.value), y], style, 0.8 * MARKER_RADIUS);
}
