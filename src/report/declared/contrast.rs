//! The value of a formula that sets a group of runs against its baseline, problem by problem.

use std::cmp::Ordering;

use super::evaluator::{counted, exactly};
use super::formula::{Formula, Statistic};
use super::measure::Measure;
use crate::report::difference::TIE;
use crate::report::group::RunGroup;
use crate::report::matching::matched_pair;
use crate::report::outcome::RunOutcome;
use crate::report::stats::{Estimate, Mean, Observation, Sample, mean_of, median_of};
use crate::report::table::Summary;
use crate::report::timing;

/// The two sides must be matched.
pub fn evaluate(formula: &Formula, sides: [&RunGroup; 2]) -> Summary {
    let Some(measure) = &formula.measure else {
        return Summary::default();
    };
    let mut pair = sides.map(RunGroup::clone);
    if measure.needs_optimum() {
        pair = pair.each_ref().map(RunGroup::scored);
    }
    let (data, statistic) = (pair[0].data, formula.statistic);
    let value = |run: &RunOutcome| {
        if statistic.is_average() {
            measure.averaged(data, run)
        } else {
            measure.ranked(data, run)
        }
    };
    let reduce = if statistic.is_average() {
        mean_of
    } else {
        median_of
    };
    let (mut values, left_out) = by_problem(&pair, value, reduce);
    if measure.is_error() {
        for [own, other] in &mut values {
            if (*own - *other).abs() <= TIE {
                *own = *other;
            }
        }
    }
    Summary {
        left_out,
        ..summarise(statistic, measure, &pair, &values)
    }
}

/// `reduce` of each side's values on each problem, and the number of runs that are left out. A run
/// without a value takes its whole problem out, or the sides would differ in their settings.
fn by_problem(
    pair: &[RunGroup; 2],
    value: impl Fn(&RunOutcome) -> Option<f64>,
    reduce: fn(&mut [Observation]) -> f64,
) -> (Vec<[f64; 2]>, usize) {
    let [own, other] = pair.each_ref().map(|side| {
        side.by_problem(
            |run| Some(value(run).unwrap_or(f64::NAN)),
            |runs| {
                let is_whole = runs.iter().all(|run| !run.value.is_nan());
                (is_whole.then(|| reduce(runs)), runs.len())
            },
        )
    });
    let (mut values, mut left_out) = (Vec::new(), 0);
    for ((own, own_runs), (other, other_runs)) in own.into_iter().zip(other) {
        match own.zip(other) {
            Some(both) => values.push(both.into()),
            None => left_out += own_runs + other_runs,
        }
    }
    (values, left_out)
}

fn summarise(
    statistic: Statistic,
    measure: &Measure,
    pair: &[RunGroup; 2],
    values: &[[f64; 2]],
) -> Summary {
    let count = |wanted: Ordering| {
        let is_wanted = |[own, other]: &&[f64; 2]| own.partial_cmp(other) == Some(wanted);
        counted(values.iter().filter(is_wanted).count())
    };
    let better = match measure.is_less_better() {
        Some(false) => Ordering::Greater,
        _ => Ordering::Less,
    };
    let estimate = match statistic {
        Statistic::Wins => return count(better),
        Statistic::Ties => return count(Ordering::Equal),
        Statistic::Losses => return count(better.reverse()),
        Statistic::MedianRatioInterval if measure.is_whole_time() => timing::median_ratio(pair),
        Statistic::MeanRatioInterval if measure.is_whole_time() => {
            timing::ratio_of_means(&matched_pair(&pair.each_ref().map(RunGroup::results)))
        }
        Statistic::MedianRatio | Statistic::MedianRatioInterval => median_ratio(values),
        Statistic::MeanRatio | Statistic::MeanRatioInterval => {
            Mean::of_ratio(values).map(|mean| mean.positive_estimate())
        }
        _ => mean_difference(values, measure),
    };
    let plain = |estimate: Estimate| exactly(estimate.value);
    Summary::of(if statistic.has_interval() {
        estimate
    } else {
        estimate.map(plain)
    })
}

fn median_ratio(values: &[[f64; 2]]) -> Option<Estimate> {
    let ratio = |&[own, other]: &[f64; 2]| if own == other { 1.0 } else { own / other };
    Sample::of_problems(&Vec::from_iter(values.iter().map(ratio))).median()
}

fn mean_difference(values: &[[f64; 2]], measure: &Measure) -> Option<Estimate> {
    let differences: Vec<f64> = values.iter().map(|[own, other]| own - other).collect();
    let estimate = Mean::of(&differences)?.estimate();
    Some(if measure.is_share_of_range() {
        estimate.within(-1.0, 1.0)
    } else {
        estimate
    })
}
