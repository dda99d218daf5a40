//! The tables of paired comparisons.

use rayon::prelude::*;

use super::comparison::{Comparison, Verdict};
use super::data::ReportData;
use super::difference::{SIGNIFICANT, Subgroup, TIE, over_families};
use super::factor::heading;
use super::findings::Findings;
use super::group::RunGroup;
use super::layout::Layout;
use super::pool::notes;
use super::stats::Sample;
use super::table::ColumnKind::{Count, Label, Number, Probability, Share};
use super::table::Visibility::{Hidden, IfFilled, IntervalOnly};
use super::table::{Cell, Column, Table};
use crate::formats::shortest;

fn verdict_columns() -> Vec<Column> {
    vec![
        Column::new("mean_difference", "mean difference", Number).with_interval(),
        Column::new("family_difference", "over families", Number)
            .with_interval()
            .showing(IntervalOnly),
        Column::new("p_mean_holm", "p (Holm)", Probability),
        Column::new("verdict", "verdict", Label),
        Column::new("except_by", "except by", Label).showing(IfFilled),
        Column::new("failures", "failures", Count).showing(Hidden),
    ]
}

fn verdict_cells(comparison: &Comparison) -> Vec<Cell> {
    let verdict = match comparison.verdict() {
        Verdict::Ahead(side) => &format!("{} ahead", comparison.name(side)),
        Verdict::Equivalent => "equivalent",
        Verdict::Mixed => "mixed",
        Verdict::Undecided => "undecided",
        Verdict::Withheld => "withheld",
    };
    let exceptions = comparison.exceptions();
    let mut factors: Vec<&str> = exceptions.iter().map(|part| heading(part.factor)).collect();
    factors.dedup();
    let families = over_families(&comparison.subgroups);
    vec![
        comparison.difference.map(|whole| whole.mean).into(),
        families.map(|(_, estimate)| estimate).into(),
        comparison.difference.map(|whole| whole.p).into(),
        verdict.into(),
        factors.join(", ").as_str().into(),
        comparison.failures.into(),
    ]
}

fn verdict_explanation(margin: f64) -> String {
    format!(
        "Each problem counts once, on the settings that both sides have. The difference is in mean \
         gap, so a negative one is better; an unsolved run counts as 1. Intervals are Student's, over \
         the problems and over the families, and p is corrected by Holm's method over this table. A \
         side is ahead if p is below {SIGNIFICANT}, unless the interval lies within the margin of {}, \
         which makes them equivalent. A table of the kind paired-by-factor shows the exceptions.",
        shortest(margin)
    )
}

/// The notes under a table of these comparisons.
pub fn notes_on(data: &ReportData, comparisons: &[&Comparison]) -> Vec<String> {
    let mut all = Vec::new();
    if comparisons.iter().any(|each| each.failures > 0) {
        all.push("Runs that failed or could not start are left out, with those that they match; a verdict that would turn on them is withheld.".into());
    }
    if comparisons.iter().any(|each| each.unmatched > 0) {
        all.push("Runs with no match on the other side are left out, and so is a pair that cannot be matched at all.".into());
    }
    let groups: Vec<&RunGroup> = comparisons.iter().flat_map(|each| &each.groups).collect();
    all.extend(notes(data, &groups));
    all
}

/// The last of `keys` is the one in which the sides differ.
pub fn paired(data: &ReportData, keys: &[&str], comparisons: &[Comparison], margin: f64) -> Table {
    let mut columns = vec![Column::new("against", "against", Label)];
    columns.extend(verdict_columns());
    columns.extend(["wins", "ties", "losses"].map(|name| Column::new(name, name, Count)));
    let of_ranks = [
        Column::new("win_share", "won", Share).with_interval(),
        Column::new("median_difference", "median difference", Number).with_interval(),
        Column::new("p", "p", Probability),
        Column::new("p_holm", "p (Holm)", Probability),
        Column::new("favours", "favours", Label),
    ];
    columns.extend(of_ranks.map(|column| column.showing(Hidden)));
    let explanation = format!(
        "{} A win is a problem with a median gap smaller by more than {TIE:e}.",
        verdict_explanation(margin)
    );
    let layout = Layout {
        title: &format!("Pairs by {}", keys.join(", ")),
        keys,
        columns,
        explanation,
    };
    let compared = comparisons
        .par_iter()
        .filter(|each| each.difference.is_some());
    let rows = compared.map(paired_row).collect();
    layout.with_rows(rows, notes_on(data, &Vec::from_iter(comparisons)))
}

