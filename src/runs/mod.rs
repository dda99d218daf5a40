//! One run: the set-up, the method, and the score.

mod accuracy;
mod budget;
mod choice;
mod rehearsal;
mod retime;
mod setup;
mod solution;
mod subject;

pub use budget::Budget;
pub use choice::auto_may_walk;
pub use rehearsal::Rehearsal;
pub use retime::retime;
pub use solution::Solution;

use crate::base::error::{Error, Result};
use crate::base::seed::Seed;
use crate::base::{clock, guard};
use crate::deadline::Deadline;
use crate::methods::{Answer, Method, Options, Task};
use crate::problem::Problem;
use crate::reference::{Reference, ReferenceStage};
use crate::status::{Halt, Status};
use setup::Setup;
use subject::Subject;

/// A scheduler that takes turns between jobs may suspend a long run every time. After this many
/// restarts, the time by the clock stands.
const MAX_RESTARTS: usize = 3;

/// Runs `method` on `problem`, and scores its answer against a verified optimum.
///
/// The only errors are invalid options, and a command that cannot start. Whatever goes wrong in the run itself is in the
/// solution's status.
pub fn solve(problem: &Problem, method: &dyn Method, options: &Options) -> Result<Solution> {
    solve_observed(problem, method, options, &|_| {})
}

/// As [`solve`], telling `progress` of each stage of the reference, and then of its end.
pub fn solve_observed(
    problem: &Problem,
    method: &dyn Method,
    options: &Options,
    progress: &(dyn Fn(Option<ReferenceStage>) + Sync),
) -> Result<Solution> {
    let options = &options.checked(&method.parameters())?;
    let budget = Budget::new(options.memory);
    let mut runner = ProblemRunner::new(problem, "", &budget).reporting_to(progress);
    runner.start_and_run(method, options)
}

/// Readies `method` on this thread, outside all timing.
fn warm_up(method: &dyn Method) -> Result<()> {
    method
        .warm_up()
        .map_err(|halt| cannot_start(method, halt.message))
}

fn cannot_start(method: &dyn Method, cause: String) -> Error {
    Error::input(format!(
        "the method `{}` cannot start: {cause}",
        method.name()
    ))
}

/// One problem, with everything that its runs share.
pub struct ProblemRunner<'a> {
    subject: Subject<'a>,
    setup: Setup<'a>,
}

impl<'a> ProblemRunner<'a> {
    /// The problem's `name` goes into the seeds.
    pub fn new(problem: &'a Problem, name: &'a str, budget: &'a Budget) -> Self {
        Self {
            subject: Subject::new(problem, name),
            setup: Setup::new(problem, budget),
        }
    }

    /// The same runner, which tells `progress` how its reference is coming on.
    pub fn reporting_to(mut self, progress: &'a (dyn Fn(Option<ReferenceStage>) + Sync)) -> Self {
        self.subject.progress = progress;
        self
    }

    /// Readies `method`, and makes one run, unless it turns out that the method cannot start.
    pub fn start_and_run(&mut self, method: &dyn Method, options: &Options) -> Result<Solution> {
        warm_up(method)?;
        let solution = self.run(method, options);
        if solution.is_fatal {
            return Err(cannot_start(method, solution.message.unwrap_or_default()));
        }
        Ok(solution)
    }

    /// One run. Runs of one runner must agree in their seed, time limits and memory.
    ///
    /// The clock leaves out a suspension only to within a beat, and solvers have clocks of their
    /// own, so a run that was suspended is made again.
    pub fn run(&mut self, method: &dyn Method, options: &Options) -> Solution {
        for _ in 0..MAX_RESTARTS {
            let watch = clock::Watch::start();
            let solution = self.run_once(method, options);
            if !watch.saw_suspension() {
                return solution;
            }
            self.setup.forget();
            let is_weak = |found: &Reference| found.proof.is_none() || found.notice.is_some();
            if self.subject.reference.get().is_some_and(is_weak) {
                self.subject.reference.take();
            }
            // If it cannot start again, the run itself will say why.
            let _ = method.warm_up();
        }
        let _watch = clock::Watch::start();
        self.run_once(method, options)
    }

