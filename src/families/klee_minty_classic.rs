//! max Σ 2ⁿ⁻ʲxⱼ, 2ⁱx₁ + … + 4xᵢ₋₁ + xᵢ ≤ 5ⁱ, x ≥ 0: the cube of Klee and Minty as textbooks print
//! it. From the origin, Dantzig's rule visits all of its 2ⁿ vertices.

use super::ProblemBuilder;
use crate::base::linalg::axis;
use crate::problem::Sense;

/// 5²³ is no double.
pub(super) const MAX_VARIABLES: usize = 22;

pub(super) fn draft(n: usize) -> ProblemBuilder {
    let power = |base: u64, exponent: usize| base.pow(exponent as u32) as f64;
    let costs: Vec<f64> = (1..=n).map(|j| power(2, n - j)).collect();
    let mut draft = ProblemBuilder::new(Sense::Maximize, &costs);
    for i in 0..n {
        let mut a: Vec<f64> = (0..i).map(|j| power(2, i - j + 1)).collect();
        a.push(1.0);
        draft.at_most(&a, power(5, i + 1));
    }
    draft.optimum = Some(axis(n, n - 1, power(5, n)));
    draft
}
