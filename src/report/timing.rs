//! Times and their ratios, with intervals that cover the machine as well as the problems.
//!
//! A round is one pass over the whole study, so a slow spell of the machine moves all of a round's
//! times together, however many problems there are. Each statistic is therefore computed once for
//! each round, and its spread over the rounds widens its interval over the problems.

use super::group::RunGroup;
use super::outcome::RunOutcome;
use super::stats::{Estimate, Mean, Sample, mean_of, median_of, totals};
use crate::methods::external::SolverName;
use crate::status::Status;

pub const MICROSECONDS: f64 = 1e6;

/// One round of a careful timing, or `None` for the times that the rows give as their own.
pub type Round = Option<usize>;

/// The rounds that all runs have, but for those that are not worth timing again.
fn round_count<'a>(groups: impl IntoIterator<Item = &'a RunGroup<'a>>) -> usize {
    let is_timed = |run: &&RunOutcome| {
        run.rounds > 0 || (run.has_point && run.cause.is_none() && run.status != Status::TimeLimit)
    };
    let least = |group: &RunGroup| {
        let rounds = group.runs().filter(is_timed).map(|run| run.rounds);
        rounds.min().unwrap_or(0)
    };
    groups.into_iter().map(least).min().unwrap_or(0).into()
}

/// `estimate` with the variation of `in_round` added, or with no interval if there are no rounds.
fn across_rounds(
    groups: &[&RunGroup],
    estimate: impl FnOnce() -> Option<Estimate>,
    in_round: impl Fn(Round) -> Option<f64>,
) -> Option<Estimate> {
    let rounds = 0..round_count(groups.iter().copied());
    let rounds: Vec<f64> = rounds.filter_map(|round| in_round(Some(round))).collect();
    if rounds.is_empty() {
        let (value, interval) = (in_round(None)?, None);
        return Some(Estimate { value, interval });
    }
    Some(estimate()?.across_rounds(&rounds))
}

/// The times in microseconds, with unsolved runs as ∞.
pub fn times(group: &RunGroup, round: Round) -> Sample {
    group.sample(|run| Some(run.or_worst(MICROSECONDS * group.data.time(run, round))))
}

pub fn median_time(group: &RunGroup) -> Option<Estimate> {
    let estimate = || times(group, None).median();
    across_rounds(&[group], estimate, |round| {
        times(group, round).median_value()
    })
}

/// The arithmetic mean in microseconds, with each run at the time that it took.
pub fn mean_time(group: &RunGroup) -> Option<Estimate> {
    let mean = |round| {
        let time = |run: &RunOutcome| Some(MICROSECONDS * group.data.time(run, round));
        Mean::of_ratio(&group.by_problem(time, totals))
    };
    let estimate = || Some(mean(None)?.positive_estimate());
    across_rounds(&[group], estimate, |round| Some(mean(round)?.value))
}

/// For each problem of a matched pair, the first side's median time over the second's.
pub fn ratios(pair: &[RunGroup; 2], round: Round) -> Vec<f64> {
    let [first, second] = pair.each_ref().map(|group| {
        let time = |run: &RunOutcome| Some(run.or_worst(group.data.time(run, round)));
        group.by_problem(time, median_of)
    });
    let ratio = |(a, b): (f64, f64)| if a == b { 1.0 } else { a / b };
    first.into_iter().zip(second).map(ratio).collect()
}

pub fn median_ratio(pair: &[RunGroup; 2]) -> Option<Estimate> {
    let sample = |round| Sample::of_problems(&ratios(pair, round));
    let estimate = || sample(None).median();
    across_rounds(&pair.each_ref(), estimate, |round| {
        sample(round).median_value()
    })
}

/// The first side's mean time over the second's, for a matched pair.
pub fn ratio_of_means(pair: &[RunGroup; 2]) -> Option<Estimate> {
    let ratio = |round| {
        let [first, second] = pair
            .each_ref()
            .map(|group| group.by_problem(|run| Some(group.data.time(run, round)), mean_of));
        let units: Vec<[f64; 2]> = first.into_iter().zip(second).map(Into::into).collect();
        Mean::of_ratio(&units)
    };
    let estimate = || Some(ratio(None)?.positive_estimate());
    across_rounds(&pair.each_ref(), estimate, |round| {
        Some(ratio(round)?.value)
    })
}

/// How the times of these groups were taken, and what they include.
pub fn caveats(groups: &[RunGroup]) -> Vec<String> {
    let Some(first) = groups.first() else {
        return Vec::new();
    };
    let counts: Vec<usize> = groups.iter().map(|group| round_count([group])).collect();
    let careful = counts.iter().filter(|&&count| count > 1);
    let mut caveats = vec![match careful.clone().min() {
        None => "Times are single shots, which vary from one run of the study to the next, so they have no interval.".into(),
        Some(_) if careful.count() < counts.len() => "Some times are single shots, and have no interval.".into(),
        Some(rounds) => format!("Each time is the median of {rounds} rounds, and intervals include the variation between rounds."),
    }];
    let names = SolverName::ALL.iter().map(|solver| solver.name());
    let installed: Vec<&str> = names
        .filter(|name| groups.iter().any(|group| group.label("method") == *name))
        .collect();
    if !installed.is_empty() {
        caveats.push(format!(
            "A solver's own clock gives the times of {}; below its resolution they are only upper bounds.",
            installed.join(" and ")
        ));
    }
    let mut started: Vec<&str> = first.data.started_anew.iter().map(String::as_str).collect();
    started.retain(|name| groups.iter().any(|group| group.label("method") == *name));
    if !started.is_empty() {
        caveats.push(format!(
            "The times of {} include the start-up of a process for each run.",
            started.join(" and ")
        ));
    }
    caveats
}

/// As [`caveats`], for times that are given without intervals.
pub fn caveats_without_intervals(groups: &[RunGroup]) -> Vec<String> {
    let mut all = caveats(groups);
    if let Some(first) = all.first_mut() {
        *first = match round_count(groups) {
            0 | 1 => {
                "Times are single shots, which vary from one run of the study to the next.".into()
            }
            rounds => format!("Each time is the median of {rounds} rounds."),
        };
    }
    all
}