    fn run_once(&mut self, method: &dyn Method, options: &Options) -> Solution {
        let (subject, setup) = (&self.subject, &mut self.setup);
        // A refused run gets no reference even if one is at hand, so that its row does not depend
        // on the runs before it.
        let is_written = setup.follow(subject, options).is_ok();
        let is_refused = is_written && setup.is_too_large(method.uses(), options);
        let reference = if is_refused {
            &Reference::UNKNOWN
        } else {
            subject.reference(options)
        };
        let mut solution = Solution::new(reference);
        let outcome = match reference.status {
            // There is no region to search, or no end to the search.
            status @ (Status::Infeasible | Status::Unbounded)
                if is_written && reference.proof.is_some() && method.uses().space =>
            {
                Err(Halt::new(
                    status,
                    "this is the reference's verdict; the method was not run",
                ))
            }
            _ => attempt(setup, subject, method, options, &mut solution),
        };
        solution.conclude(outcome, subject.problem, reference);
        solution
    }
}

/// The timed part of a run, set-up included, with nothing shared and nothing scored.
pub fn unscored(problem: &Problem, method: &dyn Method, options: &Options) -> Result<Answer, Halt> {
    unscored_as("", problem, method, options)
}

/// As [`unscored`], with the random draws that a study has for the problem of this `name`.
pub fn unscored_as(
    name: &str,
    problem: &Problem,
    method: &dyn Method,
    options: &Options,
) -> Result<Answer, Halt> {
    let budget = Budget::new(options.memory);
    let mut solution = Solution::new(&Reference::UNKNOWN);
    attempt(
        &mut Setup::new(problem, &budget),
        &Subject::new(problem, name),
        method,
        options,
        &mut solution,
    )
}

/// The answer, and all else in `solution`, is in the variables of the original problem.
fn attempt<'a>(
    setup: &mut Setup<'a>,
    subject: &Subject<'a>,
    method: &dyn Method,
    options: &Options,
    solution: &mut Solution,
) -> Result<Answer, Halt> {
    setup.follow(subject, options)?;
    if setup.written.is_rewritten() {
        solution.notices.push(format!(
            "under `{}`, any steps, variances, cut or singular design are those of the rewritten problem",
            options.rewrite
        ));
    }
    let mut outcome = attempt_as_written(setup, subject.seed(options), method, options, solution);
    if setup.written.is_rewritten() {
        solution.restore(&setup.written);
        if let Ok(answer) = &mut outcome {
            setup.written.restore(&mut answer.x);
        }
    }
    outcome
}

fn attempt_as_written(
    setup: &mut Setup,
    seed: Seed,
    method: &dyn Method,
    options: &Options,
    solution: &mut Solution,
) -> Result<Answer, Halt> {
    let (problem, prepared) = setup.prepare(method.uses(), options, seed, solution)?;
    if let Some(space) = prepared.space.filter(|space| space.is_flat()) {
        solution.notices.push(match space.dimension() {
            0 => "the region is a single point".into(),
            _ => "the objective is the same all over the region".into(),
        });
        return Ok(Answer::new(
            Status::Converged,
            space.lift(&space.interior),
            0,
        ));
    }
    let left = options.time_limit.saturating_sub(solution.setup_time);
    let seed = seed
        .with("method")
        .with(method.name())
        .at(options.repeat.into());
    let mut task = Task::new(problem, options, prepared, Deadline::after(left), seed);
    let started = clock::now();
    let outcome = guard::catch(|| method.solve(&mut task));
    solution.solve_time = clock::since(started);
    solution.milestones = task.milestones();
    solution.trace = task.trace.moves;
    let answer = outcome.map_err(Halt::failed)??;
    let is_late = solution.solve_time > left;
    solution.solve_time = answer.own_time.unwrap_or(solution.solve_time);
    Ok(if is_late {
        Answer {
            status: Status::TimeLimit,
            ..answer
        }
    } else {
        answer
    })
}
