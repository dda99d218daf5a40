//! The form of a table that has a row for each group of runs, or for each comparison.

use rayon::prelude::*;

use super::factor::heading;
use super::group::RunGroup;
use super::table::{Cell, Column, ColumnKind, Table};

/// All of a table but its rows.
pub struct Layout<'a> {
    pub title: &'a str,
    pub keys: &'a [&'a str],
    /// Those after the keys.
    pub columns: Vec<Column>,
    pub explanation: String,
}

impl Layout<'_> {
    /// One row for each group, with the cells that `measure` gives it.
    pub fn fill(
        self,
        groups: &[RunGroup],
        notes: Vec<String>,
        measure: impl Fn(&RunGroup) -> Vec<Cell> + Sync,
    ) -> Table {
        let row = |group: &RunGroup| {
            let labels = group.labels().into_iter().map(Cell::from);
            labels.chain(measure(group)).collect()
        };
        self.with_rows(groups.par_iter().map(row).collect(), notes)
    }

    pub fn with_rows(self, rows: Vec<Vec<Cell>>, notes: Vec<String>) -> Table {
        let label = |key: &&str| Column::new(key, heading(key), ColumnKind::Label);
        Table {
            title: self.title.into(),
            columns: self.keys.iter().map(label).chain(self.columns).collect(),
            rows,
            notes: [vec![self.explanation], notes].concat(),
            ..Table::default()
        }
    }
}
