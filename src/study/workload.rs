//! The runs that a plan calls for: all that belong to it, less those that would be the same run
//! or have no design.
//!
//! `auto` uses `points` only where it falls back on a walk, which depends on the problem. So where
//! a study sweeps `points` under `auto`, each problem's lattice is tried beforehand. So are its
//! candidates under `design = "all"`, for which a plan holds as many repeats as there may be designs.

use std::collections::HashSet;

use super::configuration::Configuration;
use super::plan::{Plan, PlannedProblem};
use super::shard::Shard;
use crate::base::guard::lock;
use crate::methods::{Options, RunStage, Source};
use crate::problem::Rewrite;
use crate::results::RunId;
use crate::runs::{Budget, Rehearsal, auto_may_walk};

pub struct Workload<'a> {
    plan: &'a Plan,
    /// Whether two configurations are the same run on a lattice.
    has_twins: bool,
}

impl<'a> Workload<'a> {
    pub fn of(plan: &'a Plan) -> Self {
        let mut seen = HashSet::new();
        let mut keys = plan
            .configurations
            .iter()
            .filter_map(|each| each.key_on_lattice);
        Self {
            plan,
            has_twins: keys.any(|key| !seen.insert(key)),
        }
    }

    /// The runs that `problem` still needs, and the number of its runs that are stored. Of twins,
    /// any one that is stored will do.
    pub fn due(
        &self,
        problem: &PlannedProblem,
        is_stored: impl Fn(RunId) -> bool,
    ) -> (Vec<&'a Configuration>, u64) {
        let all = self.plan.configurations.iter();
        let (stored, mut due): (Vec<_>, Vec<_>) = all.partition(|each| is_stored(problem.id(each)));
        if self.has_twins && !due.is_empty() && !self.may_walk(problem) {
            let mut covered: HashSet<u64> = stored
                .iter()
                .filter_map(|each| each.key_on_lattice)
                .collect();
            // Only the problem as it stands was tried, and a rewritten one may yet take a walk.
            due.retain(|each| {
                each.options.rewrite != Rewrite::None
                    || each.key_on_lattice.is_none_or(|key| covered.insert(key))
            });
        }
        if due.iter().any(|each| each.options.design == Source::All) {
            self.keep_real_designs(problem, &mut due);
        }
        (due, stored.len() as u64)
    }

    fn keep_real_designs(&self, problem: &PlannedProblem, due: &mut Vec<&Configuration>) {
        let Plan { base, inputs, .. } = self.plan;
        let (model, budget) = (problem.load(base.seed, inputs), Budget::new(base.memory));
        let model = model.as_ref().ok();
        let mut rehearsal =
            model.map(|model| Rehearsal::new(&model.problem, &problem.name, &budget));
        let mut known: Vec<(Options, Vec<u32>)> = Vec::new();
        due.retain(
            |Configuration {
                 method, options, ..
             }| {
                if options.design != Source::All {
                    return true;
                }
                let Some(rehearsal) = &mut rehearsal else {
                    return options.repeat == 0;
                };
                let mut key = options.up_to(RunStage::Design);
                key.repeat = 0;
                let place = known.iter().position(|(other, _)| *other == key);
                let place = place.unwrap_or_else(|| {
                    known.push((key, rehearsal.designs(method.method.uses(), options)));
                    known.len() - 1
                });
                known[place].1.binary_search(&options.repeat).is_ok()
            },
        );
    }

    /// The runs of `shard` that are stored, and all of them.
    pub fn count(&self, shard: Shard, is_stored: impl Fn(RunId) -> bool) -> (u64, u64) {
        let (mut done, mut runs) = (0, 0);
        for problem in self.plan.problems(shard) {
            let (due, stored) = self.due(&problem, &is_stored);
            done += stored;
            runs += stored + due.len() as u64;
        }
        (done, runs)
    }

    /// The plan's warnings. A shard alone cannot tell that no problem takes a walk.
    pub fn warnings(&self, shard: Shard) -> Vec<String> {
        let Plan {
            warnings,
            warnings_without_walks,
            ..
        } = self.plan;
        let mut all = warnings.clone();
        if !warnings_without_walks.is_empty()
            && shard == Shard::WHOLE
            && !self
                .plan
                .problems(shard)
                .any(|problem| self.may_walk(&problem))
        {
            all.extend_from_slice(warnings_without_walks);
        }
        all
    }

    fn may_walk(&self, problem: &PlannedProblem) -> bool {
        let Plan {
            walks,
            base,
            inputs,
            ..
        } = self.plan;
        if let Some(&known) = lock(walks).get(&problem.place) {
            return known;
        }
        let model = problem.load(base.seed, inputs);
        let may_walk = model.is_ok_and(|model| auto_may_walk(&model.problem, base.time_limit));
        lock(walks).insert(problem.place, may_walk);
        may_walk
    }
}
