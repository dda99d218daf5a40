//! What must be said under a declared table or figure, whatever its author's caption says.

use super::formula::{Formula, Statistic};
use super::measure::Measure;
use crate::formats::shortest;
use crate::report::group::RunGroup;
use crate::report::table::count;
use crate::report::timing;

/// How the formulas were computed, and what became of the runs without an answer.
pub fn explanation(formulas: &[Formula], groups: &[RunGroup]) -> String {
    let mut sentences = vec!["Each problem counts once.".to_owned()];
    let unsolved = RunGroup::distinct_runs(groups, |run| run.is_unsolved());
    if unsolved > 0 {
        sentences.push(format!("Unsolved: {}.", count(unsolved, "run")));
    }
    for formula in formulas {
        let mut own = Vec::from_iter(of_statistic(formula));
        if let Some(measure) = &formula.measure {
            own.extend(of_unsolved(formula.statistic, measure).filter(|_| unsolved > 0));
            own.extend(of_measure(formula, measure));
        }
        own.retain(|sentence| !sentences.contains(sentence));
        sentences.extend(own);
    }
    sentences.join(" ")
}

/// How the times among the formulas were taken.
pub fn of_times(formulas: &[Formula], groups: &[RunGroup]) -> Vec<String> {
    let is_time = |formula: &&Formula| formula.measure.as_ref().is_some_and(Measure::is_time);
    let times: Vec<&Formula> = formulas.iter().filter(is_time).collect();
    if times.is_empty() {
        Vec::new()
    } else if times.iter().any(|time| time.statistic.has_interval()) {
        timing::caveats(groups)
    } else {
        timing::caveats_without_intervals(groups)
    }
}

fn of_statistic(formula: &Formula) -> Option<String> {
    let is_time = formula.measure.as_ref().is_some_and(Measure::is_time);
    match formula.statistic {
        Statistic::MeanSpread => Some("± gives the standard deviation over runs.".into()),
        Statistic::Geometric if formula.shift() > 0.0 => {
            let unit = formula.unit().map(|unit| format!(" {}", unit.symbol()));
            let (shift, unit) = (shortest(formula.shift()), unit.unwrap_or_default());
            Some(format!("Geometric means are shifted by {shift}{unit}."))
        }
        statistic if statistic.is_record() => {
            Some("Wins, ties and losses count problems, by the median of each side's runs.".into())
        }
        statistic if statistic.has_interval() && !is_time => {
            Some("Intervals are at 95%, with the problems as the sample.".into())
        }
        _ => None,
    }
}

fn of_unsolved(statistic: Statistic, measure: &Measure) -> Option<String> {
    if statistic.is_count() || !measure.is_loss() {
        return None;
    }
    let name = if measure.is_time() {
        "times"
    } else {
        measure.name()
    };
    Some(if !statistic.is_average() {
        "Wherever runs are ranked, unsolved ones rank worst, as ∞.".into()
    } else if measure.is_share_of_range() {
        format!("In a mean or sd of {name}, unsolved runs count as 1.")
    } else if measure.is_error() {
        format!("Unsolved runs have no {name} for a mean or sd.")
    } else {
        format!(
            "In a mean or sd of {name}, unsolved runs count as recorded, unless they failed to run."
        )
    })
}

fn of_measure(formula: &Formula, measure: &Measure) -> Option<String> {
    match measure {
        Measure::Targets(_) => {
            Some("The targets are 30 gaps from 0.63 to 1e-6, five to a factor of ten.".into())
        }
        Measure::Time(_, unit) if formula.unit().is_some() || formula.number.is_some() => {
            Some(format!("Times are in {}.", unit.symbol()))
        }
        _ => None,
    }
}

/// The note for the cells that leave runs out, each given as its place and their number.
pub fn left_out(cells: &[(String, usize)]) -> Option<String> {
    /// The most cells that the note names: those that leave out most.
    const NAMED: usize = 6;
    let mut cells = cells.to_vec();
    cells.sort_by_key(|&(_, runs)| std::cmp::Reverse(runs));
    let named = cells.iter().take(NAMED);
    let mut parts: Vec<String> = named
        .map(|(place, runs)| format!("{runs} in {place}"))
        .collect();
    if cells.len() > NAMED {
        let rest: usize = cells[NAMED..].iter().map(|(_, runs)| runs).sum();
        let others = count(cells.len() - NAMED, "other cell");
        parts.push(format!("{rest} in {others}"));
    }
    let parts = parts.join("; ");
    (!cells.is_empty())
        .then(|| format!("† Runs left out because they are unsolved or have no value: {parts}."))
}

/// A cell's place, as `mean x_error (3, mqcia)`.
pub fn place(formula: &Formula, group: &RunGroup) -> String {
    match group.labels().join(", ") {
        labels if labels.is_empty() => formula.heading.clone(),
        labels => format!("{} ({labels})", formula.heading),
    }
}
