//! A table as readers see it, whatever the dialect.

use super::{Cell, Column, ColumnKind, ROUNDING, Summary, Table, Visibility, number};
use crate::report::names::printed_phrase;

/// What readers see in an empty cell.
const NOTHING: &str = "–";

/// One column as readers see it: an interval gets a column of its own.
#[derive(Clone)]
pub struct ShownColumn {
    pub heading: String,
    pub span: String,
    pub is_text: bool,
    pub is_interval: bool,
    pub cells: Vec<String>,
    pub is_bold: Vec<bool>,
}

impl ShownColumn {
    pub fn is_flush_left(&self) -> bool {
        self.is_text || self.is_interval
    }

    /// In characters.
    pub fn width(&self) -> usize {
        let texts = self.cells.iter().chain([&self.heading]);
        texts.map(|text| text.chars().count()).max().unwrap_or(0)
    }
}

/// The runs of columns under one span; none if no column has a span.
pub fn spans(shown: &[ShownColumn]) -> Vec<&[ShownColumn]> {
    if shown.iter().all(|column| column.span.is_empty()) {
        return Vec::new();
    }
    shown.chunk_by(|a, b| a.span == b.span).collect()
}

/// A value as a column of this kind shows it, to these significant digits or the usual ones.
pub fn shown_number(value: f64, kind: ColumnKind, digits: Option<usize>) -> String {
    let is_regular = value.is_finite() && value.abs() >= ROUNDING;
    match (digits, kind) {
        (Some(digits), ColumnKind::Number) if is_regular => significant(value, digits),
        _ => number(value, kind),
    }
}

impl Column {
    fn number(&self, value: f64) -> String {
        shown_number(value, self.kind, self.digits)
    }

    fn value(&self, summary: &Summary) -> String {
        let value = summary.estimate.map(|estimate| self.number(estimate.value));
        let mut text = value.unwrap_or(NOTHING.into());
        if let Some(spread) = summary.spread {
            text += &format!(" ± {}", self.number(spread));
        }
        if summary.left_out > 0 {
            text.push('†');
        }
        text
    }

    fn interval(&self, cell: &Cell) -> Option<String> {
        let Cell::Value(summary) = cell else {
            return None;
        };
        let ends = summary.estimate?.interval?;
        Some(format!("[{}]", ends.map(|end| self.number(end)).join(", ")))
    }
}

/// `value` to this many digits, with an exponent where [`number`] would have one.
fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let exponent = scientific
        .split_once('e')
        .and_then(|(_, end)| end.parse().ok());
    match (exponent, scientific.parse::<f64>()) {
        (Some(exponent @ -3..7_i32), Ok(rounded)) => {
            let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
            format!("{rounded:.decimals$}")
        }
        _ => scientific,
    }
}

impl Table {
    pub(super) fn shown(&self) -> Vec<ShownColumn> {
        let mut shown = Vec::new();
        for (k, column) in self.columns.iter().enumerate() {
            let values = self.values(k);
            let interval = |row: &Vec<Cell>| column.interval(&row[k]).unwrap_or_default();
            let mut intervals = ShownColumn {
                heading: "95% interval".into(),
                span: column.span.clone(),
                is_text: values.is_text,
                is_interval: true,
                cells: self.rows.iter().map(interval).collect(),
                is_bold: vec![false; self.rows.len()],
            };
            match column.visibility {
                Visibility::Hidden => continue,
                Visibility::IfFilled if values.cells.iter().all(|cell| cell == NOTHING) => continue,
                Visibility::IntervalOnly => intervals.heading = values.heading,
                Visibility::Whole | Visibility::IfFilled => shown.push(values),
            }
            if intervals.cells.iter().any(|cell| !cell.is_empty()) {
                shown.push(intervals);
            }
        }
        shown
    }

    fn values(&self, k: usize) -> ShownColumn {
        let column = &self.columns[k];
        let value = |row: &Vec<Cell>| match &row[k] {
            Cell::Text(text) if text.is_empty() => NOTHING.into(),
            Cell::Text(text) => printed_phrase(&self.names, text),
            Cell::Value(summary) => column.value(summary),
        };
        let is_bold = |row: &Vec<Cell>| matches!(row[k], Cell::Value(summary) if summary.is_best);
        ShownColumn {
            heading: match self.names.get(&column.key) {
                Some(name) if column.kind == ColumnKind::Label => name.clone(),
                _ => column.heading.clone(),
            },
            span: column.span.clone(),
            is_text: column.kind == ColumnKind::Label,
            is_interval: false,
            cells: self.rows.iter().map(value).collect(),
            is_bold: self.rows.iter().map(is_bold).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::significant;

    #[test]
    fn digits_are_significant_ones() {
        let shown = [0.0996, 1234.0, -0.5, 1.26e-5].map(|value| significant(value, 2));
        assert_eq!(shown, ["0.10", "1200", "-0.50", "1.3e-5"]);
    }
}
