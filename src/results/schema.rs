//! The columns. Each is declared here, and nowhere else; `docs/results.md` explains them.
//!
//! Settings and parameters have columns too, which follow from their own declarations.

use std::sync::Arc;

use super::gap_by_move::GapByMove;
use super::problem_hash;
use super::rounds::RoundTimes;
use super::run_id::RunId;
use crate::base::error::{Error, Result};
use crate::base::value::{Scalar, Value, ValueKind};
use crate::families::Generator;
use crate::formats::Model;
use crate::problem::Sense;
use crate::reference::Proof;
use crate::runs::Solution;
use crate::status::Status;

/// What is known of a run before it is made.
pub struct PlannedRun<'a> {
    pub id: RunId,
    pub problem: &'a str,
    pub generator: Option<&'a Generator>,
    pub method: &'a str,
    pub repeat: u32,
}

/// What a column's value is taken from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnOrigin {
    /// The plan, so that it can be filled in for rows that were stored without it.
    Plan,
    /// The problem, likewise.
    Problem,
    /// The geometry of its optimum, which is the same for all of its runs but takes a solve to know.
    Optimum,
    Outcome,
    /// The clock, so that it differs when the run is made again.
    Clock,
    /// The clock in the rounds of a careful timing, which only a study has.
    Rounds,
}

/// A column, as the code that reads and writes all of them sees it.
#[derive(Debug)]
pub struct ResultColumn {
    pub name: &'static str,
    pub origin: ColumnOrigin,
    pub kind: ValueKind,
    pub get: fn(&ResultRow) -> Option<Value>,
    pub set: fn(&mut ResultRow, &str) -> Result<()>,
}

/// Declares the columns, in groups by their origin: `name: Type = value`. A column that may be
/// empty is an `Option`, as every new one must be, since stored rows lack it.
macro_rules! columns {
    ($(
        $origin:ident: fn $describe:ident($source:ident: $source_type:ty) {
            $($name:ident: $type:ty = $value:expr,)+
        }
    )+) => {
        /// One line of `results.csv`.
        #[derive(Debug, Clone, Default)]
        pub struct ResultRow {
            $($(pub $name: $type,)+)+
            /// The cells of other columns that are not empty: settings, parameters, and those
            /// that a user or a later release has added.
            pub labels: Vec<(Arc<str>, Value)>,
        }

        impl ResultRow {$(
            pub fn $describe(&mut self, $source: $source_type) {
                $(self.$name = $value;)+
            }
        )+}

        pub static COLUMNS: &[ResultColumn] = &[$($(
            ResultColumn {
                name: stringify!($name),
                origin: ColumnOrigin::$origin,
                kind: <$type as CellType>::KIND,
                get: |row| CellType::to_cell(&row.$name),
                set: |row, text| {
                    row.$name = CellType::from_cell(text)?;
                    Ok(())
                },
            },
        )+)+];
    };
}

columns! {
    Plan: fn describe_plan(run: &PlannedRun) {
        run: RunId = run.id,
        problem: String = run.problem.into(),
        family: String = run.generator.map_or(FILE_FAMILY, |made| made.family().name()).into(),
        condition: Option<f64> = run.generator.and_then(Generator::condition),
        method: String = run.method.into(),
        repeat: u32 = run.repeat,
    }
    Problem: fn describe_problem(model: &Model) {
        n: Option<usize> = Some(model.problem.n()),
        m: Option<usize> = Some(model.problem.m()),
        sense: Option<Sense> = Some(model.problem.sense()),
        warning: Option<String> = joined(&model.warnings, WARNING_SEPARATOR),
        problem_hash: Option<String> = Some(problem_hash::of(&model.problem)),
    }
    Outcome: fn describe_outcome(solution: &Solution) {
        candidate_count: Option<u64> = solution.candidate_count,
        design_size: Option<usize> = Some(solution.design.len()).filter(|&size| size > 0),
        status: Option<Status> = Some(solution.status),
        objective: Option<f64> = solution.objective,
        optimum: Option<f64> = solution.optimum,
        worst: Option<f64> = solution.worst,
        gap_range: Option<f64> = solution.gap_range,
        gap_rel: Option<f64> = solution.gap_rel,
        x_error: Option<f64> = solution.x_error,
        gap_by_move: Option<GapByMove> = GapByMove::of(&solution.gap_by_move),
        violation: Option<f64> = solution.violation,
        feasible: bool = solution.feasible,
        iterations: Option<u64> = solution.iterations,
        dimension: Option<usize> = solution.dimension,
        reference_status: Option<Status> = Some(solution.reference_status),
        reference_solver: Option<String> = solution.reference_solver.map(|by| by.name().into()),
        verified: bool = solution.verified,
        proof: Option<Proof> = solution.proof,
        message: Option<String> = solution.message.as_deref().map(shortened),
        notice: Option<String> = joined(&solution.notices, "; ").as_deref().map(shortened),
    }
    Optimum: fn describe_optimum(solution: &Solution) {
        angle: Option<f64> = solution.angle,
    }
    Clock: fn describe_times(solution: &Solution) {
        setup_s: f64 = solution.setup_time.as_secs_f64(),
        solve_s: f64 = solution.solve_time.as_secs_f64(),
    }
    Rounds: fn describe_rounds(rounds: &[RoundTimes; 2]) {
        setup_rounds_s: Option<RoundTimes> = Some(rounds[0].clone()),
        solve_rounds_s: Option<RoundTimes> = Some(rounds[1].clone()),
    }
}

