//! The rows in compact form.
//!
//! Most problems of a study have the same runs, so they are kept in blocks: a block is a table
//! with a line for each problem and a slot for each run. Grouping and matching work on slots, and
//! so cost the same for ten problems as for a million.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Mutex;

use super::details::RunDetails;
use super::factor::{Code, EMPTY, Factor, FactorKind};
use super::outcome::RunOutcome;
use super::stats::Estimate;
use crate::base::names::spells;
use crate::results::ParameterColumn;
use crate::status::Status;

/// The place of `method` among the factors.
pub const METHOD: usize = 0;

/// One run on each problem of a block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot {
    pub stratum: u32,
    pub is_failure: bool,
}

/// What the problems of a block have in common.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct BlockShape {
    pub slots: Vec<Slot>,
    /// Whether they have a verified optimum.
    pub is_scored: bool,
    /// Whether they are in the half of the problems on which no winner is chosen.
    pub is_held_out: bool,
}

pub struct Block {
    pub shape: BlockShape,
    /// The place of each problem's first run.
    pub starts: Vec<u32>,
}

/// A setting on which runs are matched.
pub struct Dimension {
    pub factor: usize,
    /// By stratum.
    pub codes: Vec<Code>,
    /// Whether the harness chose the values, from one and the same request. Runs on one problem
    /// then match whatever they got, as when `auto` takes a walk for only some ways of writing it.
    pub is_chosen: bool,
}

impl Dimension {
    fn new(factor: usize, codes: Vec<Code>) -> Self {
        Self {
            factor,
            codes,
            is_chosen: false,
        }
    }
}

/// Why some runs failed or could not start.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Cause {
    pub status: Status,
    pub message: String,
}

/// A group's blocks, slots, and the bits of their weights.
pub type GroupIdentity = Vec<(u32, u32, u64)>;

#[derive(Default)]
pub struct ReportData {
    /// The method, the problem's factors, every setting, `file`, and the columns to group by.
    pub factors: Vec<Factor>,
    pub dimensions: Vec<Dimension>,
    pub parameters: Vec<ParameterColumn>,
    /// The columns that the user asked to group by.
    pub by: Vec<String>,
    /// In the order of their problems, and within one, of its block's slots.
    pub runs: Vec<RunOutcome>,
    pub blocks: Vec<Block>,
    pub details: RunDetails,
    pub causes: Vec<Cause>,
    /// The methods that start a process for each run.
    pub started_anew: Vec<String>,
    pub cautions: Vec<String>,
    pub warnings: Vec<String>,
    /// Median gaps, since many tables and figures share them and their intervals are costly.
    pub median_gaps: Mutex<HashMap<GroupIdentity, Option<Estimate>>>,
}

impl ReportData {
    /// Runs are yet to be added, by [`Self::lay_out`].
    pub fn new(factors: Vec<Factor>, parameters: Vec<ParameterColumn>) -> Self {
        let mut dimensions = Vec::new();
        for (k, factor) in factors.iter().enumerate() {
            if factor.kind == FactorKind::Setting && factor.values.len() > 2 {
                let is_parameter = parameters.iter().any(|own| own.name == factor.name);
                dimensions.extend(dimensions_of(&factors, k, is_parameter));
            }
        }
        Self {
            factors,
            dimensions,
            parameters,
            ..Self::default()
        }
    }

    /// Sorts `runs`, which must be in the order of their problems, into blocks.
    pub fn lay_out(&mut self, mut runs: Vec<RunOutcome>, is_held_out: impl Fn(u32) -> bool) {
        let slot = |run: &RunOutcome| Slot {
            stratum: run.stratum,
            is_failure: run.is_failure(),
        };
        let mut places = HashMap::new();
        let mut start = 0;
        for own in runs.chunk_by_mut(|a, b| a.problem == b.problem) {
            own.sort_by_key(|run| (run.stratum, run.is_failure()));
            let shape = BlockShape {
                slots: own.iter().map(slot).collect(),
                is_scored: own[0].gap().is_some(),
                is_held_out: is_held_out(own[0].problem),
            };
            let place = *places.entry(shape).or_insert_with_key(|shape| {
                self.blocks.push(Block {
                    shape: shape.clone(),
                    starts: Vec::new(),
                });
                self.blocks.len() - 1
            });
            self.blocks[place].starts.push(start);
            start += own.len() as u32;
        }
        self.runs = runs;
    }

    /// The place of a column among the factors.
    pub fn factor(&self, column: &str) -> usize {
        let place = self.factors.iter().position(|factor| factor.name == column);
        place.expect("a report groups only by the columns that it has read")
    }

    /// The factor that a user has named, if it was read.
    pub fn factor_named(&self, given: &str) -> Option<&str> {
        let mut names = self.factors.iter().map(|factor| factor.name.as_str());
        names.find(|name| spells(given, name))
    }

    /// Whether two strata agree in every setting that both use.
    pub fn are_compatible(&self, strata: [u32; 2]) -> bool {
        self.dimensions.iter().all(|dimension| {
            let [a, b] = strata.map(|stratum| dimension.codes[stratum as usize]);
            a == b || a == EMPTY || b == EMPTY || dimension.is_chosen
        })
    }

    /// The settings and parameters that have more than one value, but for those `excepted`.
    pub fn swept(&self, excepted: &[&str]) -> Vec<&str> {
        let mut names = Vec::new();
        for dimension in &self.dimensions {
            names.push(self.factors[dimension.factor].name.as_str());
        }
        names.dedup();
        names.retain(|name| !excepted.contains(name));
        names
    }

    /// A run's time in one round; without a round, or if the run lacks it, its usual time.
    pub fn time(&self, run: &RunOutcome, round: Option<usize>) -> f64 {
        match round.filter(|&round| round < run.rounds.into()) {
            Some(round) => self.details.round_time(run.row, round),
            None => run.time(),
        }
    }
}

/// A setting is one dimension. But methods that give a parameter different values, as their own
/// defaults, are meant to be compared at those, so each of them gets a dimension to itself.
fn dimensions_of(factors: &[Factor], factor: usize, is_parameter: bool) -> Vec<Dimension> {
    let (methods, codes) = (&factors[METHOD].codes, &factors[factor].codes);
    let mut values: BTreeMap<Code, BTreeSet<Code>> = BTreeMap::new();
    for (&method, &code) in methods.iter().zip(codes) {
        if code != EMPTY {
            values.entry(method).or_default().insert(code);
        }
    }
    if !is_parameter || BTreeSet::from_iter(values.values()).len() == 1 {
        let codes = codes.clone();
        return vec![Dimension::new(factor, codes)];
    }
    let mut dimensions = Vec::new();
    for owner in values.keys() {
        let own = |(method, &code)| if method == owner { code } else { EMPTY };
        let codes = methods.iter().zip(codes).map(own).collect();
        dimensions.push(Dimension::new(factor, codes));
    }
    dimensions
}
