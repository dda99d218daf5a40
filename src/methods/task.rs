//! What a method is given, and what it gives back.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use super::milestones::Milestones;
use super::trace::{Move, Trace};
use super::{FeasibleRegion, Options};
use crate::base::linalg::{distance, dot};
use crate::base::seed::{Rng, Seed};
use crate::candidates::CandidateSet;
use crate::deadline::Deadline;
use crate::problem::Problem;
use crate::region::{Region, Space};
use crate::status::{Halt, Status};

/// A table of variances has a row for each candidate, and a column for each move.
pub const MOST_TABLED_CANDIDATES: u64 = 1500;
const MOST_TABLED_MOVES: usize = 100;

/// The parts of the set-up that were made for a run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prepared<'a> {
    pub space: Option<&'a Space>,
    pub region: Option<&'a Region>,
    pub candidates: Option<&'a CandidateSet>,
    pub design: Option<&'a [Vec<f64>]>,
}

/// A problem, with the set-up that a method asked for. It holds no hint of the optimum.
///
/// Candidates and designs are in the coordinates of the search: the variables that the problem's
/// equalities leave free, which are all of them if it has none.
pub struct Task<'a> {
    problem: &'a Problem,
    options: &'a Options,
    prepared: Prepared<'a>,
    pub(crate) deadline: Deadline,
    seed: Seed,
    rng: Option<Rng>,
    pub(crate) trace: Trace,
    milestones: Milestones,
}

fn missing(what: &str) -> Halt {
    Halt::failed(format!(
        "the method asked for {what}, but does not declare that in `uses`"
    ))
}

