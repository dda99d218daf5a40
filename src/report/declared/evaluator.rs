//! The value of a formula for a group of runs.

use super::formula::{Formula, Statistic};
use super::measure::Measure;
use crate::report::accuracy::median_gap;
use crate::report::group::RunGroup;
use crate::report::stats::{Estimate, Mean, Sample, standard_deviation, totals};
use crate::report::table::Summary;
use crate::report::timing;

/// Evaluates formulas on one group, sorting each measure's values only once.
pub struct Evaluator<'a> {
    all: &'a RunGroup<'a>,
    scored: RunGroup<'a>,
    samples: Vec<(Measure, Sample)>,
}

impl<'a> Evaluator<'a> {
    pub fn new(all: &'a RunGroup<'a>) -> Self {
        Self {
            all,
            scored: all.scored(),
            samples: Vec::new(),
        }
    }

    fn runs_for(&self, measure: Option<&Measure>) -> &RunGroup<'a> {
        if measure.is_some_and(Measure::needs_optimum) {
            &self.scored
        } else {
            self.all
        }
    }

    pub fn evaluate(&mut self, formula: &Formula) -> Summary {
        let runs = self.runs_for(formula.measure.as_ref());
        let count = |count: usize| Summary::of(Some(exactly(count as f64)));
        match (formula.statistic, &formula.measure) {
            (Statistic::Problems, _) => count(runs.problem_count()),
            (Statistic::Unsolved, _) => count(runs.runs().filter(|run| run.is_unsolved()).count()),
            (Statistic::Runs, _) | (_, None) => count(runs.run_count()),
            (statistic, Some(measure)) if statistic.is_average() => {
                average(runs, statistic, measure)
            }
            (_, Some(measure)) => {
                let is_missing = |run: &&_| measure.ranked(runs.data, run).is_none();
                // Every scored run has a gap, and most cells of a report are of gaps.
                let left_out = match measure {
                    Measure::Gap(_) => 0,
                    _ => runs.runs().filter(is_missing).count(),
                };
                Summary {
                    left_out,
                    ..Summary::of(self.order_statistic(formula, measure))
                }
            }
        }
    }

    fn order_statistic(&mut self, formula: &Formula, measure: &Measure) -> Option<Estimate> {
        let runs = self.runs_for(Some(measure)).clone();
        let value = |run: &_| measure.ranked(runs.data, run);
        if formula.statistic.is_share() && formula.number.is_none() {
            let unset = runs.sample(|run| Some(1.0 - value(run)?));
            return share(&unset, formula.statistic, 0.0);
        }
        if self.samples.iter().all(|(known, _)| known != measure) {
            self.samples.push((measure.clone(), runs.sample(value)));
        }
        let (_, sample) = self.samples.iter().find(|(known, _)| known == measure)?;
        match formula.statistic {
            Statistic::MedianInterval if *measure == Measure::Gap(None) => {
                median_gap(&runs, sample)
            }
            Statistic::MedianInterval if *measure == Measure::Time => {
                timing::median_time(&runs).map(in_seconds)
            }
            Statistic::MedianInterval => sample.median(),
            Statistic::Median => sample.median_value().map(exactly),
            Statistic::Least => sample.quantile(0.0).map(exactly),
            Statistic::Most => sample.quantile(1.0).map(exactly),
            Statistic::Quantile => sample.quantile(formula.number?).map(exactly),
            statistic => share(sample, statistic, formula.number?),
        }
    }
}

fn exactly(value: f64) -> Estimate {
    let interval = None;
    Estimate { value, interval }
}

fn in_seconds(microseconds: Estimate) -> Estimate {
    let seconds = |time: f64| time / timing::MICROSECONDS;
    Estimate {
        value: seconds(microseconds.value),
        interval: microseconds.interval.map(|ends| ends.map(seconds)),
    }
}

fn share(sample: &Sample, statistic: Statistic, limit: f64) -> Option<Estimate> {
    if statistic.has_interval() {
        sample.share(limit)
    } else {
        sample.share_within(limit).map(exactly)
    }
}

fn average(runs: &RunGroup, statistic: Statistic, measure: &Measure) -> Summary {
    let value = |run: &_| measure.averaged(runs.data, run);
    let mut mean = Mean::of_ratio(&runs.by_problem(value, totals)).map(|mean| mean.estimate());
    if measure.is_share_of_range() || matches!(measure, Measure::Targets(_)) {
        mean = mean.map(|mean| mean.within(0.0, 1.0));
    } else if measure.is_loss() {
        mean = mean.map(|mean| mean.within(0.0, f64::INFINITY));
    }
    let spread = || {
        let weighted = runs.weighted_runs();
        let values = weighted.filter_map(|(run, weight)| Some((value(run)?, weight)));
        standard_deviation(values, mean?.value)
    };
    let plain = mean.map(|mean| exactly(mean.value));
    let (estimate, spread) = match statistic {
        Statistic::MeanInterval if *measure == Measure::Time => {
            (timing::mean_time(&runs.results()).map(in_seconds), None)
        }
        Statistic::MeanInterval => (mean, None),
        Statistic::MeanSpread => (plain, spread()),
        Statistic::Spread => (spread().map(exactly), None),
        _ => (plain, None),
    };
    Summary {
        spread,
        left_out: runs.runs().filter(|run| value(run).is_none()).count(),
        ..Summary::of(estimate)
    }
}
