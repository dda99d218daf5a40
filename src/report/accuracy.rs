//! The accuracy of a group of runs.

use super::group::RunGroup;
use super::outcome::RunOutcome;
use super::stats::{Estimate, Mean, Sample, totals};
use crate::base::guard::lock;

/// The median of the `gaps` of a scored group, with its interval, which is computed only once.
pub fn median_gap(group: &RunGroup, gaps: &Sample) -> Option<Estimate> {
    let (medians, identity) = (&group.data.median_gaps, group.identity());
    let known = lock(medians).get(&identity).copied();
    let median = known.unwrap_or_else(|| gaps.median());
    lock(medians).insert(identity, median);
    median
}

/// The mean gap, in which an unsolved run counts as 1.
pub fn mean_gap(group: &RunGroup) -> Option<Estimate> {
    let mean = Mean::of_ratio(&group.by_problem(RunOutcome::capped_gap, totals))?;
    Some(mean.estimate().within(0.0, 1.0))
}
