//! Showing one run: as text, as JSON, or as a figure.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::json;

use super::output::{fitted, labelled, note, print};
use super::run_files::RunFile;
use super::{BAD_INPUT, moves};
use crate::base::error::{Error, Result};
use crate::formats::{Model, shortest};

use crate::problem::Problem;
use crate::reference::Proof;
use crate::report::figure;

use crate::results::{COLUMNS, ColumnOrigin, ResultRow};
use crate::runs::Solution;
use crate::status::Status;

#[derive(clap::Args)]
pub struct ShowArguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print every move of a long trace, and not only its ends
    #[arg(long)]
    all_moves: bool,
    /// Draw the search, as .svg or .pdf, or write its coordinates as .csv
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write the table of moves, as .tex, .md or .csv
    #[arg(long, value_name = "FILE")]
    moves: Option<PathBuf>,
    /// Write the variance at each candidate at the start of each move, as .tex, .md or .csv
    #[arg(long, value_name = "FILE")]
    variances: Option<PathBuf>,
    /// Replace files that hold something else, instead of refusing
    #[arg(long)]
    pub overwrite: bool,
}

impl ShowArguments {
    fn files(&self) -> impl Iterator<Item = (RunFile, &Path)> {
        let asked = [
            (RunFile::Plot, &self.plot),
            (RunFile::Moves, &self.moves),
            (RunFile::Variances, &self.variances),
        ];
        asked
            .into_iter()
            .filter_map(|(kind, path)| Some((kind, path.as_deref()?)))
    }

    pub fn wants_trace(&self) -> bool {
        self.all_moves || self.files().next().is_some()
    }

    pub fn wants_variances(&self) -> bool {
        self.variances.is_some()
    }

    /// Refuses a bad request before any time is spent on the run.
    pub fn check(&self) -> Result<()> {
        for (k, (kind, path)) in self.files().enumerate() {
            if self.files().take(k).any(|(_, earlier)| earlier == path) {
                return Err(Error::in_file(
                    path,
                    "two things cannot be written to one file",
                ));
            }
            kind.check(path, self.overwrite)?;
        }
        Ok(())
    }

    pub fn show(
        &self,
        name: &str,
        model: &Model,
        method: &str,
        solution: &Solution,
        trace: bool,
    ) -> Result<()> {
        let (problem, trace) = (&model.problem, trace || self.all_moves);
        for notice in &solution.notices {
            note(format!("note: {notice}"));
        }
        // A run that is refused has no reference to doubt.
        if !solution.verified && solution.status != Status::TooLarge {
            note(
                "warning: the reference could not be verified, so the optimum and the gaps may be wrong",
            );
        }
        if self.json {
            print(format!(
                "{:#}",
                as_json(name, model, method, solution, trace)
            ))?;
        } else {
            if trace && !solution.trace.is_empty() {
                let moves = moves::for_terminal(&solution.trace, self.all_moves);
                print(fitted(&moves))?;
                print("")?;
            }
            print(as_text(name, problem, method, solution))?;
        }
        if let Some(last) = solution
            .trace
            .last()
            .filter(|last| last.number >= solution.trace.len() as u64)
        {
            note(format!(
                "note: to stay within the memory budget, the trace keeps {} of {} moves",
                solution.trace.len(),
                last.number + 1
            ));
        }
        self.files()
            .try_for_each(|(kind, path)| kind.write(path, problem, method, solution))
    }
}

/// Says on standard error why a run has no verdict.
pub fn exit_status(solution: &Solution) -> ExitCode {
    let has_verdict =
        solution.x.is_some() || matches!(solution.status, Status::Infeasible | Status::Unbounded);
    if has_verdict && solution.status != Status::Failed {
        return ExitCode::SUCCESS;
    }
    note(format!(
        "error: {}: {}",
        solution.status,
        solution.message.as_deref().unwrap_or_default()
    ));
    if solution.bad_input {
        BAD_INPUT.into()
    } else {
        ExitCode::FAILURE
    }
}