impl<'a> Task<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        options: &'a Options,
        prepared: Prepared<'a>,
        deadline: Deadline,
        seed: Seed,
    ) -> Self {
        Self {
            problem,
            options,
            prepared,
            deadline,
            seed,
            rng: None,
            trace: Trace::within(options.memory),
            milestones: Milestones::default(),
        }
    }

    /// The problem, as the user gave it or as [`Options::rewrite`] writes it.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The candidates, for a method that uses [`Uses::CANDIDATES`](crate::Uses::CANDIDATES).
    pub fn candidates(&self) -> Result<&'a CandidateSet, Halt> {
        self.prepared
            .candidates
            .ok_or_else(|| missing("candidates"))
    }

    /// The initial design, for a method that uses [`Uses::DESIGN`](crate::Uses::DESIGN).
    pub fn design(&self) -> Result<&'a [Vec<f64>], Halt> {
        self.prepared.design.ok_or_else(|| missing("a design"))
    }

    /// The problem's variables at a point of the search.
    pub fn lift(&self, point: &[f64]) -> Vec<f64> {
        self.prepared
            .space
            .map_or_else(|| point.to_vec(), |space| space.lift(point))
    }

    /// A seed of this run's own, from the names of the problem and method, and the repeat.
    pub fn seed(&self) -> u64 {
        self.seed.0
    }

    /// Whether the time limit has passed.
    pub fn out_of_time(&self) -> bool {
        self.deadline.passed()
    }

    /// The run's options. A study sweeps only those that the method [uses](crate::Uses).
    pub fn options(&self) -> &'a Options {
        self.options
    }

    /// This run's value of one of the method's own [parameters](crate::Parameter).
    pub fn parameter<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T, Halt> {
        let Some(value) = self.options.parameters.get(name) else {
            return Err(Halt::failed(format!(
                "the method asked for `{name}`, but does not declare that in `parameters`"
            )));
        };
        value.to_string().parse().map_err(|cause| {
            Halt::failed(format!(
                "`{name}` is {value}, which is not of the type that the method asked for: {cause}"
            ))
        })
    }

    /// The region, for a method that uses [`Uses::REGION`](crate::Uses::REGION).
    pub fn region(&self) -> Result<FeasibleRegion<'a>, Halt> {
        self.space().map(FeasibleRegion)
    }

    /// The random numbers of this run's [seed](Task::seed). A method that draws any should use
    /// [`Uses::RANDOMNESS`](crate::Uses::RANDOMNESS), so that it is repeated.
    pub fn rng(&mut self) -> &mut Rng {
        self.rng.get_or_insert_with(|| self.seed.rng())
    }

    /// Takes note of a move, for the row's `gap_by_move`. If a trace was asked for, this adds the
    /// move to it and returns it for further details.
    ///
    /// # Panics
    ///
    /// Unless `start` and `end` are in the coordinates of the search.
    pub fn record(&mut self, start: &[f64], end: &[f64]) -> Option<&mut Move> {
        let n = self
            .prepared
            .space
            .map_or(self.problem.n(), Space::dimension);
        assert!(
            start.len() == n && end.len() == n,
            "a recorded point must have {n} coordinates"
        );
        let value = match self.prepared.space {
            Some(space) => dot(&space.ascent, end),
            None => self.problem.sense().sign() * self.problem.objective(end),
        };
        self.milestones.note(end, value);
        if !self.options.trace {
            return None;
        }
        let x = self.lift(end);
        self.trace.push(Move {
            number: 0,
            design_size: 0,
            determinant: None,
            start: self.lift(start),
            step: distance(start, end),
            objective: self.problem.objective(&x),
            x,
            variance: None,
            added: None,
            dropped: None,
            candidate_variances: Vec::new(),
        });
        self.trace.moves.last_mut()
    }

    /// The best points at the search's milestones, in the problem's variables.
    pub(crate) fn milestones(&self) -> Vec<(u64, Vec<f64>)> {
        self.milestones
            .iter()
            .map(|(moves, point)| (moves, self.lift(point)))
            .collect()
    }

    /// The candidates whose variances this move's trace is to hold: all, or none.
    pub(crate) fn tabled_candidates(&self) -> Vec<Vec<f64>> {
        let is_wanted = self.options.trace_variances && self.trace.moves.len() < MOST_TABLED_MOVES;
        match self.prepared.candidates {
            Some(set) if is_wanted && set.count() <= MOST_TABLED_CANDIDATES => {
                (0..set.count()).map(|index| set.point(index)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn space(&self) -> Result<&'a Space, Halt> {
        self.prepared.space.ok_or_else(|| missing("the region"))
    }

    pub(crate) fn bounded_region(&self) -> Result<&'a Region, Halt> {
        self.prepared.region.ok_or_else(|| missing("the region"))
    }
}

/// A method's point. The harness works out for itself how good it is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Answer {
    /// Why the method stopped.
    pub status: Status,
    /// The point, in the problem's variables.
    pub x: Vec<f64>,
    /// The method's count of its own iterations.
    pub iterations: u64,
    /// Anything that the row should say.
    pub message: Option<String>,
    /// Whether `iterations` is a count at all.
    pub(crate) is_counted: bool,
    /// The time that an outside solver says it took, less starting and reading its file.
    pub(crate) own_time: Option<Duration>,
    /// Whether the method stopped short of claiming its `optimal`, for the reason in `message`. It
    /// is then credited if it is right, and not blamed if it is wrong.
    pub(crate) is_tentative: bool,
}

impl Answer {
    /// An answer with no message.
    pub fn new(status: Status, x: Vec<f64>, iterations: u64) -> Self {
        Self {
            status,
            x,
            iterations,
            message: None,
            is_counted: true,
            own_time: None,
            is_tentative: false,
        }
    }

    /// An answer of a method that does not count its iterations. Its row has none, not 0.
    pub fn uncounted(status: Status, x: Vec<f64>) -> Self {
        Self {
            is_counted: false,
            ..Self::new(status, x, 0)
        }
    }

    /// The same answer, with this in place of the time that the harness measures.
    pub(crate) fn timed(self, solve_time: Duration) -> Self {
        Self {
            own_time: Some(solve_time),
            ..self
        }
    }
}
