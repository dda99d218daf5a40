//! Where candidates and designs come from: a rule, or the user's own points.

use std::fmt;
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::names::spells;
use crate::base::value::Scalar;
use crate::formats::Points;

const ALL: &str = "all";

/// Points that a rule makes, or that the user gives.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Source<R> {
    /// Made by this rule.
    Rule(R),
    /// Given, in the problem's own variables.
    Given(Arc<Points>),
    /// For designs only: the subsets of the candidates, of which
    /// [`Options::repeat`](crate::Options::repeat) is the number. A study runs every one that is not
    /// singular.
    All,
}

impl<R> From<Points> for Source<R> {
    fn from(points: Points) -> Self {
        Self::Given(Arc::new(points))
    }
}

impl<R: fmt::Display> fmt::Display for Source<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(rule) => rule.fmt(f),
            Self::Given(points) => f.write_str(&points.name()),
            Self::All => f.write_str(ALL),
        }
    }
}

/// The place in which the names of point files are looked up.
pub trait PointFiles {
    fn holds(&self, name: &str) -> bool;

    fn points(&mut self, name: &str) -> Result<Points>;
}

/// A rule by its name, with the halves of a pair in either order, or else a point file.
pub(super) fn parse<R: Scalar>(text: &str, files: &mut dyn PointFiles) -> Result<Source<R>> {
    let compact = text.replace(' ', "");
    let reversed = compact.rsplit('+').collect::<Vec<_>>().join("+");
    if let Ok(rule) = R::parse(&compact).or_else(|_| R::parse(&reversed)) {
        return Ok(Source::Rule(rule));
    }
    if files.holds(text) || text.contains(['.', '/', '\\']) {
        return files.points(text).map(Source::from);
    }
    if spells(text, ALL) {
        return Ok(Source::All);
    }
    R::parse(&compact).map(Source::Rule)
}
