//! A problem of `tangent`, with each row and each variable in a unit of its own. The units are even
//! on a logarithmic scale, and the largest is at most `condition` times the least.

use super::{ProblemBuilder, tangent};
use crate::base::seed::Rng;

pub(super) fn draft(n: usize, m: usize, condition: f64, rng: &mut Rng) -> ProblemBuilder {
    let mut draft = tangent::draft(n, m, rng);
    let mut unit = || libm::pow(condition, rng.uniform(-0.5, 0.5));
    let units: Vec<f64> = (0..n).map(|_| unit()).collect();
    for (variable, unit) in draft.variables.iter_mut().zip(&units) {
        variable.cost *= unit;
        variable.lower /= unit;
        variable.upper /= unit;
    }
    for row in &mut draft.rows {
        let factor = unit();
        for (j, a) in &mut row.terms {
            *a *= factor * units[*j];
        }
        row.upper *= factor;
    }
    draft
}
