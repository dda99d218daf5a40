//! Sets of weighted runs: choosing them, splitting them, and taking their values.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::data::{Block, GroupIdentity, METHOD, ReportData, Slot};
use super::factor::{Code, EMPTY, FactorKind, heading};
use super::outcome::RunOutcome;
use super::stats::{Observation, Sample};

/// A slot of a block, with the weight of each of its runs.
#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub block: u32,
    pub slot: u32,
    /// 1 until the group is matched; then a problem's weights sum to 1.
    pub weight: f64,
}

/// The runs that agree in some factors.
#[derive(Clone)]
pub struct RunGroup<'a> {
    pub data: &'a ReportData,
    /// Those factors, with their values.
    pub key: Vec<(usize, Code)>,
    /// In the order of their blocks.
    pub members: Vec<Member>,
}

impl<'a> RunGroup<'a> {
    pub fn all(data: &'a ReportData) -> Self {
        let mut members = Vec::new();
        for (block, Block { shape, .. }) in (0..).zip(&data.blocks) {
            for slot in 0..shape.slots.len() as u32 {
                let weight = 1.0;
                members.push(Member {
                    block,
                    slot,
                    weight,
                });
            }
        }
        let key = Vec::new();
        Self { data, key, members }
    }

    pub fn with_members(&self, members: Vec<Member>) -> Self {
        Self {
            data: self.data,
            key: self.key.clone(),
            members,
        }
    }

