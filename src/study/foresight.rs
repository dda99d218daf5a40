//! What a dry run can foresee, by setting up the first problem of each family, size and file.

use std::collections::HashSet;
use std::time::Duration;

use super::configuration::Configuration;
use super::plan::{Plan, PlannedProblem};
use super::workload::Workload;
use crate::deadline::Deadline;
use crate::methods::Options;
use crate::runs::{Budget, Rehearsal};

/// The time for one set-up. Refusals come at once, so a slow set-up is a sound one.
const EACH: Duration = Duration::from_millis(250);

/// The time for all of them: as long as somebody will wait for a dry run.
const IN_ALL: Duration = Duration::from_secs(10);

/// The most warnings that are returned.
const MAX_WARNINGS: usize = 20;

/// Warnings of files that cannot be read as they stand, and of runs that cannot start.
pub fn warnings(plan: &Plan) -> Vec<String> {
    let mut warnings = of_methods(plan);
    let deadline = Deadline::after(IN_ALL);
    for (tried, problem) in plan.first_problems().enumerate() {
        if deadline.passed() {
            warnings.push(format!(
                "only {tried} of the study's {} kinds of problem were tried",
                plan.sources.len()
            ));
            break;
        }
        warnings.extend(of_problem(plan, &problem, deadline));
    }
    if let Some(more) = warnings
        .len()
        .checked_sub(MAX_WARNINGS)
        .filter(|&more| more > 1)
    {
        warnings.truncate(MAX_WARNINGS);
        warnings.push(format!("and {more} more warnings"));
    }
    warnings
}

fn of_methods(plan: &Plan) -> Vec<String> {
    let (mut warnings, mut seen) = (Vec::new(), HashSet::new());
    for Configuration { method, .. } in &plan.configurations {
        let name = method.name();
        if seen.insert(name)
            && let Some(obstacle) = method.obstacle()
        {
            warnings.push(format!("the method `{name}` cannot start: {obstacle}"));
        }
    }
    warnings
}

fn of_problem(plan: &Plan, problem: &PlannedProblem, deadline: Deadline) -> Vec<String> {
    let model = match problem.load(plan.base.seed, &plan.inputs) {
        Ok(model) => model,
        Err(error) => return vec![format!("{error} (its runs would be recorded as `failed`)")],
    };
    let budget = Budget::new(plan.base.memory);
    let mut rehearsal = Rehearsal::new(&model.problem, &problem.name, &budget);
    // Each obstacle, with the number of runs that meet it.
    let mut obstacles: Vec<(String, usize)> = Vec::new();
    let (due, _) = Workload::of(plan).due(problem, |_| false);
    for configuration in due.iter().take_while(|_| !deadline.passed()) {
        let options = Options {
            time_limit: EACH,
            reference_time_limit: IN_ALL,
            ..configuration.options.clone()
        };
        let Some(halt) = rehearsal.obstacle(configuration.method.method.uses(), &options) else {
            continue;
        };
        let cause = halt.to_string();
        match obstacles.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, runs)) => *runs += 1,
            None => obstacles.push((cause, 1)),
        }
    }
    let mut warnings = model.warnings.clone();
    for (cause, runs) in obstacles {
        let all = due.len();
        warnings.push(format!(
            "{runs} of the {all} runs on {} cannot start: {cause}",
            problem.name
        ));
    }
    warnings
}
