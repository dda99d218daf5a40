//! The [`Method`] trait, and the methods that come with the harness.

mod controls;
mod dropping;
mod exact;
pub mod external;
mod feasible_region;
mod inflow;
pub mod milestones;
mod options;
mod parameter;
mod parts;
mod refined;
mod rules;
mod search;
mod setting;
mod source;
mod steering;
mod step;
mod task;
mod trace;
mod uses;

pub use feasible_region::FeasibleRegion;
pub use inflow::{Inflow, Rule};
pub use options::{Options, RunSetting, SETTINGS};
pub use parameter::Parameter;
pub use parts::{AddRule, DirectionRule, DropRule};
pub use search::Search;
pub use setting::RunStage;
pub use source::{PointFiles, Source};
pub use step::StepRule;
pub(crate) use task::Prepared;
pub use task::{Answer, MOST_TABLED_CANDIDATES, Task};
pub use trace::Move;
pub use uses::Uses;

use crate::base::names::named_enum;
use crate::reference::Solver;
use crate::status::Halt;

/// A way to solve linear programs.
///
/// The harness prepares what [`uses`](Method::uses) asks for, times [`solve`](Method::solve),
/// and scores the point that comes back. A panic becomes a `failed` row.
pub trait Method: Send + Sync {
    /// The name in study files and results.
    fn name(&self) -> &str;

    /// The set-up that the method needs, and so the settings over which a study sweeps it.
    fn uses(&self) -> Uses {
        Uses::PROBLEM
    }

    /// The method's own settings, which a study sweeps and reports as it does the built-in ones.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// Called before each run, on its thread and outside its time. An error stops a study.
    #[doc(hidden)]
    fn warm_up(&self) -> Result<(), Halt> {
        Ok(())
    }

    /// Solves the task. A long loop should poll [`Task::out_of_time`].
    fn solve(&self, task: &mut Task) -> Result<Answer, Halt>;
}

named_enum! {
    /// The methods that come with the harness.
    #[non_exhaustive]
    pub enum Builtin as "method" {
        /// The paper's method: adds the candidate of extreme variance.
        Mqcia = "mqcia",
        /// Its predecessor: adds the point just reached.
        Qcia = "qcia",
        /// A control: adds a random candidate.
        RandomInflow = "random-inflow",
        /// A control: returns the best candidate, with no search.
        BestCandidate = "best-candidate",
        /// This project's own extension, not the paper's: an inflow method that converges.
        Refined = "refined",
        /// The simplex method of good_lp's `minilp` back end.
        Simplex = "simplex",
        /// Clarabel's interior-point method.
        Clarabel = "clarabel",
        /// HiGHS; needs the cargo feature `highs`.
        Highs = "highs",
        /// The search of `mqcia`, with its parts chosen by `add`, `drop`, `direction` and `model`.
        Variant = "variant",
        /// `mqcia`, dropping the point of least variance after each addition. It is a reading of the
        /// abstract of Iwundu and Ndiyo (2015), whose steps were not available.
        Exchange = "exchange",
        /// A control: returns the analytic centre.
        Centre = "centre",
        /// A control: one ratio step from the mean of the initial design.
        OneStep = "one-step",
        /// A control: the snap of `refined` from the analytic centre, with no design and no rounds.
        Snap = "snap",
    }
}

impl Builtin {
    fn method(self) -> &'static dyn Method {
        match self {
            Self::Mqcia => &rules::MQCIA,
            Self::Qcia => &rules::QCIA,
            Self::RandomInflow => &rules::RANDOM_INFLOW,
            Self::BestCandidate => &controls::BestCandidate,
            Self::Refined => &refined::Refined,
            Self::Simplex => &exact::Exact("simplex", Solver::Microlp),
            Self::Clarabel => &exact::Exact("clarabel", Solver::Clarabel),
            Self::Highs => &exact::Exact("highs", Solver::Highs),
            Self::Variant => &rules::VariantMethod,
            Self::Exchange => &rules::EXCHANGE,
            Self::Centre => &controls::Centre,
            Self::OneStep => &controls::OneStep,
            Self::Snap => &controls::Snap,
        }
    }

    /// Refuses a method that this build lacks.
    pub(crate) fn available(self) -> crate::base::error::Result<Self> {
        if self == Self::Highs && !cfg!(feature = "highs") {
            let cause = "the method `highs` needs a build with the cargo feature `highs`";
            return Err(crate::base::error::Error::input(cause));
        }
        Ok(self)
    }
}

impl Method for Builtin {
    fn name(&self) -> &str {
        self.method().name()
    }

    fn uses(&self) -> Uses {
        self.method().uses()
    }

    fn parameters(&self) -> Vec<Parameter> {
        self.method().parameters()
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        self.method().solve(task)
    }
}
