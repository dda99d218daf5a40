//! max c·x, A·x ≤ b, x ≥ 0, with three positive entries in a row. Row i holds variable i mod n, so
//! the first n rows bound the region, and positive b gives it an interior.

use super::ProblemBuilder;
use crate::base::seed::Rng;
use crate::problem::Sense;

/// The entries of a row, or n if that is less.
const ENTRIES: usize = 3;

pub(super) fn draft(n: usize, m: usize, rng: &mut Rng) -> ProblemBuilder {
    let mut draft = ProblemBuilder::new(Sense::Maximize, &rng.uniforms(n, 0.1, 1.0));
    for i in 0..m {
        let mut a = vec![0.0; n];
        a[i % n] = rng.uniform(0.05, 1.0);
        for offset in rng.distinct(ENTRIES - 1, n as u64 - 1) {
            a[(i + 1 + offset as usize) % n] = rng.uniform(0.05, 1.0);
        }
        draft.at_most(&a, rng.uniform(5.0, 10.0));
    }
    draft
}