/// The `family` of a problem that was read from a file.
const FILE_FAMILY: &str = "file";

/// What stands between a file's warnings, which may hold commas and semicolons of their own.
const WARNING_SEPARATOR: &str = " | ";

/// The most characters of a message that a row keeps, since a command may write any number.
const MAX_MESSAGE: usize = 1000;

impl ResultRow {
    /// What all rows of a problem have in common.
    pub fn of_problem(model: &Model) -> Self {
        let mut row = Self::default();
        row.describe_problem(model);
        row
    }

    /// The row of a run on that problem, less what the plan says.
    pub fn with_outcome(&self, solution: &Solution) -> Self {
        let mut row = self.clone();
        row.describe_outcome(solution);
        row.describe_optimum(solution);
        row.describe_times(solution);
        row
    }

    /// Records that the problem could not be read.
    pub fn describe_unreadable(&mut self, error: &Error) {
        self.status = Some(Status::Failed);
        self.reference_status = Some(Status::Failed);
        self.message = Some(shortened(&error.to_string()));
    }

    /// The set-up and the solve together, in each round of a careful timing.
    pub fn round_times(&self) -> Vec<f64> {
        let (Some(setup), Some(solve)) = (&self.setup_rounds_s, &self.solve_rounds_s) else {
            return Vec::new();
        };
        setup
            .0
            .iter()
            .zip(&solve.0)
            .map(|(setup, solve)| setup + solve)
            .collect()
    }

    /// Adds the times of one more round. `setup_s` and `solve_s` become the medians of all rounds.
    pub fn add_round(&mut self, times: [f64; 2]) {
        let mut rounds =
            [self.setup_rounds_s.take(), self.solve_rounds_s.take()].map(Option::unwrap_or_default);
        for (earlier, seconds) in rounds.iter_mut().zip(times) {
            earlier.0.push(seconds);
        }
        self.describe_rounds(&rounds);
        [self.setup_s, self.solve_s] = rounds.each_ref().map(RoundTimes::median);
    }

    /// Whether it was verified by a release that made no proofs.
    pub fn is_from_before_proofs(&self) -> bool {
        self.verified && self.proof.is_none()
    }

    /// Whether more time for the reference could tell more of it.
    pub fn may_lack_reference(&self) -> bool {
        let lacks_worst = self.reference_status == Some(Status::Optimal) && self.worst.is_none();
        !self.verified || lacks_worst || self.proof == Some(Proof::Tolerance)
    }

    /// The problem's name, if it was read from a file.
    pub fn file(&self) -> Option<&str> {
        (self.family == FILE_FAMILY).then_some(&self.problem)
    }

    pub fn label(&self, column: &str) -> Option<&Value> {
        let label = self.labels.iter().find(|(name, _)| **name == *column);
        label.map(|(_, value)| value)
    }
}

fn joined(parts: &[String], separator: &str) -> Option<String> {
    (!parts.is_empty()).then(|| parts.join(separator))
}

fn shortened(text: &str) -> String {
    text.chars().take(MAX_MESSAGE).collect()
}

/// A type that a column may have. Only an `Option` may be empty.
trait CellType: Sized {
    const KIND: ValueKind;

    fn from_cell(text: &str) -> Result<Self>;

    fn to_cell(&self) -> Option<Value>;
}

impl<T: Scalar> CellType for T {
    const KIND: ValueKind = T::KIND;

    fn from_cell(text: &str) -> Result<Self> {
        if text.is_empty() {
            return Err(Error::input("it is empty"));
        }
        T::parse(text)
    }

    fn to_cell(&self) -> Option<Value> {
        Some(self.value())
    }
}

impl<T: Scalar> CellType for Option<T> {
    const KIND: ValueKind = T::KIND;

    fn from_cell(text: &str) -> Result<Self> {
        (!text.is_empty()).then(|| T::parse(text)).transpose()
    }

    fn to_cell(&self) -> Option<Value> {
        self.as_ref().map(T::value)
    }
}
