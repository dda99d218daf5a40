//! The matched groups behind a table or a figure, and the notes that must stand under it.

use std::collections::{BTreeMap, BTreeSet};

use super::data::{METHOD, ReportData};
use super::factor::{Code, FactorKind, heading};
use super::group::RunGroup;
use super::matching::matched;
use crate::methods::Builtin;

/// The most values of a pooled setting that a note lists.
const LISTED: usize = 12;

/// Groups that may be set side by side.
pub struct Pool<'a> {
    data: &'a ReportData,
    /// In the order of their keys.
    pub groups: Vec<RunGroup<'a>>,
    /// The runs that are in no group, for want of a match.
    unmatched: usize,
    /// Whether some values of the settings in the key have no problem in common.
    has_disjoint_settings: bool,
    /// Whether some methods have no problem and settings in common.
    has_disjoint_methods: bool,
}

impl<'a> Pool<'a> {
    /// Groups `runs` by `keys`. Groups of the same kind of problem are matched with one another.
    pub fn of(runs: &RunGroup<'a>, keys: &[&str]) -> Self {
        let data = runs.data;
        let of_kind = |kinds: &[FactorKind]| -> Vec<&str> {
            let has_kind = |key: &&str| kinds.contains(&data.factors[data.factor(key)].kind);
            keys.iter().copied().filter(has_kind).collect()
        };
        let mut pool = Self {
            data,
            groups: Vec::new(),
            unmatched: 0,
            has_disjoint_settings: false,
            has_disjoint_methods: false,
        };
        for panel in runs.split(&of_kind(&[FactorKind::Problem])) {
            let sides = panel.split(&of_kind(&[FactorKind::Method, FactorKind::Setting]));
            let sides = pool.match_as_far_as_possible(sides);
            pool.unmatched += panel.run_count() - RunGroup::distinct_runs(&sides, |_| true);
            // An outcome, such as the status, splits the runs only once they have their weights.
            for side in sides {
                pool.groups
                    .extend(side.split(&of_kind(&[FactorKind::Other])));
            }
        }
        for group in &mut pool.groups {
            group.order_key(keys);
        }
        pool.groups.sort_by(|a, b| a.key.cmp(&b.key));
        pool
    }

    /// All sides together; failing that, the methods at each setting; failing that, each alone.
    fn match_as_far_as_possible(&mut self, sides: Vec<RunGroup<'a>>) -> Vec<RunGroup<'a>> {
        if let Some(together) = matched_if_any(&sides) {
            return together;
        }
        let mut by_settings: BTreeMap<Vec<(usize, Code)>, Vec<RunGroup>> = BTreeMap::new();
        for side in sides {
            let mut settings = side.key.clone();
            settings.retain(|&(factor, _)| factor != METHOD);
            by_settings.entry(settings).or_default().push(side);
        }
        self.has_disjoint_settings |= by_settings.len() > 1;
        let mut groups = Vec::new();
        for methods in by_settings.into_values() {
            if let Some(together) = matched_if_any(&methods) {
                groups.extend(together);
                continue;
            }
            self.has_disjoint_methods = true;
            for method in methods {
                groups.extend(matched(&[method]));
            }
        }
        groups
    }

    /// Whether all groups of one kind of problem are matched with one another.
    pub fn is_comparable(&self) -> bool {
        !self.has_disjoint_methods && !self.has_disjoint_settings
    }

    /// Where matching fell short, in sentences.
    pub fn shortfalls(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.has_disjoint_methods {
            notes.push("The methods cannot be matched, since they have no problem and settings in common, so their figures are not comparable.".into());
        }
        if self.has_disjoint_settings {
            notes.push("The settings cannot be matched, since they have no problem in common, so figures at different settings are not comparable.".into());
        }
        if self.unmatched > 0 {
            notes.push(format!(
                "Runs left out because another method or setting has none to match them: {}.",
                self.unmatched
            ));
        }
        notes
    }

    pub fn notes(&self) -> Vec<String> {
        let groups: Vec<&RunGroup> = self.groups.iter().collect();
        [self.shortfalls(), notes(self.data, &groups)].concat()
    }
}

fn matched_if_any<'a>(sides: &[RunGroup<'a>]) -> Option<Vec<RunGroup<'a>>> {
    Some(matched(sides)).filter(|sides| sides.iter().all(|side| !side.members.is_empty()))
}

/// The notes that belong under any table or figure of these groups.
pub fn notes(data: &ReportData, groups: &[&RunGroup]) -> Vec<String> {
    let mut notes = Vec::from_iter(pooled(data, groups).map(|list| format!("Pooled over {list}.")));
    let has_refined = |group: &&RunGroup| group.values("method").contains(&Builtin::Refined.name());
    if groups.iter().any(has_refined) {
        notes.push("The method refined is inflow's own extension, not the paper's.".into());
    }
    notes.extend_from_slice(&data.cautions);
    notes
}

/// The factors that vary within one of `groups`, with their values.
pub fn pooled(data: &ReportData, groups: &[&RunGroup]) -> Option<String> {
    let mut parts = Vec::new();
    for (place, factor) in data.factors.iter().enumerate() {
        if factor.kind == FactorKind::Other || factor.values.len() <= 2 {
            continue;
        }
        // The other factors of a problem are worth a mention only where they vary on their own.
        let given: &[&str] = match factor.name.as_str() {
            "m" | "condition" | "sense" => &["family", "n", "file"],
            _ => &[],
        };
        let mut codes = BTreeSet::new();
        for part in groups.iter().flat_map(|group| group.partition(given)) {
            let own = part.codes(place);
            if own.len() > 1 {
                codes.extend(own);
            }
        }
        let listed = codes.iter().take(LISTED).map(|&code| factor.value(code));
        let mut values: Vec<&str> = listed.collect();
        if codes.len() > LISTED {
            values.push("and more");
        }
        if !values.is_empty() {
            parts.push(format!("{} ({})", heading(&factor.name), values.join(", ")));
        }
    }
    (!parts.is_empty()).then(|| parts.join("; "))
}
