//! Statistics of weighted values that come in clusters, one for each problem, and may be infinite.

mod bootstrap;
mod distributions;
mod estimate;
mod mean;
mod sample;
mod signed_rank;

pub use estimate::Estimate;
pub use mean::{Mean, shifted_geometric_mean, standard_deviation};
pub use sample::{Observation, Sample, mean_of, median_of, totals};
pub use signed_rank::{holm, wilcoxon};

#[cfg(test)]
mod tests;
