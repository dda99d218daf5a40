//! What a report keeps of one row.

use crate::status::Status;

/// One row's outcome, in 48 bytes.
#[derive(Debug, Clone, Copy)]
pub struct RunOutcome {
    /// Copies of one problem have one number.
    pub problem: u32,
    pub stratum: u32,
    pub status: Status,
    pub has_point: bool,
    pub feasible: bool,
    /// Why it failed or has no point, as a place in the report's list of causes.
    pub cause: Option<u8>,
    /// NaN stands for none, here and in `iterations`.
    pub gap: f64,
    pub iterations: f32,
    /// Set-up and solve, in seconds.
    pub times: [f64; 2],
    /// Its place among the report's details.
    pub row: u32,
    /// How many rounds of a careful timing it has.
    pub rounds: u16,
}

impl RunOutcome {
    /// ∞ without a feasible answer; `None` if the problem has no verified optimum.
    pub fn gap(&self) -> Option<f64> {
        Some(self.gap).filter(|gap| !gap.is_nan())
    }

    /// The gap as means take it: at most 1, which is that of the worst feasible point.
    pub fn capped_gap(&self) -> Option<f64> {
        self.gap().map(|gap| gap.min(1.0))
    }

    /// Whether there was an optimum to find, and no feasible answer.
    pub fn is_unsolved(&self) -> bool {
        self.gap == f64::INFINITY
    }

    /// Whether it crashed or could not start, and so says nothing of how well its method does.
    pub fn is_failure(&self) -> bool {
        self.cause.is_some() && !self.has_point && self.status != Status::TimeLimit
    }

    /// Whether it returned a point outside the region.
    pub fn left_region(&self) -> bool {
        self.has_point && !self.feasible
    }

    /// Whether the method said how many iterations it took.
    pub fn is_counted(&self) -> bool {
        !self.iterations.is_nan()
    }

    pub fn setup(&self) -> f64 {
        self.times[0]
    }

    pub fn solve(&self) -> f64 {
        self.times[1]
    }

    pub fn time(&self) -> f64 {
        self.setup() + self.solve()
    }

    /// `value`, or ∞ if the run is unsolved.
    pub fn or_worst(&self, value: f64) -> f64 {
        if self.is_unsolved() {
            f64::INFINITY
        } else {
            value
        }
    }
}