fn paired_row(comparison: &Comparison) -> Vec<Cell> {
    let labels = comparison.groups[0].labels().into_iter();
    let mut row: Vec<Cell> = labels.chain([comparison.name(1)]).map(Cell::from).collect();
    row.extend(verdict_cells(comparison));
    let record = comparison.record;
    row.extend([record.wins, record.ties, record.losses].map(Cell::from));
    let differences = Sample::of_problems(&comparison.median_differences());
    let favoured = comparison.favoured_by_ranks();
    row.extend([
        Cell::from(differences.share(-TIE)),
        differences.median().into(),
        Some(record.p).into(),
        Some(record.corrected_p).into(),
        favoured.map_or("", |side| comparison.name(side)).into(),
    ]);
    row
}

/// The setting in which the two sides of an effect differ.
pub fn setting_of<'a>(effect: &Comparison<'a>) -> &'a str {
    let RunGroup { data, key, .. } = &effect.groups[0];
    &data.factors[key[key.len() - 1].0].name
}

pub fn effects(data: &ReportData, findings: &Findings) -> Table {
    let layout = Layout {
        title: "The effect of each setting, with the others held equal",
        keys: &["method", "setting", "value", "against"],
        columns: verdict_columns(),
        explanation: verdict_explanation(findings.margin),
    };
    let mut rows = Vec::new();
    for effect in &findings.effects {
        let method = effect.groups[0].label("method");
        let labels = [method, setting_of(effect), effect.name(0), effect.name(1)];
        rows.push([labels.map(Cell::from).to_vec(), verdict_cells(effect)].concat());
    }
    layout.with_rows(rows, notes_on(data, &Vec::from_iter(&findings.effects)))
}

/// A side's whole key, as `mqcia` or `mqcia (levels = 5)`.
pub fn full_name(group: &RunGroup) -> String {
    let (method, conditions) = (group.label("method"), group.conditions());
    if conditions.is_empty() {
        method.into()
    } else {
        format!("{method} ({conditions})")
    }
}

/// Each pair by every factor if its flag is set, and otherwise by those in which it has an exception.
pub fn by_factor<'c, 'a: 'c>(
    data: &ReportData,
    pairs: impl Iterator<Item = (&'c Comparison<'a>, bool)>,
) -> Table {
    let (mut shown, mut rows) = (Vec::<&Comparison>::new(), Vec::new());
    for (comparison, is_whole) in pairs {
        let is_same = |other: &&Comparison| {
            (0..2).all(|side| other.groups[side].key == comparison.groups[side].key)
        };
        if comparison.verdict() == Verdict::Withheld || shown.iter().any(is_same) {
            continue;
        }
        let exceptions = comparison.exceptions();
        let before = rows.len();
        for part in &comparison.subgroups {
            if is_whole || exceptions.iter().any(|other| other.factor == part.factor) {
                rows.push(subgroup_row(comparison, part));
            }
        }
        if rows.len() > before {
            shown.push(comparison);
        }
    }
    let layout = Layout {
        title: "Pairs by family, size, sense and setting",
        keys: &["first", "against", "factor", "value"],
        columns: subgroup_columns(),
        explanation: format!(
            "The difference is the first side's mean gap less the other's. p is corrected by Holm's \
             method over all the factors of a pair, and a side is ahead where it is below {SIGNIFICANT}."
        ),
    };
    layout.with_rows(rows, notes_on(data, &shown))
}

fn subgroup_columns() -> Vec<Column> {
    vec![
        Column::new("problems", "problems", Count),
        Column::new("mean_difference", "mean difference", Number).with_interval(),
        Column::new("p_mean_holm", "p (Holm)", Probability),
        Column::new("ahead", "ahead", Label),
    ]
}

fn subgroup_row(comparison: &Comparison, part: &Subgroup) -> Vec<Cell> {
    let [first, second] = comparison.groups.each_ref().map(full_name);
    let is_of_methods = comparison.groups[0].key.len() == 1;
    let ahead = match part.difference.leader() {
        None => "",
        Some(side) if is_of_methods => comparison.name(side),
        Some(side) => ["first", "against"][side],
    };
    let mut row = Vec::from([&first, &second, part.factor, part.value].map(Cell::from));
    row.extend([
        Cell::from(part.difference.problems),
        Some(part.difference.mean).into(),
        Some(part.difference.p).into(),
        ahead.into(),
    ]);
    row
}
