//! Grouping by a column of numbers in bins, as in `angle:5:10:20`.

use crate::base::error::{Error, Result};
use crate::base::names::spells;
use crate::formats::shortest;

/// The edges for `angle`, which no two problems share. Each is twice the last.
const ANGLES: [f64; 4] = [5.0, 10.0, 20.0, 40.0];

/// The edges between bins, in rising order. A value on an edge is in the bin below.
#[derive(Debug, Clone, PartialEq)]
pub struct Bins(Vec<f64>);

impl Bins {
    /// The column that a factor's name holds, and its bins if it has any.
    pub fn split(factor: &str) -> Result<(&str, Option<Self>)> {
        let column = column_of(factor);
        if column == factor {
            return Ok((column, spells(column, "angle").then(|| Self(ANGLES.into()))));
        }
        let edges = factor[column.len() + 1..].split(':');
        let edges: Option<Vec<f64>> = edges.map(|edge| edge.trim().parse().ok()).collect();
        let are_usable = |edges: &Vec<f64>| {
            edges.iter().all(|edge| edge.is_finite()) && edges.is_sorted_by(|a, b| a < b)
        };
        let edges = edges.filter(are_usable).ok_or_else(|| {
            Error::input(format!(
                "`{factor}`: the edges of bins are rising numbers, as in angle:5:10:20"
            ))
        })?;
        Ok((column, Some(Self(edges))))
    }

    /// Of each bin, from the lowest.
    pub fn labels(&self) -> Vec<String> {
        let edges: Vec<String> = self.0.iter().copied().map(shortest).collect();
        let mut labels = vec![format!("≤ {}", edges[0])];
        labels.extend(
            edges
                .windows(2)
                .map(|ends| format!("({}, {}]", ends[0], ends[1])),
        );
        labels.push(format!("> {}", edges[edges.len() - 1]));
        labels
    }

    /// The place of the bin that holds `value`.
    pub fn place(&self, value: f64) -> usize {
        self.0.partition_point(|&edge| edge < value)
    }
}

/// Whether `value` is the label of a bin.
pub fn is_label(value: &str) -> bool {
    value.starts_with("≤ ")
        || value.starts_with("> ")
        || (value.starts_with('(') && value.ends_with(']'))
}

/// A factor's name without its edges. A colon that no number follows is part of the name.
pub fn column_of(factor: &str) -> &str {
    let starts_number = |rest: &str| {
        rest.trim_start()
            .starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))
    };
    match factor.split_once(':') {
        Some((column, rest)) if starts_number(rest) => column,
        _ => factor,
    }
}
