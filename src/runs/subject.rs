//! A problem as its runs share it: its seeds, its reference, and each way of writing it.

use std::cell::OnceCell;

use crate::base::seed::Seed;
use crate::methods::Options;
use crate::problem::{Problem, Rewrite, Written};
use crate::reference::{Reference, ReferenceOptions, ReferenceStage};
use crate::status::Halt;

/// A problem, with its reference once that has been needed.
pub struct Subject<'a> {
    pub problem: &'a Problem,
    /// It goes into the seeds.
    pub name: &'a str,
    pub progress: &'a (dyn Fn(Option<ReferenceStage>) + Sync),
    pub reference: OnceCell<Reference>,
}

impl<'a> Subject<'a> {
    pub fn new(problem: &'a Problem, name: &'a str) -> Self {
        Self {
            problem,
            name,
            progress: &|_| {},
            reference: OnceCell::new(),
        }
    }

    pub fn reference(&self, options: &Options) -> &Reference {
        let how = ReferenceOptions {
            time_limit: options.reference_time_limit,
            progress: self.progress,
        };
        self.reference
            .get_or_init(|| Reference::of(self.problem, how))
    }

    /// The root of the seeds of all runs on it.
    pub fn seed(&self, options: &Options) -> Seed {
        Seed(options.seed).with("run").with(self.name)
    }

    /// Rewriting is charged to no run, since it stands for the way in which a user wrote the problem.
    pub fn written(&self, options: &Options) -> Result<Written<'a>, Halt> {
        let problem = self.problem;
        let shifted = |point: &Option<Vec<f64>>, what: &str| match point {
            Some(origin) => Ok(Written::shifted(problem, origin)),
            None => Err(Halt::bad_input(format!(
                "`{}` needs {what}, and none is known of this problem",
                options.rewrite
            ))),
        };
        Ok(match options.rewrite {
            Rewrite::None => Written::as_it_stands(problem),
            Rewrite::Negate => Written::negated(problem),
            Rewrite::OriginAtOptimum => shifted(&self.reference(options).x, "an optimum")?,
            Rewrite::OriginAtWorst => shifted(&self.reference(options).worst_x, "a worst point")?,
            Rewrite::Rescale => {
                Written::rescaled(problem, &mut self.seed(options).with("rescale").rng())
            }
            Rewrite::BoundsAsRows => Written::with_bounds_as_rows(problem),
        })
    }
}
