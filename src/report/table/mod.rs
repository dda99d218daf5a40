//! One model of a table, with a small writer for each dialect.

mod csv;
mod html;
mod latex;
mod shown;
mod text;

pub use latex::macros;
pub use shown::shown_number;
pub use text::{LINE_WIDTH, wrapped};

use std::collections::{BTreeMap, BTreeSet};

use super::stats::Estimate;

/// Smaller values are what rounding leaves of zero. CSV keeps them, and readers see 0.
pub const ROUNDING: f64 = 1e-12;

/// Below each of these, three significant digits take one more decimal. They are the values that
/// round up to 100, 10, 1 and so on.
const ONE_MORE_DECIMAL: [f64; 5] = [99.95, 9.995, 0.9995, 0.09995, 0.009995];

/// A table, with all that it takes to read it.
#[derive(Debug, Clone, Default)]
pub struct Table {
    /// The stem of its files.
    pub name: String,
    /// In LaTeX; `tab:` and the name, unless set.
    pub label: Option<String>,
    /// What readers see in place of some labels.
    pub names: BTreeMap<String, String>,
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
    pub notes: Vec<String>,
}

/// How a column's values are shown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ColumnKind {
    /// Text, which may come from a user's file.
    Label,
    /// Numbers that are already text.
    Figures,
    Count,
    /// Three significant digits.
    Number,
    /// A fraction, shown as a percentage.
    Share,
    Probability,
}

#[derive(Debug, Clone)]
pub struct Column {
    /// The name in CSV.
    key: String,
    heading: String,
    kind: ColumnKind,
    /// The heading above it and its neighbours, if any.
    span: String,
    /// The significant digits, if not the usual ones.
    digits: Option<usize>,
    has_spread: bool,
    has_interval: bool,
    visibility: Visibility,
}

/// What readers see of a column. CSV holds all of it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Visibility {
    Whole,
    /// All of it, unless every cell is empty.
    IfFilled,
    IntervalOnly,
    Hidden,
}

impl Column {
    pub fn new(key: &str, heading: &str, kind: ColumnKind) -> Self {
        Self {
            key: key.into(),
            heading: heading.into(),
            kind,
            span: String::new(),
            digits: None,
            has_spread: false,
            has_interval: false,
            visibility: Visibility::Whole,
        }
    }

    pub fn showing(self, visibility: Visibility) -> Self {
        Self { visibility, ..self }
    }

    pub fn under(self, span: &str) -> Self {
        let span = span.into();
        Self { span, ..self }
    }

    pub fn with_spread(self) -> Self {
        Self {
            has_spread: true,
            ..self
        }
    }

    pub fn with_interval(self) -> Self {
        Self {
            has_interval: true,
            ..self
        }
    }
}

#[derive(Debug, Clone)]
pub enum Cell {
    Text(String),
    Value(Summary),
}

/// A statistic of some runs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Summary {
    pub estimate: Option<Estimate>,
    /// The standard deviation, to be shown after ±.
    pub spread: Option<f64>,
    /// The runs that have no part in it, for which it is marked with a dagger.
    pub left_out: usize,
    pub is_best: bool,
}

impl Summary {
    pub fn of(estimate: Option<Estimate>) -> Self {
        Self {
            estimate,
            ..Self::default()
        }
    }

    /// Its value, or 0 if that is only rounding.
    pub fn shown_value(&self) -> Option<f64> {
        let value = self.estimate?.value;
        Some(if value.abs() < ROUNDING { 0.0 } else { value })
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Option<Estimate>> for Cell {
    fn from(estimate: Option<Estimate>) -> Self {
        Self::Value(Summary::of(estimate))
    }
}

impl From<Option<f64>> for Cell {
    fn from(value: Option<f64>) -> Self {
        Self::from(value.map(|value| Estimate {
            value,
            interval: None,
        }))
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Some(count as f64).into()
    }
}

impl Table {
    /// Puts `prefix` into its label, unless it has one of its own.
    pub fn prefix_label(&mut self, prefix: &str) {
        let name = &self.name;
        self.label
            .get_or_insert_with(|| format!("tab:{prefix}{name}"));
    }

    /// The significant digits of its numbers, if not the usual ones.
    pub fn set_digits(&mut self, digits: Option<usize>) {
        for column in &mut self.columns {
            column.digits = digits;
        }
    }

    /// The number of different labels in column `k`.
    pub fn distinct_labels(&self, k: usize) -> usize {
        let labels = self.rows.iter().filter_map(|row| match &row[k] {
            Cell::Text(text) => Some(text),
            Cell::Value(_) => None,
        });
        BTreeSet::from_iter(labels).len()
    }

    /// Whether row `i` starts a new block: a label other than the last one changes there.
    fn starts_block(&self, i: usize) -> bool {
        let is_label = |column: &&Column| column.kind == ColumnKind::Label;
        let label_count = self.columns.iter().take_while(is_label).count();
        let outer = label_count.saturating_sub(1);
        let labels = |row: &[Cell]| {
            row[..outer]
                .iter()
                .map(|cell| format!("{cell:?}"))
                .collect::<Vec<_>>()
        };
        let has_blocks = self.columns.iter().all(|column| column.key != "against");
        i > 0 && has_blocks && labels(&self.rows[i]) != labels(&self.rows[i - 1])
    }
}

/// The names of columns as a part of the name of a file, which must also serve as a label in LaTeX.
pub fn file_name(columns: &str) -> String {
    columns.replace(|c: char| !c.is_ascii_alphanumeric(), "-")
}

/// A number of things, as `1 run` or `2 runs`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A value as tables and sentences show it.
pub fn number(value: f64, kind: ColumnKind) -> String {
    let size = value.abs();
    match kind {
        _ if value == f64::INFINITY => "∞".into(),
        _ if value == f64::NEG_INFINITY => "-∞".into(),
        ColumnKind::Count => format!("{value:.0}"),
        // Rounding must not turn "nearly all" into "all", nor "a few" into "none".
        ColumnKind::Share if value > 0.0 && value < 1.0 => {
            format!("{:.1}%", (100.0 * value).clamp(0.1, 99.9))
        }
        ColumnKind::Share => format!("{:.0}%", 100.0 * value),
        // The far tail of a normal approximation is not worth quoting.
        ColumnKind::Probability if value < 1e-15 => "< 1e-15".into(),
        ColumnKind::Number if size < ROUNDING => "0".into(),
        _ if !(1e-3..1e7).contains(&size) => format!("{value:.1e}"),
        _ if size.fract() == 0.0 => format!("{value:.0}"),
        _ => {
            let decimals = ONE_MORE_DECIMAL
                .iter()
                .filter(|&&limit| size < limit)
                .count();
            format!("{value:.decimals$}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_never_changes_what_a_number_says() {
        let cases = [
            (3e-14, ColumnKind::Probability, "3.0e-14"),
            (0.0, ColumnKind::Probability, "< 1e-15"),
            (3e-14, ColumnKind::Number, "0"),
            (0.09996, ColumnKind::Number, "0.100"),
            (-0.01234, ColumnKind::Number, "-0.0123"),
            (0.99999, ColumnKind::Share, "99.9%"),
            (0.00001, ColumnKind::Share, "0.1%"),
            (f64::INFINITY, ColumnKind::Number, "∞"),
        ];
        for (value, kind, shown) in cases {
            assert_eq!(number(value, kind), shown);
        }
    }
}
