//! The value of a formula for a group of runs.

use super::formula::{Formula, Statistic};
use super::measure::Measure;
use crate::report::accuracy::median_gap;
use crate::report::group::RunGroup;
use crate::report::outcome::RunOutcome;
use crate::report::stats::{
    Estimate, Mean, Sample, shifted_geometric_mean, standard_deviation, totals,
};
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
        match (formula.statistic, &formula.measure) {
            (Statistic::Problems, _) => counted(runs.problem_count()),
            (Statistic::Unsolved, _) => {
                counted(runs.runs().filter(|run| run.is_unsolved()).count())
            }
            (_, None) => counted(runs.run_count()),
            (Statistic::Runs, Some(measure)) => counted(runs.run_count() - lacking(runs, measure)),
            (statistic, Some(measure)) if statistic.is_average() => average(runs, formula, measure),
            (_, Some(measure)) => {
                let left_out = lacking(runs, measure);
                let has_values = left_out < runs.run_count();
                let estimate = has_values.then(|| self.order_statistic(formula, measure));
                Summary {
                    left_out,
                    ..Summary::of(estimate.flatten())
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
            Statistic::MedianInterval if measure.is_whole_time() => {
                in_unit(timing::median_time(&runs), measure)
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

/// The runs that have no rank by `measure`. If no answer has a value, that is all of them, since the
/// unsolved ones alone would give ∞.
fn lacking(runs: &RunGroup, measure: &Measure) -> usize {
    // Every run has these, and most cells of a report are of gaps.
    if matches!(measure, Measure::Gap(_) | Measure::Time(..)) {
        return 0;
    }
    let is_recorded = |run: &RunOutcome| measure.recorded(runs.data, run).is_some();
    if runs.runs().any(|run| run.feasible) && !runs.runs().any(is_recorded) {
        return runs.run_count();
    }
    let is_unranked = |run: &&RunOutcome| measure.ranked(runs.data, run).is_none();
    runs.runs().filter(is_unranked).count()
}

pub fn exactly(value: f64) -> Estimate {
    let interval = None;
    Estimate { value, interval }
}

pub fn counted(count: usize) -> Summary {
    Summary::of(Some(exactly(count as f64)))
}

fn in_unit(microseconds: Option<Estimate>, measure: &Measure) -> Option<Estimate> {
    let each = timing::MICROSECONDS / measure.unit()?.per_second();
    let Estimate { value, interval } = microseconds?;
    Some(Estimate {
        value: value / each,
        interval: interval.map(|ends| ends.map(|end| end / each)),
    })
}

fn share(sample: &Sample, statistic: Statistic, limit: f64) -> Option<Estimate> {
    if statistic.has_interval() {
        sample.share(limit)
    } else {
        sample.share_within(limit).map(exactly)
    }
}

fn average(runs: &RunGroup, formula: &Formula, measure: &Measure) -> Summary {
    let value = |run: &_| measure.averaged(runs.data, run);
    let mut mean = Mean::of_ratio(&runs.by_problem(value, totals)).map(|mean| mean.estimate());
    if measure.is_share_of_range() || matches!(measure, Measure::Targets(_)) {
        mean = mean.map(|mean| mean.within(0.0, 1.0));
    } else if measure.is_loss() {
        mean = mean.map(|mean| mean.within(0.0, f64::INFINITY));
    }
    let values = || {
        let weighted = runs.weighted_runs();
        weighted.filter_map(|(run, weight)| Some((value(run)?, weight)))
    };
    let spread = || standard_deviation(values(), mean?.value);
    let plain = mean.map(|mean| exactly(mean.value));
    let (estimate, spread) = match formula.statistic {
        Statistic::MeanInterval if measure.is_whole_time() => {
            (in_unit(timing::mean_time(&runs.results()), measure), None)
        }
        Statistic::Geometric => {
            let mean = shifted_geometric_mean(values(), formula.shift());
            (mean.map(exactly), None)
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
