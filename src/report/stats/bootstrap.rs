//! Percentile bootstrap intervals that resample problems, since repeats of one are not independent.
//!
//! See Efron (1979, Annals of Statistics 7), and for the percentile interval, Efron and Tibshirani
//! (An Introduction to the Bootstrap, 1993, chapter 13).

use super::estimate::{Estimate, TAIL};
use super::sample::{Observation, Sample, median_from, slack};
use crate::base::seed::Seed;

/// The number of resamples behind each interval.
const RESAMPLES: usize = 1000;

impl Sample {
    /// The weighted median of all values.
    pub fn median(&self) -> Option<Estimate> {
        let value = self.median_value()?;
        let is_constant = self.entries[0].value == self.entries[self.entries.len() - 1].value;
        let interval = match self.problems {
            1 => None,
            _ if is_constant => Some([value; 2]),
            _ => {
                let medians = Sample::of_problems(&self.resampled_medians(value));
                Some([medians.quantile(TAIL)?, medians.quantile(1.0 - TAIL)?])
            }
        };
        Some(Estimate { value, interval })
    }

    /// A resample's median is near the sample's, so it is reached by walking from there.
    fn resampled_medians(&self, median: f64) -> Vec<f64> {
        let first = self.entries.partition_point(|entry| entry.value < median);
        let end = self.entries.partition_point(|entry| entry.value <= median);
        let middle = (self.entries.len() / 2).clamp(first, end);
        // By how much each problem's weight before the middle passes half of its weight.
        let mut excesses = vec![0.0; self.problems];
        for (rank, entry) in self.entries.iter().enumerate() {
            let side = if rank < middle { 0.5 } else { -0.5 };
            excesses[entry.problem as usize] += side * entry.weight;
        }
        let slack = slack(&self.entries);
        // A fixed seed, so that the same rows always give the same report.
        let mut rng = Seed(0).with("bootstrap").rng();
        let mut draws = vec![0_u32; self.problems];
        let mut medians = Vec::with_capacity(RESAMPLES);
        for _ in 0..RESAMPLES {
            draws.fill(0);
            rng.indices(self.problems, self.problems, |problem| draws[problem] += 1);
            let product = |(&count, excess): (&u32, &f64)| f64::from(count) * excess;
            let excess = draws.iter().zip(&excesses).map(product).sum();
            let weight =
                |entry: &Observation| f64::from(draws[entry.problem as usize]) * entry.weight;
            medians.push(median_from(&self.entries, middle, excess, slack, weight));
        }
        medians
    }
}
