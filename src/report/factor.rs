//! The columns by which runs are grouped, with their values as small numbers.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::bins::column_of;
use crate::methods::SETTINGS;

/// A value's place in its factor's order.
pub type Code = u32;

/// The code of an empty cell. For a setting, it means that the run does not use it.
pub const EMPTY: Code = 0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FactorKind {
    Method,
    /// One in which problems differ by the study's design, rather than by chance.
    Problem,
    Setting,
    /// Any other column that the user groups by.
    Other,
}

pub struct Factor {
    pub name: String,
    pub kind: FactorKind,
    /// By code. Numbers are sorted, and names keep the order of the study.
    pub values: Vec<String>,
    /// By stratum.
    pub codes: Vec<Code>,
}

impl Factor {
    /// From the label of each stratum. Names go in this `order`, and otherwise as they come.
    pub fn new(name: &str, kind: FactorKind, labels: &[&str], order: &[String]) -> Self {
        let mut code_of = HashMap::from([("", EMPTY)]);
        let mut values = vec![""];
        for &label in labels {
            if code_of.insert(label, EMPTY).is_none() {
                values.push(label);
            }
        }
        values[1..].sort_by_cached_key(|value| order.iter().position(|other| other == value));
        values.sort_by(|a, b| numerically(a, b));
        code_of.extend(values.iter().copied().zip(0..));
        Self {
            name: name.into(),
            kind,
            codes: labels.iter().map(|label| code_of[label]).collect(),
            values: values.into_iter().map(String::from).collect(),
        }
    }

    pub fn code(&self, stratum: u32) -> Code {
        self.codes[stratum as usize]
    }

    pub fn value(&self, code: Code) -> &str {
        &self.values[code as usize]
    }

    pub fn label(&self, stratum: u32) -> &str {
        self.value(self.code(stratum))
    }
}

/// Numbers in order, after all other text, which ties.
fn numerically(a: &str, b: &str) -> Ordering {
    let number = |text: &str| {
        let parsed = text.parse().ok().filter(|value: &f64| value.is_finite());
        parsed.unwrap_or(f64::NEG_INFINITY)
    };
    f64::total_cmp(&number(a), &number(b))
}

/// A column's name for readers.
pub fn heading(column: &str) -> &str {
    let setting = SETTINGS.iter().find(|setting| *setting.column == *column);
    setting.map_or(column_of(column), |setting| &setting.heading)
}
