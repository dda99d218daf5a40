//! Match first, then pool: weights that give several groups the same problems and settings.
//!
//! A problem's cells are the combinations of the values that the settings have on it. A run is in
//! every cell that it does not contradict, so it stands for each value of a setting that it does not
//! use. A cell counts only if every group has a run in it. The problem's weight of 1 is shared evenly
//! among the cells that count, and a cell's weight among a group's runs in it, such as repeats.

use std::collections::BTreeSet;

use super::data::Dimension;
use super::factor::{Code, EMPTY};
use super::group::{Member, RunGroup};

/// `groups` on the problems and settings that all of them have, with the same weights. If there
/// are none, all come back empty. Settings that are in a key are what the groups differ in.
pub fn matched<'a>(groups: &[RunGroup<'a>]) -> Vec<RunGroup<'a>> {
    let mut matched: Vec<RunGroup> = groups
        .iter()
        .map(|group| group.with_members(Vec::new()))
        .collect();
    let Some(first) = groups.first() else {
        return matched;
    };
    let keys = groups.iter().flat_map(|group| &group.key);
    let fixed: BTreeSet<usize> = keys.map(|&(factor, _)| factor).collect();
    let mut free: Vec<&Dimension> = first.data.dimensions.iter().collect();
    free.retain(|dimension| !dimension.is_chosen && !fixed.contains(&dimension.factor));

    for members in first.by_block() {
        let block = members[0].block;
        let sides = groups.iter().enumerate();
        let sides: Vec<Side> = sides.map(|(k, group)| Side::of(k, group, block)).collect();
        let axes = Axis::all(&free, &sides);
        let Shares { total, mut parts } = share_out(sides, &Vec::from_iter(&axes));
        parts.sort_by_key(|part| (part.group, part.slot));
        for same in parts.chunk_by(|a, b| (a.group, a.slot) == (b.group, b.slot)) {
            matched[same[0].group].members.push(Member {
                block,
                slot: same[0].slot,
                weight: same.iter().map(|part| part.weight).sum::<f64>() / total,
            });
        }
    }
    matched
}

/// As [`matched`], for two groups.
pub fn matched_pair<'a>(pair: &[RunGroup<'a>; 2]) -> [RunGroup<'a>; 2] {
    let mut both = matched(pair);
    [both.remove(0), both.remove(0)]
}

/// A setting that has several values on a problem.
struct Axis<'a> {
    dimension: &'a Dimension,
    values: BTreeSet<Code>,
}

impl<'a> Axis<'a> {
    fn all(dimensions: &[&'a Dimension], sides: &[Side]) -> Vec<Self> {
        let mut axes = Vec::new();
        for &dimension in dimensions {
            let codes = sides.iter().flat_map(|side| side.codes(dimension));
            let values: BTreeSet<Code> = codes.collect();
            if values.len() > 1 {
                axes.push(Self { dimension, values });
            }
        }
        axes
    }
}

/// One group's runs on a problem.
#[derive(Clone)]
struct Side {
    group: usize,
    /// Slots, with their strata.
    runs: Vec<(u32, u32)>,
}

impl Side {
    fn of(place: usize, group: &RunGroup, block: u32) -> Self {
        let start = group.members.partition_point(|member| member.block < block);
        let members = group.members[start..].iter();
        let runs = members
            .take_while(|member| member.block == block)
            .map(|member| (member.slot, group.slot(member).stratum))
            .collect();
        Self { group: place, runs }
    }

    /// The values that its runs use.
    fn codes(&self, dimension: &Dimension) -> impl Iterator<Item = Code> {
        let code = |&(_, stratum): &(u32, u32)| dimension.codes[stratum as usize];
        self.runs.iter().map(code).filter(|&code| code != EMPTY)
    }

    fn uses(&self, axis: &Axis) -> bool {
        self.codes(axis.dimension).next().is_some()
    }

    /// The runs that have this value, or stand for it.
    fn at(&self, dimension: &Dimension, code: Code) -> Self {
        let mut side = self.clone();
        side.runs
            .retain(|&(_, stratum)| [code, EMPTY].contains(&dimension.codes[stratum as usize]));
        side
    }
}

/// A part of the weight of one group's run.
struct Share {
    group: usize,
    slot: u32,
    weight: f64,
}

#[derive(Default)]
struct Shares {
    /// The weight of the cells that count, to which each group's parts sum.
    total: f64,
    parts: Vec<Share>,
}

impl Shares {
    fn scaled(mut self, factor: f64) -> Self {
        if factor == 0.0 {
            return Self::default();
        }
        self.total *= factor;
        for part in &mut self.parts {
            part.weight *= factor;
        }
        self
    }
}

/// Shares a weight of 1 among the cells of `axes`, an axis at a time.
fn share_out(sides: Vec<Side>, axes: &[&Axis]) -> Shares {
    if sides.iter().any(|side| side.runs.is_empty()) {
        return Shares::default();
    }
    let mut varying = axes.to_vec();
    varying.retain(|axis| sides.iter().any(|side| side.uses(axis)));
    let Some((first, rest)) = varying.split_first() else {
        return one_cell(&sides);
    };

    // Groups with no setting in common are weighed apart. That gives the same weights, and keeps
    // the parameters of different methods from multiplying into a vast number of cells.
    let (linked, others) = linked_to_first(sides, &varying);
    if !others.is_empty() {
        let (a, b) = (share_out(linked, &varying), share_out(others, rest));
        let (total_a, total_b) = (a.total, b.total);
        let mut both = a.scaled(total_b);
        both.parts.extend(b.scaled(total_a).parts);
        return both;
    }

    let mut shares = Shares::default();
    for &code in &first.values {
        let narrowed = linked
            .iter()
            .map(|side| side.at(first.dimension, code))
            .collect();
        let branch = share_out(narrowed, rest);
        shares.total += branch.total;
        shares.parts.extend(branch.parts);
    }
    shares.scaled(1.0 / first.values.len() as f64)
}

fn one_cell(sides: &[Side]) -> Shares {
    let mut parts = Vec::new();
    for side in sides {
        for &(slot, _) in &side.runs {
            parts.push(Share {
                group: side.group,
                slot,
                weight: 1.0 / side.runs.len() as f64,
            });
        }
    }
    Shares { total: 1.0, parts }
}

/// The sides that a chain of common settings ties to the first of `axes`, and the others.
fn linked_to_first(mut others: Vec<Side>, axes: &[&Axis]) -> (Vec<Side>, Vec<Side>) {
    let mut linked: Vec<Side> = others.extract_if(.., |side| side.uses(axes[0])).collect();
    let mut visited = 0;
    while visited < linked.len() && !others.is_empty() {
        for axis in axes {
            if linked[visited].uses(axis) {
                linked.extend(others.extract_if(.., |side| side.uses(axis)));
            }
        }
        visited += 1;
    }
    (linked, others)
}
