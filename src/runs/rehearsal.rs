//! A run's set-up alone, to foresee whether it can start.

use super::Solution;
use super::budget::Budget;
use super::setup::Setup;
use super::subject::Subject;
use crate::methods::{Options, Prepared, Uses};
use crate::problem::Problem;
use crate::reference::Reference;
use crate::status::Halt;

/// The set-ups of one problem.
pub struct Rehearsal<'a> {
    setup: Setup<'a>,
    subject: Subject<'a>,
}

impl<'a> Rehearsal<'a> {
    pub fn new(problem: &'a Problem, name: &'a str, budget: &'a Budget) -> Self {
        Self {
            setup: Setup::new(problem, budget),
            subject: Subject::new(problem, name),
        }
    }

    /// What in the user's input would keep a run from starting, if anything.
    pub fn obstacle(&mut self, uses: Uses, options: &Options) -> Option<Halt> {
        self.prepare(uses, options)
            .err()
            .filter(|halt| halt.bad_input)
    }

    fn prepare(&mut self, uses: Uses, options: &Options) -> Result<Prepared<'_>, Halt> {
        let mut solution = Solution::new(&Reference::UNKNOWN);
        self.setup.follow(&self.subject, options)?;
        let seed = self.subject.seed(options);
        Ok(self.setup.prepare(uses, options, seed, &mut solution)?.1)
    }
}