    pub fn block(&self, member: &Member) -> &'a Block {
        &self.data.blocks[member.block as usize]
    }

    pub fn slot(&self, member: &Member) -> Slot {
        self.block(member).shape.slots[member.slot as usize]
    }

    /// The members of each block in turn.
    pub fn by_block(&self) -> impl Iterator<Item = &[Member]> {
        self.members.chunk_by(|a, b| a.block == b.block)
    }

    fn code(&self, member: &Member, factor: usize) -> Code {
        self.data.factors[factor].code(self.slot(member).stratum)
    }

    pub fn identity(&self) -> GroupIdentity {
        let bits = |member: &Member| (member.block, member.slot, member.weight.to_bits());
        self.members.iter().map(bits).collect()
    }

    /// Puts the key into the order of these columns.
    pub fn order_key(&mut self, columns: &[&str]) {
        let data = self.data;
        let place = |factor: usize| columns.iter().position(|name| data.factor(name) == factor);
        self.key.sort_by_key(|&(factor, _)| place(factor));
    }

    /// The values of the key.
    pub fn labels(&self) -> Vec<&'a str> {
        let label = |&(factor, code): &(usize, Code)| self.data.factors[factor].value(code);
        self.key.iter().map(label).collect()
    }

    /// The key's value in `column`; empty if it has none.
    pub fn label(&self, column: &str) -> &'a str {
        let wanted = self.data.factor(column);
        let entry = self.key.iter().find(|&&(factor, _)| factor == wanted);
        entry.map_or("", |&(_, code)| self.data.factors[wanted].value(code))
    }

    /// The key but for the method, as `levels = 5, design = random`.
    pub fn conditions(&self) -> String {
        let mut conditions = Vec::new();
        for &(place, code) in &self.key {
            if place != METHOD && code != EMPTY {
                let factor = &self.data.factors[place];
                let (name, value) = (heading(&factor.name), factor.value(code));
                conditions.push(format!("{name} = {value}"));
            }
        }
        conditions.join(", ")
    }

    fn keeping(&self, keep: impl Fn(&Member) -> bool) -> Self {
        self.with_members(self.members.iter().copied().filter(keep).collect())
    }

    /// The runs whose value in `column` passes `keep`.
    pub fn having(&self, column: &str, keep: impl Fn(&str) -> bool) -> Self {
        let factor = &self.data.factors[self.data.factor(column)];
        self.keeping(|member| keep(factor.label(self.slot(member).stratum)))
    }

    /// Without the runs that crashed or could not start.
    pub fn results(&self) -> Self {
        self.keeping(|member| !self.slot(member).is_failure)
    }

    /// The runs on problems that have a verified optimum.
    pub fn scored(&self) -> Self {
        self.keeping(|member| self.block(member).shape.is_scored)
    }

    /// The runs on one of the two halves of the problems.
    pub fn half(&self, is_held_out: bool) -> Self {
        self.keeping(|member| self.block(member).shape.is_held_out == is_held_out)
    }

    /// The runs that have a value in `column`. If it is a setting, a method that uses it at times
    /// also keeps its other runs, wherever they match a run that does use it.
    pub fn using(&self, column: &str) -> Self {
        let place = self.data.factor(column);
        let factor = &self.data.factors[place];
        let users = self.keeping(|member| self.code(member, place) != EMPTY);
        if factor.kind != FactorKind::Setting {
            return users;
        }
        let methods = users.codes(METHOD);
        self.keeping(|member| {
            let own = self.slot(member).stratum;
            let is_match = |other: &Slot| {
                factor.code(other.stratum) != EMPTY
                    && self.data.are_compatible([own, other.stratum])
            };
            factor.code(own) != EMPTY
                || (methods.contains(&self.code(member, METHOD))
                    && self.block(member).shape.slots.iter().any(is_match))
        })
    }

    /// The codes of a factor that occur, but for the empty one.
    pub fn codes(&self, factor: usize) -> BTreeSet<Code> {
        let codes = self.members.iter().map(|member| self.code(member, factor));
        codes.filter(|&code| code != EMPTY).collect()
    }

    /// The values of `column` that occur.
    pub fn values(&self, column: &str) -> Vec<&'a str> {
        let factor = self.data.factor(column);
        let value = |code| self.data.factors[factor].value(code);
        self.codes(factor).into_iter().map(value).collect()
    }

    /// Whether `column` has several values on one problem, unlike what `auto` chooses.
    pub fn sweeps(&self, column: &str) -> bool {
        let factor = self.data.factor(column);
        let mut dimensions = self.data.dimensions.iter();
        if dimensions.any(|each| each.factor == factor && each.is_chosen) {
            return false;
        }
        self.by_block()
            .any(|members| self.with_members(members.to_vec()).codes(factor).len() > 1)
    }

    /// Splits by `columns`, adding them to the key. A run that does not use a setting goes with
    /// every value that the setting has on its problem.
    pub fn split(&self, columns: &[&str]) -> Vec<Self> {
        self.split_each(columns, |group, factor| {
            group.parts(factor, &group.codes(factor))
        })
    }

    /// Splits by `columns`, with each run in one part only.
    pub fn partition(&self, columns: &[&str]) -> Vec<Self> {
        self.split_each(columns, |group, factor| {
            group.parts(factor, &BTreeSet::new())
        })
    }

    fn split_each(&self, columns: &[&str], split: fn(&Self, usize) -> Vec<Self>) -> Vec<Self> {
        let mut groups = vec![self.clone()];
        for column in columns {
            let factor = self.data.factor(column);
            groups = groups.iter().flat_map(|each| split(each, factor)).collect();
        }
        groups
    }

    /// One part for each value of `factor`. If that is a setting, a run that does not use it stands
    /// for those of `wanted` that its problem has.
    pub fn parts(&self, factor: usize, wanted: &BTreeSet<Code>) -> Vec<Self> {
        let values = &self.data.factors[factor];
        let mut parts: BTreeMap<Code, Vec<Member>> = BTreeMap::new();
        for members in self.by_block() {
            let mut stood_for = BTreeSet::new();
            if values.kind == FactorKind::Setting {
                let slots = &self.block(&members[0]).shape.slots;
                let codes = slots.iter().map(|slot| values.code(slot.stratum));
                stood_for.extend(codes.filter(|code| wanted.contains(code)));
            }
            for member in members {
                let code = self.code(member, factor);
                if code != EMPTY || stood_for.is_empty() {
                    parts.entry(code).or_default().push(*member);
                    continue;
                }
                for &code in &stood_for {
                    parts.entry(code).or_default().push(*member);
                }
            }
        }
        let part = |(code, members)| {
            let mut part = self.with_members(members);
            part.key.push((factor, code));
            part
        };
        parts.into_iter().map(part).collect()
    }

    pub fn run_count(&self) -> usize {
        let count = |member| self.block(member).starts.len();
        self.members.iter().map(count).sum()
    }

    /// How many runs of `groups` count, each once, although one that stands for several values is
    /// in several groups.
    pub fn distinct_runs(groups: &[Self], counts: impl Fn(&RunOutcome) -> bool) -> usize {
        let mut seen = HashSet::new();
        let mut count = 0;
        for group in groups {
            for member in &group.members {
                if seen.insert((member.block, member.slot)) {
                    let starts = group.block(member).starts.iter();
                    count += starts
                        .filter(|&&start| counts(group.run(start, member)))
                        .count();
                }
            }
        }
        count
    }

    pub fn problem_count(&self) -> usize {
        let count = |members: &[Member]| self.block(&members[0]).starts.len();
        self.by_block().map(count).sum()
    }

    /// Each run, with its weight.
    pub fn weighted_runs(&self) -> impl Iterator<Item = (&'a RunOutcome, f64)> {
        self.members.iter().flat_map(move |member| {
            let starts = self.block(member).starts.iter();
            starts.map(move |start| (self.run(*start, member), member.weight))
        })
    }

    pub fn runs(&self) -> impl Iterator<Item = &'a RunOutcome> {
        self.weighted_runs().map(|(run, _)| run)
    }

    fn run(&self, start: u32, member: &Member) -> &'a RunOutcome {
        &self.data.runs[(start + member.slot) as usize]
    }

    /// The runs for which `measure` has a value.
    pub fn sample(&self, measure: impl Fn(&RunOutcome) -> Option<f64>) -> Sample {
        let mut observations = Vec::with_capacity(self.run_count());
        for (run, weight) in self.weighted_runs() {
            observations.extend(Observation::of(measure(run), weight, run.problem));
        }
        Sample::new(observations)
    }

    /// `reduce` of the values of `measure` on each problem that has some. Groups that were matched
    /// together give their problems in the same order.
    pub fn by_problem<T>(
        &self,
        measure: impl Fn(&RunOutcome) -> Option<f64>,
        reduce: impl Fn(&mut [Observation]) -> T,
    ) -> Vec<T> {
        let mut reduced = Vec::with_capacity(self.problem_count());
        let mut own = Vec::new();
        for members in self.by_block() {
            for &start in &self.block(&members[0]).starts {
                own.clear();
                for member in members {
                    let run = self.run(start, member);
                    own.extend(Observation::of(measure(run), member.weight, run.problem));
                }
                if !own.is_empty() {
                    reduced.push(reduce(&mut own));
                }
            }
        }
        reduced
    }
}
