//! Seeded generators of problems that are feasible and bounded by construction.
//!
//! The order of the draws in each generator, and the ranges that they are drawn from, are part of
//! its definition: a test pins them.

mod chebyshev;
mod covering;
mod klee_minty;
mod klee_minty_classic;
mod packing;
mod planted;
mod scaled;
mod sparse;
mod tangent;
mod textbook;
mod thin;
mod transport;

use crate::base::error::{Error, Result};
use crate::base::names::named_enum;
use crate::base::seed::{Rng, Seed};
use crate::problem::{Problem, Row, Sense, Variable};

// Rows are dense, so these bound the memory of one problem to some hundreds of megabytes.
const MAX_VARIABLES: usize = 2000;
const MAX_ENTRIES: usize = 20_000_000;

/// As many rows as a file may declare, so that a generated problem can be read back.
const MAX_ROWS: usize = 1_000_000;

/// The rows of `tall` for each variable.
const TALL_ROWS: usize = 50;

/// M = XᵀX squares the condition number, and 1e12 leaves a double about four digits.
const MAX_CONDITION: f64 = 1e6;

named_enum! {
    /// A family of random problems.
    #[non_exhaustive]
    pub enum Family as "family" {
        /// Maximise over A·x ≤ b with A > 0.
        Packing = "packing",
        /// Minimise over A·x ≥ b with upper bounds.
        Covering = "covering",
        /// Random facets round a ball that does not hold the origin.
        Tangent = "tangent",
        /// The optimal vertex is chosen first.
        Planted = "planted",
        /// As `Planted`, with extra rows through the optimal vertex.
        Degenerate = "degenerate",
        /// A region squeezed by a condition number, and rotated.
        Thin = "thin",
        /// Small integers.
        Textbook = "textbook",
        /// The Klee–Minty cube. It is the same for every seed, and m is always 2(n − 1).
        KleeMinty = "klee-minty",
        /// As `Tangent`, with 50n rows.
        Tall = "tall",
        /// As `Packing`, with three entries in a row.
        Sparse = "sparse",
        /// A balanced transportation problem on n routes: equalities, and degenerate.
        Transport = "transport",
        /// The least maximum error of a polynomial through noisy points: ill-conditioned.
        Chebyshev = "chebyshev",
        /// As `Tangent`, with rows and variables in units that differ by up to a condition number.
        Scaled = "scaled",
        /// The Klee–Minty cube with right-hand sides 5ⁱ. It is the same for every seed, and m is n.
        KleeMintyClassic = "klee-minty-classic",
    }
}

impl Family {
    pub(crate) fn has_condition(self) -> bool {
        matches!(self, Self::Thin | Self::Scaled)
    }

    /// The number of rows, if n settles it.
    pub(crate) fn fixed_rows(self, n: usize) -> Option<usize> {
        match self {
            Self::KleeMinty => Some(2 * (n - 1)),
            Self::KleeMintyClassic => Some(n),
            Self::Transport => Some(transport::shape(n).iter().sum()),
            _ => None,
        }
    }

    fn rows(self, n: usize, wanted: Option<usize>) -> usize {
        self.fixed_rows(n).unwrap_or(match self {
            Self::Tall => wanted.unwrap_or(TALL_ROWS * n),
            Self::Chebyshev => wanted.map_or(6 * n, |m| m.saturating_add(m % 2)),
            _ => wanted.unwrap_or(3 * n),
        })
    }

    fn most_variables(self) -> usize {
        match self {
            Self::KleeMintyClassic => klee_minty_classic::MAX_VARIABLES,
            Self::Chebyshev => chebyshev::MAX_VARIABLES,
            Self::Tall => (MAX_ENTRIES / TALL_ROWS).isqrt(),
            _ => MAX_VARIABLES,
        }
    }
}

/// A family at one size: the source of a numbered sequence of problems.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Generator {
    family: Family,
    n: usize,
    m: usize,
    condition: f64,
}

/// A generated problem.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Generated {
    /// The problem.
    pub problem: Problem,
    /// Its optimal point, where the construction knows it.
    pub optimum: Option<Vec<f64>>,
}

impl Generator {
    /// The ratio of the longest axis to the shortest in `thin`, and of the units in `scaled`, unless
    /// another is given.
    pub const DEFAULT_CONDITION: f64 = 1e3;

