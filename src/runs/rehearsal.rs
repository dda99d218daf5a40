//! A run's set-up alone, to foresee whether it can start.

use super::Solution;
use super::budget::Budget;
use super::choice::subsets;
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

    /// The repeats that are worth a run if the design is one of all. Where there is no design, that
    /// is the first, whose row then says why.
    pub fn designs(&mut self, uses: Uses, options: &Options) -> Vec<u32> {
        let model = options.loop_parts(uses).model;
        let prepared = self.prepare(Uses::CANDIDATES, options).ok();
        let all = prepared.and_then(|prepared| subsets(prepared.candidates?, options, model).ok());
        let usable = all
            .map(|all| all.usable())
            .filter(|usable| !usable.is_empty());
        usable.unwrap_or(vec![0])
    }

    fn prepare(&mut self, uses: Uses, options: &Options) -> Result<Prepared<'_>, Halt> {
        let mut solution = Solution::new(&Reference::UNKNOWN);
        self.setup.follow(&self.subject, options)?;
        let seed = self.subject.seed(options);
        Ok(self.setup.prepare(uses, options, seed, &mut solution)?.1)
    }
}
