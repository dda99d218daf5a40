//! A grid of values. Each cell prints its own, and darker is further from zero, so it reads in greyscale.

use super::canvas::{Canvas, LARGE, SMALL, WIDTH, fitted, text_width};
use super::chart::nothing;
use crate::report::table::{ColumnKind, Summary, number};

// Sizes in points. A label may take about a third of the figure's width.
const ROW_HEIGHT: f64 = 14.0;
const MAX_LABEL_WIDTH: f64 = 80.0;

/// Unless its width is set, a map grows until four digits fit a cell, up to 20 inches.
const LEAST_CELL_WIDTH: f64 = 21.0;
const MOST_WIDTH: f64 = 1440.0;

/// The red, green and blue of the least cell and of the greatest: the ends of ColorBrewer's Blues.
const LIGHTEST: [f64; 3] = [247.0, 251.0, 255.0];
const DARKEST: [f64; 3] = [8.0, 48.0, 107.0];

/// For the greatest negative value: the end of its Oranges.
const DARKEST_BELOW_ZERO: [f64; 3] = [127.0, 39.0, 4.0];

/// On a cell that is further than this towards the darkest, white text reads better than black.
const WHITE_TEXT_FROM: f64 = 0.62;

pub struct Grid<'a> {
    pub heading: String,
    /// What goes down, and what goes across.
    pub factors: [&'a str; 2],
    /// Of the rows, and of the columns.
    pub labels: [Vec<&'a str>; 2],
    pub in_per_cent: bool,
    pub width: Option<f64>,
}

/// `cell` gives what stands in a row and a column.
pub fn draw(title: &str, grid: &Grid, cell: impl Fn(usize, usize) -> Summary) -> String {
    let [rows, columns] = &grid.labels;
    if rows.is_empty() {
        return nothing(title);
    }
    let value = |i: usize, j: usize| cell(i, j).shown_value();
    let widest = |labels: &[&str]| {
        labels
            .iter()
            .map(|label| text_width(label, SMALL))
            .fold(0.0, f64::max)
            .min(MAX_LABEL_WIDTH)
    };
    let (left, top) = (widest(rows) + 6.0, 26.0);
    let needed = (left + 2.0 + LEAST_CELL_WIDTH * columns.len() as f64).ceil();
    let mut canvas = Canvas::of_width(grid.width.unwrap_or(needed.clamp(WIDTH, MOST_WIDTH)));
    let width = (canvas.width - left - 2.0) / columns.len() as f64;
    let cells = (0..rows.len()).flat_map(|i| (0..columns.len()).map(move |j| (i, j)));
    let values = cells.clone().filter_map(|(i, j)| value(i, j));
    let finite = values.filter(|value| value.is_finite());
    let most = finite.map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);

    let heading = fitted(&grid.heading, 0.85 * canvas.width);
    canvas.text(&heading, [canvas.width / 2.0, 10.0], "middle", LARGE);
    let [down, across] = grid.factors;
    let factors = fitted(&format!("{down} down, {across} across"), canvas.width - 4.0);
    canvas.text(&factors, [canvas.width / 2.0, 20.0], "middle", SMALL);
    for (i, j) in cells {
        let [x, y] = [left + j as f64 * width, top + i as f64 * ROW_HEIGHT];
        let depth = value(i, j).map_or(0.0, |value| (value.abs() / most).min(1.0));

        canvas.rectangle(
            [x + 0.4, y + 0.4],
            [x + width - 0.4, y + ROW_HEIGHT - 0.4],
            &shade(depth, value(i, j).is_some_and(|value| value < 0.0)),
        );

        canvas.styled_text(
            &text(cell(i, j), grid.in_per_cent),
            [x + width / 2.0, y + 9.5],
            "middle",
            SMALL,
            0.0,
            if depth > WHITE_TEXT_FROM {
                "#fff"
            } else {
                "#000"
            },
        );
    }
    for (i, label) in rows.iter().enumerate() {
        canvas.text(
            &fitted(label, MAX_LABEL_WIDTH),
            [left - 3.0, top + i as f64 * ROW_HEIGHT + 9.5],
            "end",
            SMALL,
        );
    }
    let bottom = top + rows.len() as f64 * ROW_HEIGHT;
    if columns
        .iter()
        .all(|label| text_width(label, SMALL) < width - 2.0)
    {
        for (j, label) in columns.iter().enumerate() {
            canvas.text(
                label,
                [left + (j as f64 + 0.5) * width, bottom + 9.0],
                "middle",
                SMALL,
            );
        }
        return canvas.finish(title, bottom + 14.0);
    }
    for (j, label) in columns.iter().enumerate() {
        canvas.styled_text(
            &fitted(label, MAX_LABEL_WIDTH),
            [left + (j as f64 + 0.6) * width, bottom + 7.0],
            "end",
            SMALL,
            -40.0,
            "#000",
        );
    }
    // The columns' labels slant at 40°, whose sine is about 0.65.
    canvas.finish(title, bottom + 12.0 + 0.65 * widest(columns))
}

/// The colour at `depth`, from 0 for the lightest to 1 for the darkest.
fn shade(depth: f64, is_negative: bool) -> String {
    let darkest = if is_negative {
        DARKEST_BELOW_ZERO
    } else {
        DARKEST
    };
    let channel = |k: usize| (LIGHTEST[k] + depth * (darkest[k] - LIGHTEST[k])) as u8;
    format!("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2))
}

/// A percentage has one decimal below 100.
fn text(cell: Summary, in_per_cent: bool) -> String {
    let text = match cell.shown_value() {
        None => "–".into(),
        Some(value) if !in_per_cent || value.is_infinite() || value == 0.0 => {
            number(value, ColumnKind::Number)
        }
        // This would round to 0.0.
        Some(share) if (0.0..5e-4).contains(&share) => "<0.1".into(),
        Some(share) if (-5e-4..0.0).contains(&share) => ">-0.1".into(),
        Some(share) if share < 1.0 => format!("{:.1}", 100.0 * share),
        Some(share) => format!("{:.0}", 100.0 * share),
    };
    if cell.left_out > 0 {
        text + "†"
    } else {
        text
    }
}
