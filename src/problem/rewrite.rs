//! The same problem, written another way.

use std::borrow::Cow;

use super::{Problem, Row, Sense};
use crate::base::names::named_enum;
use crate::base::seed::Rng;

/// A unit is 2 to a power up to this, or one over that. Powers of two change no digit.
const MOST_DOUBLINGS: u64 = 5;

/// A limit that a shift brings this near zero, relative to its terms, is zero but for rounding.
const CANCELLED: f64 = 1e-12;

named_enum! {
    /// How a problem is written for a method. It stays the same problem.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Rewrite as "rewrite" {
        /// As it stands.
        #[default]
        None = "none",
        /// max c·x as min −c·x, and the reverse.
        Negate = "negate",
        /// Shifted so that the optimum is the origin. This hands the method a hint.
        OriginAtOptimum = "origin-at-optimum",
        /// Shifted so that the worst point is the origin. This too is a hint.
        OriginAtWorst = "origin-at-worst",
        /// Each variable in another, seeded unit.
        Rescale = "rescale",
        /// Every bound but x ≥ 0 as a row, which is the paper's form.
        BoundsAsRows = "bounds-as-rows",
    }
}

/// A problem in the variables y that a method sees, with the way back to the original x.
pub struct Written<'a> {
    pub original: &'a Problem,
    pub problem: Cow<'a, Problem>,
    /// For each variable, the origin and the unit in x = origin + unit·y; empty if x is y.
    frames: Vec<[f64; 2]>,
}

impl<'a> Written<'a> {
    pub fn as_it_stands(original: &'a Problem) -> Self {
        Self {
            original,
            problem: Cow::Borrowed(original),
            frames: Vec::new(),
        }
    }

    pub fn negated(original: &'a Problem) -> Self {
        let mut written = Self::as_it_stands(original);
        let problem = written.problem.to_mut();
        problem.sense = match original.sense {
            Sense::Minimize => Sense::Maximize,
            Sense::Maximize => Sense::Minimize,
        };
        // Subtracting from zero, unlike negating, leaves no −0.
        problem.constant = 0.0 - problem.constant;
        for variable in &mut problem.variables {
            variable.cost = 0.0 - variable.cost;
        }
        written
    }

    /// The objective gains a constant, so that every point keeps its value.
    pub fn shifted(original: &'a Problem, origin: &[f64]) -> Self {
        let mut problem = original.clone();
        let moved = |limit: f64, by: f64, terms: f64| match limit - by {
            rest if rest.abs() <= CANCELLED * terms => 0.0,
            rest => rest,
        };
        problem.constant = original.objective(origin);
        for (variable, &x) in problem.variables.iter_mut().zip(origin) {
            variable.lower = moved(variable.lower, x, x.abs());
            variable.upper = moved(variable.upper, x, x.abs());
        }
        for row in &mut problem.rows {
            let (activity, terms) = (row.activity(origin), row.magnitude(origin));
            row.lower = moved(row.lower, activity, terms);
            row.upper = moved(row.upper, activity, terms);
        }
        Self {
            original,
            problem: Cow::Owned(problem),
            frames: origin.iter().map(|&x| [x, 1.0]).collect(),
        }
    }

    pub fn rescaled(original: &'a Problem, rng: &mut Rng) -> Self {
        let (mut problem, mut frames) = (original.clone(), Vec::new());
        for variable in &mut problem.variables {
            let factor = f64::from(2_u32 << rng.below(MOST_DOUBLINGS));
            let unit = if rng.coin() { factor } else { 1.0 / factor };
            variable.cost *= unit;
            variable.lower /= unit;
            variable.upper /= unit;
            frames.push([0.0, unit]);
        }
        for (j, a) in problem.rows.iter_mut().flat_map(|row| &mut row.terms) {
            *a *= frames[*j][1];
        }
        Self {
            original,
            problem: Cow::Owned(problem),
            frames,
        }
    }

    /// A variable that cannot be negative keeps x ≥ 0, and any other becomes free.
    pub fn with_bounds_as_rows(original: &'a Problem) -> Self {
        let mut written = Self::as_it_stands(original);
        let Problem {
            variables, rows, ..
        } = written.problem.to_mut();
        for (j, variable) in variables.iter_mut().enumerate() {
            let name = |side: &str| format!("{}_{side}", variable.name);
            if variable.lower.is_finite() && variable.lower != 0.0 {
                rows.push(Row::at_least(name("lower"), [(j, 1.0)], variable.lower));
            }
            if variable.upper.is_finite() {
                rows.push(Row::at_most(name("upper"), [(j, 1.0)], variable.upper));
            }
            variable.lower = if variable.lower >= 0.0 {
                0.0
            } else {
                f64::NEG_INFINITY
            };
            variable.upper = f64::INFINITY;
        }
        written
    }

    pub fn is_rewritten(&self) -> bool {
        matches!(self.problem, Cow::Owned(_))
    }

    /// Turns a point of the method's into one of the original problem.
    pub fn restore(&self, point: &mut [f64]) {
        for (y, [origin, unit]) in point.iter_mut().zip(&self.frames) {
            *y = origin + unit * *y;
        }
    }

    /// Turns a point of the original problem into one of the method's.
    pub fn express(&self, point: &mut [f64]) {
        for (x, [origin, unit]) in point.iter_mut().zip(&self.frames) {
            *x = (*x - origin) / unit;
        }
    }
}
