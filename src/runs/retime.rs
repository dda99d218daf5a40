//! A run's time, measured with care.

use std::time::Duration;

use super::budget::Budget;
use super::setup::Setup;
use super::subject::Subject;
use super::{MAX_RESTARTS, Solution, attempt, warm_up};
use crate::base::clock;
use crate::base::error::{Error, Result};
use crate::methods::{Method, Options};
use crate::problem::Problem;
use crate::reference::Reference;
use crate::status::Status;

/// A run this long warms the caches itself within a small part of its time, and is made only once.
const LONG: Duration = Duration::from_millis(20);

/// A shorter run is made once to warm up, and then this many times. The median of three is
/// untouched by a single interrupt.
const SHOTS: usize = 3;

/// How often a run that once had an answer may end without one before that is an error.
const MAX_FAILURES: usize = 3;

/// The seconds of a run's set-up and of its solve, with nothing shared and nothing scored.
pub fn retime(
    problem: &Problem,
    name: &str,
    method: &dyn Method,
    options: &Options,
) -> Result<[f64; 2]> {
    let subject = Subject::new(problem, name);
    let first = shot(&subject, method, options)?;
    let mut shots = vec![first];
    if first[0] + first[1] < LONG {
        shots.clear();
        for _ in 0..SHOTS {
            shots.push(shot(&subject, method, options)?);
        }
    }
    shots.sort_by_key(|[setup, solve]| *setup + *solve);
    Ok(shots[shots.len() / 2].map(|time| time.as_secs_f64()))
}

fn shot(subject: &Subject, method: &dyn Method, options: &Options) -> Result<[Duration; 2]> {
    let budget = Budget::new(options.memory);
    let (mut failures, mut restarts) = (0, 0);
    loop {
        warm_up(method)?;
        let watch = clock::Watch::start();
        let mut solution = Solution::new(&Reference::UNKNOWN);
        let outcome = attempt(
            &mut Setup::new(subject.problem, &budget),
            subject,
            method,
            options,
            &mut solution,
        );
        let times = [solution.setup_time, solution.solve_time];
        // A command goes on running while inflow is suspended, so no such time can be used.
        let was_disturbed = watch.saw_suspension() && restarts < MAX_RESTARTS;
        match outcome {
            _ if was_disturbed => restarts += 1,
            Err(halt) if !matches!(halt.status, Status::Infeasible | Status::Unbounded) => {
                failures += 1;
                if failures == MAX_FAILURES {
                    return Err(Error::System(format!(
                        "`{}` on {} had an answer, but has none when it is timed again: {halt}",
                        method.name(),
                        subject.name
                    )));
                }
            }
            _ => return Ok(times),
        }
    }
}
