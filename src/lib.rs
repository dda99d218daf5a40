//! A harness that benchmarks inflow heuristics for linear programming against exact solvers.
//!
//! [`solve`] runs one [`Method`] on one [`Problem`] and scores the answer against a verified
//! optimum. This is the first example of the paper that proposed MQCIA:
//!
//! ```
//! use inflow_bench::{Builtin, Format, Options, Points, Status, solve};
//!
//! let text = "max 5 x + 4 y
//!             subject to
//!               6 x + 4 y <= 24
//!               x + 2 y <= 6
//!               -x + y <= 1
//!               y <= 2
//!             end";
//! let problem = Format::Lp.parse(text)?.problem;
//!
//! let mut options = Options::default();
//! options.levels = Some(5);
//! options.design = Points::new([[1.0, 2.0], [3.0, 0.0]])?.into();
//! options.trace = true;
//! let solution = solve(&problem, &Builtin::Mqcia, &options)?;
//!
//! assert_eq!(solution.status, Status::Worsened);
//! assert_eq!(solution.trace.len(), 4);
//! assert!((solution.objective.unwrap() - 482.0 / 23.0).abs() < 1e-12);
//! assert!((solution.optimum.unwrap() - 21.0).abs() < 1e-12);
//! # Ok::<(), inflow_bench::Error>(())
//! ```
//!
//! [`Generator`] makes random problems, and [`Model::read`] reads LP and MPS files. A [`Study`]
//! runs many methods over many problems into a folder, and [`Report`] turns that folder into
//! tables and figures. To compare a method of your own, implement [`Method`], or just the
//! [`Rule`] of an [`Inflow`] method; either can declare a [`Parameter`] to be swept. [`merge`] joins
//! the shards of a study, and [`replay`] makes one of its runs again.

// Each module uses only those above it.
mod base;

mod status;

mod deadline;
mod problem;

mod families;
mod formats;
mod reference;

mod information;
mod region;

mod candidates;

mod design;

mod methods;

mod plain;
mod runs;

mod results;

mod study;

mod report;

mod paper;
mod scheduler;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod internals;

pub use base::error::{Error, Result};
pub use base::seed::Rng;
pub use base::size::Memory;
pub use candidates::{CandidateKind, CandidateSet, Extreme};
pub use design::{DesignRule, DesignSize};
pub use families::{Family, Generated, Generator};
pub use formats::{Format, Model, Points};
pub use information::VarianceModel;
pub use methods::{
    AddRule, Answer, Builtin, DirectionRule, DropRule, FeasibleRegion, Inflow, Method, Move,
    Options, Parameter, Rule, Search, Source, StepRule, Task, Uses,
};
pub use problem::{Problem, Rewrite, Row, Sense, Variable};
pub use reference::Proof;
pub use report::{Filter, Report, ReportOptions};
pub use runs::{Solution, solve};
pub use status::{Halt, Status};
pub use study::{Replay, RunOptions, Shard, Study, Tally, merge, replay};
