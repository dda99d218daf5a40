//! Two studies, paired by problem and setting: what changed, by how much, and where.

use std::path::Path;

use super::comparison::{Comparison, Verdict, compare};
use super::data::ReportData;
use super::declared::Declarations;
use super::factor::heading;
use super::group::RunGroup;
use super::layout::Layout;
use super::options::ReportOptions;
use super::pairs::notes_on;
use super::read::{SIDE, SIDES, read_both};
use super::stats::Sample;
use super::table::{Cell, Column, ColumnKind, Table};
use super::timing;
use crate::base::error::{Error, Result};
use crate::formats::shortest;
use crate::study::manifest::Manifest;

/// The most lines for one method in the table of where it changed.
const PLACES: usize = 4;

/// A table by method, and one of where the gaps changed most, if they did.
pub fn between(dirs: [&Path; 2], options: &ReportOptions) -> Result<Vec<Table>> {
    let manifests = [Manifest::read(dirs[0])?, Manifest::read(dirs[1])?];
    let manifests = manifests.each_ref().map(Option::as_ref);
    let margin = options.margin_given(Declarations::stored(dirs[1], manifests[1])?.margin)?;
    let data = read_both(dirs, manifests, options)?;
    let (pairs, mut unpaired) = pair_up(&data);
    let mut comparisons = compare(&pairs, margin);
    for lone in comparisons.iter().filter(|each| each.difference.is_none()) {
        let cause = if lone.failures > 0 {
            "on one side or the other, every run failed"
        } else {
            "no problem with a verified optimum was run at the same settings in both"
        };
        unpaired.push(format!("{} is not compared: {cause}.", method(lone)));
    }
    comparisons.retain(|each| each.difference.is_some());
    if comparisons.is_empty() {
        let causes = unpaired.join(" ");
        return Err(Error::input(format!(
            "the studies have no runs to pair. {causes} Another seed gives other problems; to compare two values of a setting, sweep both in one study."
        )));
    }
    let mut tables = vec![by_method(&data, &comparisons, margin)];
    tables[0].notes.extend(unpaired);
    tables.extend(Some(places(&comparisons)).filter(|table| !table.rows.is_empty()));
    Ok(tables)
}

fn method<'a>(comparison: &Comparison<'a>) -> &'a str {
    comparison.groups[0].label("method")
}

/// Each method's runs after and before; and a note on each method that only one study has.
fn pair_up(data: &ReportData) -> (Vec<[RunGroup<'_>; 2]>, Vec<String>) {
    let (mut pairs, mut notes) = (Vec::new(), Vec::new());
    for method in RunGroup::all(data).split(&["method"]) {
        match &method.partition(&[SIDE])[..] {
            [before, after] => pairs.push([after.clone(), before.clone()]),
            sides => {
                let which = if sides[0].label(SIDE) == SIDES[0] {
                    "first"
                } else {
                    "second"
                };
                let name = method.label("method");
                notes.push(format!("Only the {which} study has {name}."));
            }
        }
    }
    (pairs, notes)
}

fn by_method(data: &ReportData, comparisons: &[Comparison], margin: f64) -> Table {
    let mut columns = vec![
        Column::new("verdict", "verdict", ColumnKind::Label),
        Column::new("mean_difference", "change in mean gap", ColumnKind::Number).with_interval(),
    ];
    columns.extend(["better", "same", "worse"].map(|key| Column::new(key, key, ColumnKind::Count)));
    columns.push(Column::new("time_ratio", "time ×", ColumnKind::Number));
    let layout = Layout {
        title: "The second study against the first",
        keys: &["method"],
        columns,
        explanation: format!(
            "A negative change is for the better. Problems count as better, the same or worse by their \
             median gap. Verdicts are those of a report, with the margin {}. The time is the median \
             ratio over problems, and has no verdict, since the machine may have changed too.",
            shortest(margin)
        ),
    };
    let rows = comparisons.iter().map(method_row).collect();
    layout.with_rows(rows, notes_on(data, &Vec::from_iter(comparisons)))
}

fn method_row(comparison: &Comparison) -> Vec<Cell> {
    let record = comparison.record;
    let is_unchanged = record.wins + record.losses + comparison.failures == 0
        && comparison
            .difference
            .is_some_and(|whole| whole.mean.value == 0.0);
    let verdict = match comparison.verdict() {
        Verdict::Withheld => "withheld",
        _ if is_unchanged => "unchanged",
        Verdict::Ahead(0) => "better",
        Verdict::Ahead(_) => "worse",
        Verdict::Equivalent => "equivalent",
        Verdict::Mixed => "mixed",
        Verdict::Undecided => "undecided",
    };
    let mut row = Vec::from([method(comparison), verdict].map(Cell::from));
    row.push(comparison.difference.map(|whole| whole.mean).into());
    row.extend([record.wins, record.ties, record.losses].map(Cell::from));
    let ratios = timing::ratios(&comparison.groups, None);
    row.push(Sample::of_problems(&ratios).median_value().into());
    row
}

fn places(comparisons: &[Comparison]) -> Table {
    let mut rows = Vec::new();
    for comparison in comparisons {
        let mut parts = comparison.subgroups.clone();
        parts.retain(|part| part.difference.mean.value != 0.0);
        parts.sort_by(|a, b| {
            let [a, b] = [a, b].map(|part| part.difference.mean.value.abs());
            b.total_cmp(&a)
        });
        for part in parts.iter().take(PLACES) {
            let place = format!("{} = {}", heading(part.factor), part.value);
            let mut row = Vec::from([method(comparison), &place].map(Cell::from));
            row.extend([
                Cell::from(part.difference.problems),
                Some(part.difference.mean).into(),
                Some(part.difference.p).into(),
            ]);
            rows.push(row);
        }
    }
    let layout = Layout {
        title: "Where the gaps changed most",
        keys: &["method", "where"],
        columns: vec![
            Column::new("problems", "problems", ColumnKind::Count),
            Column::new("mean_difference", "change in mean gap", ColumnKind::Number)
                .with_interval(),
            Column::new("p_mean_holm", "p (Holm)", ColumnKind::Probability),
        ],
        explanation: "p is corrected over all the families, sizes and settings of a method.".into(),
    };
    layout.with_rows(rows, Vec::new())
}
