//! What a method needs, which decides its set-up and the settings over which it is swept.

use serde::{Deserialize, Serialize};

/// What a method needs. Join the constants with [`Uses::and`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Uses {
    pub(crate) space: bool,
    /// The region with its cut, even if there are no candidates and no design.
    pub(crate) cut: bool,
    pub(crate) candidates: bool,
    pub(crate) design: bool,
    pub(crate) moves: bool,
    pub(crate) tolerance: bool,
    pub(crate) randomness: bool,
    /// The option `add`, which decides whether it needs candidates.
    pub(crate) add: bool,
    /// The options `drop`, `direction` and `model`.
    pub(crate) parts: bool,
}

impl Uses {
    /// The problem alone: one run for each problem.
    pub const PROBLEM: Self = Self {
        space: false,
        cut: false,
        candidates: false,
        design: false,
        moves: false,
        tolerance: false,
        randomness: false,
        add: false,
        parts: false,
    };
    /// The [region](crate::Task::region). Candidates and a design bring it with them.
    pub const REGION: Self = Self {
        space: true,
        ..Self::PROBLEM
    };
    /// A candidate set: one run for each.
    pub const CANDIDATES: Self = Self {
        candidates: true,
        ..Self::REGION
    };
    /// An initial design: one run for each rule, size and repeat.
    pub const DESIGN: Self = Self {
        design: true,
        randomness: true,
        ..Self::REGION
    };
    /// Random numbers: one run for each repeat.
    pub const RANDOMNESS: Self = Self {
        randomness: true,
        ..Self::PROBLEM
    };
    /// The [options](crate::Options) `step`, `patience` and `max_iterations`, as `mqcia` has them.
    pub const MOVES: Self = Self {
        moves: true,
        ..Self::PROBLEM
    };
    /// The [options](crate::Options) `tolerance`, `snap` and `max_iterations`, as `refined` has them.
    pub const TOLERANCE: Self = Self {
        tolerance: true,
        ..Self::PROBLEM
    };

    /// What either needs.
    pub const fn and(self, other: Self) -> Self {
        Self {
            space: self.space | other.space,
            cut: self.cut | other.cut,
            candidates: self.candidates | other.candidates,
            design: self.design | other.design,
            moves: self.moves | other.moves,
            tolerance: self.tolerance | other.tolerance,
            randomness: self.randomness | other.randomness,
            add: self.add | other.add,
            parts: self.parts | other.parts,
        }
    }
}
