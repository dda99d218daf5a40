//! The runs by their status.

use super::group::RunGroup;
use super::layout::Layout;
use super::outcome::RunOutcome;
use super::pool::notes;
use super::table::{Cell, Column, ColumnKind, Table};
use crate::status::Status;

fn count_column(name: &str) -> Column {
    Column::new(name, name, ColumnKind::Count)
}

/// Plain counts of all rows, which nothing weighs or leaves out.
pub fn table(all: &RunGroup, keys: &[&str]) -> Table {
    let mut statuses = Status::ALL.to_vec();
    statuses.retain(|&status| all.runs().any(|run| run.status == status));
    let mut columns = vec![count_column("runs")];
    columns.extend(statuses.iter().map(|status| count_column(status.name())));
    columns.extend([
        Column::new("left_region", "left region", ColumnKind::Count),
        count_column("unscored"),
    ]);
    let layout = Layout {
        title: &format!("Outcomes by {} and status", keys.join(", ")),
        keys,
        columns,
        explanation: "Counts of all rows, unmatched. Whatever its status, a run left the region if its answer is infeasible, and is unscored if its problem has no verified optimum.".into(),
    };
    let groups = all.partition(keys);
    let notes = notes(all.data, &Vec::from_iter(&groups));
    layout.fill(&groups, notes, |group| {
        let count = |counts: &dyn Fn(&RunOutcome) -> bool| {
            Cell::from(group.runs().filter(|run| counts(run)).count())
        };
        let mut cells = vec![group.run_count().into()];
        for &status in &statuses {
            cells.push(count(&|run| run.status == status));
        }
        cells.push(count(&RunOutcome::left_region));
        cells.push(count(&|run| run.gap().is_none()));
        cells
    })
}