/// The columns of a row that do not come from a study's plan, and what a row has no room for.
fn as_json(
    name: &str,
    model: &Model,
    method: &str,
    solution: &Solution,
    trace: bool,
) -> serde_json::Value {
    let mut object = json!({"problem": name, "method": method});
    let row = ResultRow::of_problem(model).with_outcome(solution);
    for column in COLUMNS
        .iter()
        .filter(|column| !matches!(column.origin, ColumnOrigin::Plan | ColumnOrigin::Rounds))
    {
        object[column.name] = json!((column.get)(&row));
    }
    let variables = model.problem.variables().iter();
    object["variables"] = variables.map(|variable| variable.name.as_str()).collect();
    object["x"] = json!(solution.x);
    object["candidates"] = json!(solution.candidate_kind);
    object["initial_design"] = json!(solution.design);
    object["notices"] = json!(solution.notices);
    // A row cuts a long message short.
    object["message"] = json!(solution.message);
    if trace {
        object["trace"] = json!(solution.trace);
    }
    object
}

fn as_text(name: &str, problem: &Problem, method: &str, solution: &Solution) -> String {
    let digits = |value: f64, count: usize| {
        shortest(format!("{value:.*e}", count - 1).parse().unwrap_or(value))
    };
    let brief = |value: Option<f64>| value.map(|value| digits(value, 4));
    let verified = if solution.verified {
        "verified"
    } else {
        "NOT verified"
    };
    let solver = solution
        .reference_solver
        .map_or(String::new(), |solver| format!("{solver}, "));
    let proof = solution.proof.map(|proof| match proof {
        Proof::Exact => "exact, in rational arithmetic",
        Proof::Bounds => "bounds, which cover all rounding errors",
        Proof::Tolerance => "tolerance: checked in floating point, not proved",
    });
    let optimum = solution
        .optimum
        .map_or(solution.reference_status.to_string(), |optimum| {
            digits(optimum, 12)
        });
    let kind = solution.candidate_kind.map_or("given", |kind| kind.name());
    let fields = [
        (
            "problem",
            Some(format!(
                "{name}: {}, n = {}, m = {}",
                problem.sense(),
                problem.n(),
                problem.m()
            )),
        ),
        ("method", Some(figure::legend(method))),
        (
            "candidates",
            solution
                .candidate_count
                .map(|count| format!("{count} ({kind})")),
        ),
        ("status", Some(solution.status.to_string())),
        ("message", solution.message.clone()),
        (
            "iterations",
            solution.iterations.map(|count| count.to_string()),
        ),
        (
            "objective",
            solution.objective.map(|objective| digits(objective, 12)),
        ),
        (
            "optimum",
            (solution.reference_status != Status::Failed)
                .then(|| format!("{optimum} ({solver}{verified})")),
        ),
        ("proof", proof.map(String::from)),
        (
            "feasible",
            solution.violation.map(|violation| {
                format!("{} (violation {})", solution.feasible, digits(violation, 2))
            }),
        ),
        ("gap_range", brief(solution.gap_range)),
        ("gap_rel", brief(solution.gap_rel)),
        ("x_error", brief(solution.x_error)),
        (
            "time",
            Some(format!(
                "{:.1?} set-up, {:.1?} solve",
                solution.setup_time, solution.solve_time
            )),
        ),
    ];
    let mut lines: Vec<String> = fields
        .into_iter()
        .filter_map(|(label, value)| Some(labelled(label, &value?)))
        .collect();
    if let Some(x) = &solution.x {
        let width = problem
            .variables()
            .iter()
            .map(|variable| variable.name.chars().count())
            .max()
            .unwrap_or(0)
            .min(40);
        lines.push(String::new());
        lines.extend(problem.variables().iter().zip(x).map(|(variable, &value)| {
            format!("{:<width$} = {}", variable.name, digits(value, 12))
        }));
    }
    lines.join("\n")
}