    /// Problems with `n` variables and `m` rows; 3n rows by default, unless the family has its own.
    pub fn new(family: Family, n: usize, m: Option<usize>) -> Result<Self> {
        let most = family.most_variables();
        if !(1..=most).contains(&n) {
            return Err(Error::input(format!(
                "n is {n}, but must be from 1 to {most} for `{family}`"
            )));
        }
        let m = family.rows(n, m);
        let least = match family {
            Family::KleeMinty => 0,
            Family::Planted | Family::Sparse => n,
            Family::Degenerate | Family::Thin => n + 1,
            _ => 1,
        };
        let most = (MAX_ENTRIES / n).min(MAX_ROWS);
        if !(least..=most).contains(&m) {
            let range = format!("from {least} to {most} rows");
            return Err(Error::input(format!(
                "m is {m}, but `{family}` with n = {n} takes {range}"
            )));
        }
        Ok(Self {
            family,
            n,
            m,
            condition: Self::DEFAULT_CONDITION,
        })
    }

    /// Sets the condition number of `thin` or `scaled`, from 1 to 1e6. Others have no use for it.
    pub fn with_condition(self, condition: f64) -> Result<Self> {
        if !(1.0..=MAX_CONDITION).contains(&condition) {
            let cause =
                format!("condition is {condition}, but must be from 1 to {MAX_CONDITION:e}");
            return Err(Error::input(cause));
        }
        Ok(if self.family.has_condition() {
            Self { condition, ..self }
        } else {
            self
        })
    }

    pub(crate) fn family(&self) -> Family {
        self.family
    }

    pub(crate) fn condition(&self) -> Option<f64> {
        self.family.has_condition().then_some(self.condition)
    }

    pub(crate) fn n(&self) -> usize {
        self.n
    }

    /// The name of problem number `index`, such as `packing-n2-m6-0007`.
    pub fn name(&self, index: u64) -> String {
        let Self { family, n, m, .. } = self;
        let condition = self
            .condition()
            .map(|value| format!("-k{value}"))
            .unwrap_or_default();
        format!("{family}-n{n}-m{m}{condition}-{index:04}")
    }

    /// Problem number `index` under a master seed; the same in every release and in a study.
    pub fn generate(&self, seed: u64, index: u64) -> Generated {
        let rng = &mut Seed(seed).with("problem").with(self.name(index)).rng();
        let Self { n, m, .. } = *self;
        let draft = match self.family {
            Family::Packing => packing::draft(n, m, rng),
            Family::Covering => covering::draft(n, m, rng),
            Family::Tangent | Family::Tall => tangent::draft(n, m, rng),
            Family::Planted => planted::draft(n, m, 0, rng),
            Family::Degenerate => planted::draft(n, m, n.min(m - n), rng),
            Family::Thin => thin::draft(n, m, self.condition, rng),
            Family::Textbook => textbook::draft(n, m, rng),
            Family::KleeMinty => klee_minty::draft(n),
            Family::Sparse => sparse::draft(n, m, rng),
            Family::Transport => transport::draft(n, rng),
            Family::Chebyshev => chebyshev::draft(n, m, rng),
            Family::Scaled => scaled::draft(n, m, self.condition, rng),
            Family::KleeMintyClassic => klee_minty_classic::draft(n),
        };
        draft.finish()
    }
}

/// A problem under construction, with x ≥ 0 until other bounds are set.
struct ProblemBuilder {
    sense: Sense,
    variables: Vec<Variable>,
    rows: Vec<Row>,
    optimum: Option<Vec<f64>>,
}

impl ProblemBuilder {
    fn new(sense: Sense, costs: &[f64]) -> Self {
        let variable = |(j, &cost): (usize, &f64)| Variable::new(format!("x{}", j + 1), cost);
        let variables = costs.iter().enumerate().map(variable).collect();
        Self {
            sense,
            variables,
            rows: Vec::new(),
            optimum: None,
        }
    }

    fn row(&mut self, a: &[f64], lower: f64, upper: f64) {
        let name = format!("r{}", self.rows.len() + 1);
        self.rows.push(Row::between(
            name,
            a.iter().copied().enumerate(),
            lower,
            upper,
        ));
    }

    fn at_most(&mut self, a: &[f64], b: f64) {
        self.row(a, f64::NEG_INFINITY, b);
    }

    fn at_least(&mut self, a: &[f64], b: f64) {
        self.row(a, b, f64::INFINITY);
    }

    fn finish(self) -> Generated {
        let problem = Problem::new(self.sense, self.variables, self.rows)
            .expect("generators draw finite numbers");
        Generated {
            problem,
            optimum: self.optimum,
        }
    }
}

fn either_sense(rng: &mut Rng) -> Sense {
    if rng.coin() {
        Sense::Maximize
    } else {
        Sense::Minimize
    }
}
