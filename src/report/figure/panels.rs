//! Charts of any width, in panels that share their axes and one legend.

use super::canvas::{Canvas, LARGE, LegendEntry, Point, SMALL, WIDTH, fitted};
use super::chart::{Frame, PLOT_HEIGHT, draw_band, draw_line, nothing};
use super::scale::Scale;
use super::style::Style;

/// A narrower panel has no room for its ticks' labels, in points.
const LEAST_PANEL_WIDTH: f64 = 160.0;

/// The height of a plot that is one of several, and of the heading above it.
const PANEL_HEIGHT: f64 = 100.0;
const HEADING_HEIGHT: f64 = 10.0;

/// The share of a category's room over which its series are spread, so that their bars stay apart.
const SPREAD: f64 = 0.6;

#[derive(Default)]
pub struct Curve {
    /// Its place in the legend.
    pub series: usize,
    pub points: Vec<Point>,
    pub band: Vec<[f64; 2]>,
    /// The points that leave runs out.
    pub partial: Vec<Point>,
}

pub struct Panel {
    pub heading: String,
    pub curves: Vec<Curve>,
}

/// How the points of a curve are joined.
#[derive(Clone, Copy, PartialEq)]
pub enum Joining {
    Lines,
    /// Each y holds until the next x, and the last to the axis's end.
    Steps,
    /// Not at all, as across categories.
    Apart,
}

pub struct PanelChart {
    pub scales: [Scale; 2],
    pub panels: Vec<Panel>,
    pub legend: Vec<LegendEntry>,
    pub joining: Joining,
    pub width: Option<f64>,
    pub footnotes: Vec<String>,
}

pub fn numbered_entry(place: usize, label: String) -> LegendEntry {
    LegendEntry {
        label,
        style: Style::numbered(place),
        has_line: true,
    }
}

pub fn draw(title: &str, chart: &PanelChart) -> String {
    if chart.panels.is_empty() {
        return nothing(title);
    }
    let width = chart.width.unwrap_or(WIDTH);
    let across = ((width / LEAST_PANEL_WIDTH) as usize).clamp(1, chart.panels.len());
    let panel_width = width / across as f64;
    let height = if chart.panels.len() > 1 {
        PANEL_HEIGHT
    } else {
        PLOT_HEIGHT
    };
    let mut canvas = Canvas::of_width(width);
    let mut top = 0.0;
    for row in chart.panels.chunks(across) {
        if row.iter().any(|panel| !panel.heading.is_empty()) {
            top += HEADING_HEIGHT;
        }
        let mut depth = 0.0;
        for (k, panel) in row.iter().enumerate() {
            let left = k as f64 * panel_width;
            let mut frame = Frame::of_width(chart.scales.each_ref(), panel_width, height);
            draw_curves(&mut frame, chart, panel);
            if !panel.heading.is_empty() {
                let heading = fitted(&panel.heading, 0.7 * panel_width);
                canvas.text(&heading, [left + frame.middle(), top], "middle", LARGE);
            }
            depth = frame.depth();
            canvas.place(frame.canvas, [left, top]);
        }
        top += depth;
    }
    let mut end = canvas.legend(&chart.legend, top);
    for footnote in &chart.footnotes {
        canvas.text(
            &fitted(footnote, width - 8.0),
            [6.0, end + 6.0],
            "start",
            SMALL,
        );
        end += 10.0;
    }
    canvas.finish(title, end)
}

fn draw_curves(frame: &mut Frame, chart: &PanelChart, panel: &Panel) {
    let style = |curve: &Curve| chart.legend[curve.series].style;
    if chart.joining != Joining::Apart {
        let steps = chart.joining == Joining::Steps;
        // All bands go first, so that none covers a line.
        for curve in &panel.curves {
            draw_band(frame, &curve.points, &curve.band, style(curve));
        }
        for curve in &panel.curves {
            draw_line(frame, &curve.points, style(curve), curve.series, steps);
            draw_daggers(frame, curve, 0.0, style(curve));
        }
        return;
    }
    for curve in &panel.curves {
        let shift = SPREAD * ((curve.series as f64 + 0.5) / chart.legend.len() as f64 - 0.5);
        for (&[x, y], &band) in curve.points.iter().zip(&curve.band) {
            let point = [[x + shift, y]];
            draw_band(frame, &point, &[band], style(curve));
            draw_line(frame, &point, style(curve), curve.series, false);
        }
        draw_daggers(frame, curve, shift, style(curve));
    }
}

fn draw_daggers(frame: &mut Frame, curve: &Curve, shift: f64, style: Style) {
    for &[x, y] in &curve.partial {
        let [x, y] = frame.place([x + shift, y]);
        let at = [x + 2.5, y - 2.5];
        frame
            .canvas
            .styled_text("†", at, "start", SMALL, 0.0, style.colour);
    }
}
