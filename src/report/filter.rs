//! A condition on a column.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;
use std::str::FromStr;

use crate::base::error::Error;
use crate::base::names::{spells, unknown};
use crate::status::Status;

/// The most values of a column that an error offers in place of one that no row has.
const OFFERED: usize = 30;

/// Each operator, the longer ones first, with the orderings of cell and value that satisfy it.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("!=", &[]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

/// A condition on a column of `results.csv`: `n<=5`, `family=packing,thin` or `status!=failed`.
#[derive(Debug, Clone, PartialEq)]
pub struct Filter {
    pub(super) column: String,
    operator: (&'static str, &'static [Ordering]),
    values: String,
    /// A value that passes whatever the rest says.
    exempt: Option<String>,
}

impl Filter {
    pub(super) fn names_one_value(&self) -> bool {
        self.operator.1 == [Equal] && !self.values.is_empty() && !self.values.contains(',')
    }

    /// The same condition, which also lets in the value that `other` names, if it is of its column.
    pub(super) fn sparing(mut self, other: &Self) -> Self {
        if spells(&self.column, &other.column) {
            self.exempt = Some(other.values.clone());
        }
        self
    }

    pub(super) fn admits(&self, cell: &str) -> bool {
        if self.exempt.as_ref().and_then(|value| order(cell, value)) == Some(Equal) {
            return true;
        }
        // The whole text counts as a value too, since a name may hold a comma.
        let values = self.values.split(',').chain([self.values.as_str()]);
        let mut orders = values.filter_map(|value| order(cell, value));
        match self.operator {
            ("!=", _) => orders.all(Ordering::is_ne),
            (_, wanted) => orders.any(|order| wanted.contains(&order)),
        }
    }
}

fn order(cell: &str, value: &str) -> Option<Ordering> {
    match (cell.parse::<f64>(), value.trim().parse::<f64>()) {
        (Ok(cell), Ok(value)) => cell.partial_cmp(&value),
        _ => cell.eq_ignore_ascii_case(value.trim()).then_some(Equal),
    }
}

/// Watches a column for the values that a condition names, since a slip in one would otherwise
/// pass in silence.
pub struct ValuesSeen<'a> {
    filter: &'a Filter,
    missing: Vec<&'a str>,
    /// Some of the values that rows do have.
    found: Vec<String>,
}

impl<'a> ValuesSeen<'a> {
    pub fn new(filter: &'a Filter) -> Self {
        let mut missing = Vec::new();
        if !filter.operator.0.starts_with(['<', '>']) {
            missing.extend(filter.values.split(',').map(str::trim));
        }
        Self {
            filter,
            missing,
            found: Vec::new(),
        }
    }

    pub fn note(&mut self, cell: &str) {
        if self.missing.is_empty() {
            return;
        }
        let is = |value: &str| order(cell, value) == Some(Equal);
        self.missing
            .retain(|value| !is(value) && !is(&self.filter.values));
        let is_new = !cell.is_empty() && self.found.iter().all(|found| found != cell);
        if is_new && self.found.len() < OFFERED {
            self.found.push(cell.into());
        }
    }

    /// Refuses a value that no row has. `status!=failed` is no slip, though, when nothing failed.
    pub fn check(&self, column: &str) -> Result<(), Error> {
        let excludes_statuses = column == "status" && self.filter.operator.0 == "!=";
        let is_status = |value: &str| Status::ALL.iter().any(|status| status.name() == value);
        let is_slip = |value: &&&str| !(excludes_statuses && is_status(value));
        let Some(value) = self.missing.iter().find(is_slip) else {
            return Ok(());
        };
        let cause = if self.found.is_empty() {
            format!("the column `{column}` is empty")
        } else {
            unknown(column, value, self.found.iter().map(String::as_str))
        };
        Err(Error::input(format!(
            "`{}`: no row has that value: {cause}",
            self.filter
        )))
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.column, self.operator.0, self.values)
    }
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = || {
            Error::input(format!(
                "`{text}` is not a condition, such as family=packing,thin or n<=5"
            ))
        };
        let (column, rest) = text.split_at(text.find(['<', '>', '=', '!']).ok_or_else(refuse)?);
        let operator = OPERATORS
            .into_iter()
            .find(|(sign, _)| rest.starts_with(sign))
            .ok_or_else(refuse)?;
        let values = rest[operator.0.len()..].trim();
        let is_joined = [" and ", " & ", "&&"]
            .iter()
            .any(|word| values.contains(word));
        if is_joined && values.contains(['<', '>', '=']) {
            return Err(Error::input(format!(
                "`{text}`: give each condition apart, in a list or with another --where"
            )));
        }
        if operator.0.starts_with(['<', '>']) && values.parse::<f64>().is_err() {
            return Err(Error::input(format!(
                "`{text}`: {} needs a number",
                operator.0
            )));
        }
        Ok(Self {
            column: column.trim().into(),
            operator,
            values: values.into(),
            exempt: None,
        })
    }
}
