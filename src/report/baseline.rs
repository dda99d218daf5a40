//! Which groups of runs are set against which.

use std::str::FromStr;

use super::filter::Filter;
use super::group::RunGroup;
use crate::base::error::{Error, Result};
use crate::base::names::spells;

/// The value of a factor that each of its other values is set against.
#[derive(Debug, Clone, PartialEq)]
pub enum Baseline {
    First,
    Previous,
    /// Every later one.
    Every,
    /// The one that meets this, which also names the factor.
    Given(Filter),
}

impl FromStr for Baseline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let words = [
            ("first", Self::First),
            ("previous", Self::Previous),
            ("every", Self::Every),
        ];
        if let Some((_, baseline)) = words.into_iter().find(|(word, _)| spells(text, word)) {
            return Ok(baseline);
        }
        let given = text.parse().ok().filter(Filter::names_one_value);
        given.map(Self::Given).ok_or_else(|| {
            Error::input(format!(
                "`{text}` is no baseline: write first, previous, every, or one value such as method=qcia"
            ))
        })
    }
}

impl Baseline {
    /// Within each group by `keys`, each value of `factor` with its baseline.
    pub fn pairs<'a>(
        &self,
        runs: &RunGroup<'a>,
        keys: &[&str],
        factor: &str,
    ) -> Vec<[RunGroup<'a>; 2]> {
        let mut pairs = Vec::new();
        // A run that does not use a setting would be compared with itself, and dilute the effect.
        for group in runs.having(factor, |value| !value.is_empty()).split(keys) {
            let values = group.split(&[factor]);
            for (k, own) in values.iter().enumerate() {
                for (place, other) in values.iter().enumerate() {
                    let is_baseline = match self {
                        Self::First => place == 0,
                        Self::Previous => place + 1 == k,
                        Self::Every => place > k,
                        Self::Given(filter) => filter.admits(other.label(factor)),
                    };
                    if is_baseline && place != k {
                        pairs.push([own.clone(), other.clone()]);
                    }
                }
            }
        }
        pairs
    }
}
