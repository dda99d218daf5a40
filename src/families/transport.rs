//! min c·x over the routes from sources to sinks, with an equality for each source and each sink
//! (Hitchcock, "The distribution of a product from several sources to numerous localities", Journal
//! of Mathematics and Physics 20, 1941).
//!
//! A source's supply is the demand of the sinks that are dealt to it. So the totals balance, one
//! equality is redundant, and the plan in which each source serves only those sinks is a degenerate
//! vertex. Every source reaches every sink, so some plan uses all routes.

use super::ProblemBuilder;
use crate::base::seed::Rng;
use crate::problem::Sense;

/// Demands are whole and at most this, so that many sums of them coincide.
const MOST_DEMAND: u64 = 4;

/// The sources and the sinks: as square a table as n routes fill. The routes that are left over run
/// beside earlier ones. Fewer than four share one pair, or the equalities would leave no choice.
pub(super) fn shape(n: usize) -> [usize; 2] {
    match n.isqrt() {
        1 => [1, 1],
        sources => [sources, n / sources],
    }
}

pub(super) fn draft(n: usize, rng: &mut Rng) -> ProblemBuilder {
    let [sources, sinks] = shape(n);
    let mut draft = ProblemBuilder::new(Sense::Minimize, &rng.uniforms(n, 1.0, 10.0));
    let demands: Vec<f64> = (0..sinks)
        .map(|_| (1 + rng.below(MOST_DEMAND)) as f64)
        .collect();
    let routes =
        |is_own: &dyn Fn(usize) -> bool| Vec::from_iter((0..n).map(|j| f64::from(is_own(j))));
    for source in 0..sources {
        let supply = demands.iter().skip(source).step_by(sources).sum();
        draft.row(&routes(&|j| j / sinks % sources == source), supply, supply);
    }
    for (sink, &demand) in demands.iter().enumerate() {
        draft.row(&routes(&|j| j % sinks == sink), demand, demand);
    }
    draft
}
