//! min e, |p(tᵢ) − yᵢ| ≤ e, where the variables are the n − 1 coefficients of p and then e. The tᵢ
//! are even in (0, 1], on which the powers are nearly dependent (Gautschi, "How (un)stable are
//! Vandermonde systems?", 1990).
//!
//! Every variable has two bounds, and that on e is above every |yᵢ|, so p = 0 lies inside.

use super::ProblemBuilder;
use crate::base::linalg::{axis, dot, largest};
use crate::base::seed::Rng;
use crate::problem::Sense;

/// Not far past this, the highest powers of the first of many points underflow.
pub(super) const MAX_VARIABLES: usize = 50;

/// The bound on each coefficient: ten times those of the polynomial behind the points.
const BOX: f64 = 10.0;

/// The standard deviation of the noise.
const NOISE: f64 = 0.1;

/// Each point has two rows.
pub(super) fn draft(n: usize, m: usize, rng: &mut Rng) -> ProblemBuilder {
    let (terms, points) = (n - 1, m / 2);
    let mut draft = ProblemBuilder::new(Sense::Minimize, &axis(n, terms, 1.0));
    let truth = rng.uniforms(terms, -1.0, 1.0);
    let mut values = Vec::new();
    for i in 1..=points {
        let t = i as f64 / points as f64;
        let powers = std::iter::successors(Some(1.0), |power| Some(power * t));
        let mut a: Vec<f64> = powers.take(terms).collect();
        let y = dot(&a, &truth) + NOISE * rng.normal();
        a.push(-1.0);
        draft.at_most(&a, y);
        a[terms] = 1.0;
        draft.at_least(&a, y);
        values.push(y);
    }
    for variable in &mut draft.variables[..terms] {
        (variable.lower, variable.upper) = (-BOX, BOX);
    }
    draft.variables[terms].upper = largest(&values) + 1.0;
    draft
}
