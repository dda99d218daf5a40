//! The one small table that opens the page and ends a run.

use rayon::prelude::*;

use super::accuracy::mean_gap;
use super::data::ReportData;
use super::group::RunGroup;
use super::layout::Layout;
use super::outcome::RunOutcome;
use super::pool::Pool;
use super::table::{Cell, Column, ColumnKind, Table};

/// The most rows that leave room on a screen for the findings. The methods alone may take more.
const MAX_ROWS: usize = 12;

/// The most settings that leave room on a line for the figures.
const MAX_SETTINGS: usize = 2;

/// A row's runs, and its labels, which are empty for the settings that its method does not use.
type Line<'a> = (RunGroup<'a>, Vec<&'a str>);

/// By method, and by as many of the swept settings as fit. Methods' own parameters come first.
pub fn table(data: &ReportData) -> Table {
    let all = RunGroup::all(data);
    let mut swept = data.swept(&[]);
    swept.retain(|name| all.sweeps(name));
    swept.sort_by_key(|&name| data.parameters.iter().all(|own| own.name != name));
    let mut keys = vec!["method"];
    let mut pool = Pool::of(&all, &keys);
    for setting in swept {
        let finer = [&keys[..], &[setting]].concat();
        if finer.len() > 1 + MAX_SETTINGS || all.values(setting).len() > MAX_ROWS {
            continue;
        }
        let split = Pool::of(&all, &finer);
        if lines(&split, &finer).len() <= MAX_ROWS {
            (keys, pool) = (finer, split);
        }
    }
    let layout = Layout {
        title: "Gap to the optimum, as a share of the objective's range",
        keys: &keys,
        columns: vec![
            Column::new("median_gap", "median gap", ColumnKind::Number),
            Column::new("mean_gap", "mean", ColumnKind::Number),
            Column::new("solved_1e-2", "≤ 1e-2", ColumnKind::Share),
            Column::new("unsolved", "unsolved", ColumnKind::Count),
        ],
        explanation: "An unsolved run ranks worst, and counts as 1 in the mean.".into(),
    };
    let rows = lines(&pool, &keys).par_iter().map(row).collect();
    layout.with_rows(rows, pool.notes())
}

/// A method that stands for several values of a setting with the same runs gets one line.
fn lines<'a>(pool: &Pool<'a>, keys: &[&str]) -> Vec<Line<'a>> {
    let mut lines: Vec<Line> = Vec::new();
    for group in &pool.groups {
        let (identity, mut labels) = (group.identity(), group.labels());
        if lines.iter().any(|(other, _)| other.identity() == identity) {
            continue;
        }
        for (k, key) in keys.iter().enumerate() {
            let is_twin =
                |other: &RunGroup| other.key[k] != group.key[k] && other.identity() == identity;
            if group.values(key).is_empty() && pool.groups.iter().any(is_twin) {
                labels[k] = "";
            }
        }
        lines.push((group.clone(), labels));
    }
    lines
}

fn row((group, labels): &Line) -> Vec<Cell> {
    let gaps = group.sample(RunOutcome::gap);
    let mut cells: Vec<Cell> = labels.iter().map(|&label| label.into()).collect();
    cells.extend([
        Cell::from(gaps.median_value()),
        mean_gap(group).map(|mean| mean.value).into(),
        gaps.share_within(1e-2).into(),
        group.runs().filter(|run| run.is_unsolved()).count().into(),
    ]);
    cells
}
