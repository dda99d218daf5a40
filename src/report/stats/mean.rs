//! Means over problems, with Student's intervals.

use super::distributions::{student_reach, student_tails};
use super::estimate::{Estimate, TAIL};

/// A mean of independent units, such as problems or families.
#[derive(Debug, Clone, Copy)]
pub struct Mean {
    pub value: f64,
    pub count: usize,
    standard_error: f64,
}

impl Mean {
    pub fn of(values: &[f64]) -> Option<Self> {
        let pairs: Vec<[f64; 2]> = values.iter().map(|&value| [value, 1.0]).collect();
        Self::of_ratio(&pairs)
    }

    /// Σy / Σx over units `[y, x]`, with the ratio estimator's variance (Cochran, Sampling
    /// Techniques, 1977, chapter 6). That is a weighted mean if x is a unit's weight.
    pub fn of_ratio(units: &[[f64; 2]]) -> Option<Self> {
        let sum = |k: usize| units.iter().map(|unit| unit[k]).sum::<f64>();
        let total = Some(sum(1)).filter(|&total| total > 0.0)?;
        let value = sum(0) / total;
        let squares: f64 = units.iter().map(|[y, x]| (y - value * x).powi(2)).sum();
        let count = units.len() as f64;
        Some(Self {
            value,
            count: units.len(),
            standard_error: (squares * count / (count - 1.0)).sqrt() / total,
        })
    }

    /// Half the width of the interval.
    fn reach(&self) -> Option<f64> {
        let freedom = self.count as f64 - 1.0;
        (self.count > 1).then(|| student_reach(TAIL, freedom) * self.standard_error)
    }

    pub fn estimate(&self) -> Estimate {
        let value = self.value;
        let interval = self.reach().map(|reach| [value - reach, value + reach]);
        Estimate { value, interval }
    }

    /// For a mean that must be positive: the interval is even on a logarithmic scale.
    pub fn positive_estimate(&self) -> Estimate {
        let value = self.value;
        let reach = self.reach().filter(|_| value > 0.0);
        let factor = reach.map(|reach| libm::exp(reach / value));
        let interval = factor.map(|factor| [value / factor, value * factor]);
        Estimate { value, interval }
    }

    /// The two-sided p-value of Student's test that the mean is 0. A few units that happen to agree
    /// closely would give one near 0, so it is no less than the chance that all their signs agree.
    pub fn p(&self) -> f64 {
        if self.count < 2 || self.value == 0.0 {
            return 1.0;
        }
        let freedom = self.count as f64 - 1.0;
        student_tails(self.value / self.standard_error, freedom).max(libm::exp2(-freedom))
    }
}

/// Of weighted values about their `mean`. The divisor is that for reliability weights, as in NumPy's
/// `cov` with `aweights`, and comes to n − 1 when the weights are equal.
pub fn standard_deviation(values: impl Iterator<Item = (f64, f64)>, mean: f64) -> Option<f64> {
    let (mut count, mut squares, mut total, mut squared_weights) = (0_usize, 0.0, 0.0, 0.0);
    for (value, weight) in values {
        count += 1;
        squares += weight * (value - mean).powi(2);
        total += weight;
        squared_weights += weight * weight;
    }
    (count > 1).then(|| (squares / (total - squared_weights / total)).sqrt())
}

/// exp(mean(ln(value + shift))) − shift over weighted values, as in Achterberg (Constraint Integer
/// Programming, 2007). `None` if a value is negative.
pub fn shifted_geometric_mean(values: impl Iterator<Item = (f64, f64)>, shift: f64) -> Option<f64> {
    let (mut sum, mut total) = (0.0, 0.0);
    for (value, weight) in values {
        if value < 0.0 {
            return None;
        }
        sum += weight * libm::log(value + shift);
        total += weight;
    }
    (total > 0.0).then(|| (libm::exp(sum / total) - shift).max(0.0))
}
