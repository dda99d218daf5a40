//! Two methods, or two settings of one, on the same problems and settings, and the verdict on them.

use rayon::prelude::*;

use super::difference::{Difference, SIGNIFICANT, Subgroup, correct, differences, subgroups};
use super::group::RunGroup;
use super::matching::matched_pair;
use super::outcome::RunOutcome;
use super::stats::{median_of, wilcoxon};

/// On fewer problems than this, a narrow interval may only mean that no hard one was drawn.
const LEAST_FOR_EQUIVALENCE: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Verdict {
    /// This side, 0 or 1, has the smaller gaps.
    Ahead(usize),
    /// The whole interval of the difference lies within the margin.
    Equivalent,
    /// The mean favours one side, and the signed ranks the other.
    Mixed,
    Undecided,
    /// Most runs gave no answer, or the verdict would turn on those that failed.
    Withheld,
}

/// The problems on which the first side's median gap is smaller, the same, and larger.
#[derive(Debug, Clone, Copy)]
pub struct Record {
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// Of Wilcoxon's test.
    pub p: f64,
    pub corrected_p: f64,
    /// The side that the signed ranks lean to.
    leaning: usize,
}

impl Record {
    fn of(differences: &[f64]) -> Self {
        let count = |counts: fn(&&f64) -> bool| differences.iter().filter(counts).count();
        let test = wilcoxon(differences);
        Self {
            wins: count(|&&difference| difference < 0.0),
            ties: count(|&&difference| difference == 0.0),
            losses: count(|&&difference| difference > 0.0),
            p: test.p,
            corrected_p: test.p,
            leaning: usize::from(test.rank_sums[0] < test.rank_sums[1]),
        }
    }

    fn leader(&self) -> Option<usize> {
        (self.corrected_p < SIGNIFICANT).then_some(self.leaning)
    }
}

/// The first group against the second.
#[derive(Clone)]
pub struct Comparison<'a> {
    /// Matched, without the runs that failed and those that they would have matched.
    pub groups: [RunGroup<'a>; 2],
    /// `None` if nothing is left of them.
    pub difference: Option<Difference>,
    pub record: Record,
    pub subgroups: Vec<Subgroup<'a>>,
    /// The runs that are left out because they failed, and because the other side lacks a match.
    pub failures: usize,
    pub unmatched: usize,
    pub margin: f64,
    /// The mean difference if the runs that failed were to rank worst.
    with_failures: f64,
    /// Whether most of the attempted runs are left, and on most problems one side has an answer.
    has_enough_answers: bool,
}

impl<'a> Comparison<'a> {
    fn new(pair: &[RunGroup<'a>; 2], margin: f64) -> Self {
        let given = pair.each_ref().map(RunGroup::scored);
        let attempted = matched_pair(&given);
        let groups = matched_pair(&attempted.each_ref().map(RunGroup::results));
        let runs = |pair: &[RunGroup; 2]| pair[0].run_count() + pair[1].run_count();

        let [first, second] = median_gaps(&groups);
        let is_answered = |(a, b): &(&f64, &f64)| a.is_finite() || b.is_finite();
        let answered = first.iter().zip(&second).filter(is_answered).count();
        let problems = attempted[0].problem_count();
        let failed_weight = |group: &RunGroup| -> f64 {
            let failed = group.weighted_runs().filter(|(run, _)| run.is_failure());
            failed.map(|(_, weight)| weight).sum()
        };
        let failed = failed_weight(&attempted[0]).max(failed_weight(&attempted[1]));
        Self {
            difference: Difference::of(&groups),
            record: Record::of(&differences(&first, &second)),
            subgroups: subgroups(&groups),
            failures: runs(&attempted) - runs(&attempted.each_ref().map(RunGroup::results)),
            unmatched: runs(&given) - runs(&attempted),
            margin,
            with_failures: Difference::of(&attempted).map_or(0.0, |all| all.mean.value),
            has_enough_answers: 2 * answered >= problems && 2.0 * failed <= problems as f64,
            groups,
        }
    }

    /// For each problem, the first side's median gap less the second's.
    pub fn median_differences(&self) -> Vec<f64> {
        let [first, second] = median_gaps(&self.groups);
        differences(&first, &second)
    }

    /// Failures can take a verdict away, since leaving them out may flatter a side, but never give
    /// one.
    pub fn verdict(&self) -> Verdict {
        let Some(difference) = self.difference.filter(|_| self.has_enough_answers) else {
            return Verdict::Withheld;
        };
        let is_small = |value: f64| value.abs() <= self.margin;
        let interval = difference.mean.interval;
        if difference.problems >= LEAST_FOR_EQUIVALENCE
            && interval.is_some_and(|ends| ends.into_iter().all(is_small))
        {
            return if is_small(self.with_failures) {
                Verdict::Equivalent
            } else {
                Verdict::Withheld
            };
        }
        match difference.leader() {
            None => Verdict::Undecided,
            Some(_) if self.with_failures * difference.mean.value <= 0.0 => Verdict::Withheld,
            Some(side) if self.record.leader() == Some(1 - side) => Verdict::Mixed,
            Some(side) => Verdict::Ahead(side),
        }
    }

    /// The side that the signed ranks favour, unless the mean or the failures speak against that.
    pub fn favoured_by_ranks(&self) -> Option<usize> {
        let side = self.record.leader()?;
        let is_contradicted = self.difference?.leader() == Some(1 - side);
        (!is_contradicted && self.verdict() != Verdict::Withheld).then_some(side)
    }

    /// Where the verdict significantly fails: the other side is ahead, or, if neither is ahead on
    /// the whole, one is by more than the margin.
    pub fn exceptions(&self) -> Vec<&Subgroup<'a>> {
        let verdict = self.verdict();
        let is_exception = |part: &&Subgroup| match (verdict, part.difference.leader()) {
            (Verdict::Withheld, _) | (_, None) => false,
            (Verdict::Ahead(side), Some(leader)) => leader != side,
            _ => part.difference.mean.value.abs() > self.margin,
        };
        self.subgroups.iter().filter(is_exception).collect()
    }

    /// The last value of a side's key, which is what the two differ in.
    pub fn name(&self, side: usize) -> &'a str {
        self.groups[side].labels().pop().unwrap_or_default()
    }
}

fn median_gaps(pair: &[RunGroup; 2]) -> [Vec<f64>; 2] {
    pair.each_ref()
        .map(|group| group.by_problem(RunOutcome::gap, median_of))
}

/// Compares each pair, and corrects the p-values for their number.
pub fn compare<'a>(pairs: &[[RunGroup<'a>; 2]], margin: f64) -> Vec<Comparison<'a>> {
    let mut all: Vec<Comparison> = pairs
        .par_iter()
        .map(|pair| Comparison::new(pair, margin))
        .collect();
    let (mut of_means, mut of_ranks) = (Vec::new(), Vec::new());
    for comparison in &mut all {
        if let Some(difference) = &mut comparison.difference {
            of_means.push(&mut difference.p);
            of_ranks.push(&mut comparison.record.corrected_p);
        }
    }
    correct(of_means);
    correct(of_ranks);
    all
}
