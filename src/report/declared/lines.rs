//! The groups of runs on which a declaration's formulas are evaluated: all matched with one another,
//! or each with its baseline.

use std::collections::BTreeSet;

use super::contrast;
use super::evaluator::Evaluator;
use super::formula::Formula;
use super::notes;
use super::scope::Scope;
use crate::base::error::Result;
use crate::report::baseline::Baseline;
use crate::report::data::ReportData;
use crate::report::factor::heading;
use crate::report::group::RunGroup;
use crate::report::matching::matched_pair;
use crate::report::pool::{self, Pool};
use crate::report::table::Summary;

pub struct Lines<'a> {
    data: &'a ReportData,
    /// In the order of their keys.
    pub groups: Vec<RunGroup<'a>>,
    /// One for each group, or none.
    baselines: Vec<RunGroup<'a>>,
    /// Whether all groups of one kind of problem are matched with one another, or lose no run in
    /// being matched with their baselines.
    pub is_comparable: bool,
    /// In words.
    pub baseline: Option<String>,
    /// What the scope leaves out.
    scope_notes: Vec<String>,
    /// Where matching fell short.
    shortfalls: Vec<String>,
}

impl<'a> Lines<'a> {
    /// Groups `runs`, which are of `scope`, by `keys`.
    pub fn of(scope: &Scope, runs: &RunGroup<'a>, keys: &[&'a str]) -> Result<Self> {
        let mut lines = Self {
            data: runs.data,
            groups: Vec::new(),
            baselines: Vec::new(),
            is_comparable: false,
            baseline: None,
            scope_notes: scope.notes().collect(),
            shortfalls: Vec::new(),
        };
        if let Some(baseline) = &scope.against {
            let compared = scope.compared(runs.data, keys)?;
            lines.add_pairs(&scope.pairs(runs, keys)?);
            lines.note_non_users(runs, compared);
            lines.is_comparable = lines.shortfalls.is_empty();
            lines.baseline = Some(describe(baseline, compared, &lines.baselines));
        } else {
            let pool = Pool::of(runs, keys);
            lines.is_comparable = pool.is_comparable();
            lines.shortfalls = pool.shortfalls();
            lines.groups = pool.groups;
        }
        Ok(lines)
    }

    fn add_pairs(&mut self, pairs: &[[RunGroup<'a>; 2]]) {
        let mut unmatched = 0;
        for pair in pairs {
            let [own, baseline] = matched_pair(pair);
            unmatched += pair[0].run_count() - own.run_count();
            if !own.members.is_empty() {
                self.groups.push(own);
                self.baselines.push(baseline);
            }
        }
        if unmatched > 0 {
            self.shortfalls.push(format!(
                "Runs left out because the baseline has none to match them: {unmatched}."
            ));
        }
    }

    /// A method may use a setting only at times, as `qcia` uses `levels` only to draw a design.
    fn note_non_users(&mut self, runs: &RunGroup, compared: &str) {
        let users = runs
            .having(compared, |value| !value.is_empty())
            .values("method");
        let mut methods = runs.having(compared, str::is_empty).values("method");
        methods.retain(|method| users.contains(method));
        if !methods.is_empty() {
            self.shortfalls.push(format!(
                "The runs of {} that do not use {} are left out, so those lines pool fewer settings than the rest, and are not comparable with them.",
                methods.join(" and "),
                heading(compared)
            ));
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&RunGroup) -> bool) {
        let mut stays = self.groups.iter().map(&keep);
        self.baselines.retain(|_| stays.next() == Some(true));
        self.groups.retain(keep);
    }

    /// The value of each formula for the group in this `place`.
    pub fn evaluate(&self, place: usize, formulas: &[Formula]) -> Vec<Summary> {
        let group = &self.groups[place];
        let mut evaluator = Evaluator::new(group);
        let evaluate = |formula: &Formula| match self.baselines.get(place) {
            Some(baseline) if formula.statistic.is_contrast() => {
                contrast::evaluate(formula, [group, baseline])
            }
            _ => evaluator.evaluate(formula),
        };
        formulas.iter().map(evaluate).collect()
    }

    /// First how the `formulas` were computed, after the author's `note`; and then each caveat.
    /// `partial` holds the places that leave runs out, with the number of those.
    pub fn notes(
        &self,
        note: Option<&String>,
        formulas: &[Formula],
        partial: &[(String, usize)],
    ) -> Vec<String> {
        let sides = [&self.groups[..], &self.baselines].concat();
        let mut explanation = Vec::from_iter(note.cloned());
        explanation.extend(self.baseline.clone());
        explanation.extend_from_slice(&self.scope_notes);
        explanation.push(notes::explanation(formulas, &sides));
        let mut all = vec![explanation.join(" ")];
        all.extend(notes::of_times(formulas, &sides));
        all.extend(notes::left_out(partial));
        if !partial.is_empty() && self.baseline.is_some() {
            all.push("In a comparison, all runs on their problems go with them.".into());
        }
        all.extend_from_slice(&self.shortfalls);
        all.extend(pool::notes(self.data, &Vec::from_iter(&sides)));
        all
    }
}

fn describe(baseline: &Baseline, compared: &str, baselines: &[RunGroup]) -> String {
    let factor = heading(compared);
    let values = BTreeSet::from_iter(baselines.iter().map(|runs| runs.label(compared)));
    match (baseline, &Vec::from_iter(values)[..]) {
        (_, [only]) => format!("The baseline is {factor} = {only}."),
        (Baseline::Given(value), _) => format!("The baseline is {value}."),
        (Baseline::Previous, _) => format!("The baseline is the previous value of {factor}."),
        _ => format!("The baseline is the first value of {factor} that each line has."),
    }
}
