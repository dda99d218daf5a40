//! A table of the kind `summary`: factors down, factors across, and formulas in the cells.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::lines::Lines;
use super::notes;
use super::scope::factor_names;
use super::table::{Bold, TableDeclaration};
use crate::base::error::{Error, Result};
use crate::report::data::ReportData;
use crate::report::factor::{Code, heading};
use crate::report::group::RunGroup;
use crate::report::names::{PrintedNames, printed, printed_value};
use crate::report::table::{Cell, Column, ColumnKind, Summary, Table, shown_number};

/// More values across than this come from a column that is no factor, such as `problem`.
const MAX_ACROSS: usize = 1000;

type Key<'a> = &'a [(usize, Code)];

impl TableDeclaration {
    pub(super) fn summarise(&self, data: &ReportData, names: &PrintedNames) -> Result<Table> {
        let mut keys = self.keys_down(data)?;
        keys.extend(factor_names(data, &self.columns)?);
        let lines = Lines::of(&self.scope, &self.scope.runs(data)?, &keys)?;
        let places = (0..lines.groups.len()).into_par_iter();
        let mut values: Vec<_> = places.map(|k| lines.evaluate(k, &self.cells)).collect();
        let contested = self.mark_best(&keys, &lines, &mut values);
        let mut table = self.lay_out(data, &keys, &lines.groups, &values, names)?;

        let mut partial = Vec::new();
        for (group, cells) in lines.groups.iter().zip(&values) {
            for (formula, cell) in self.cells.iter().zip(cells) {
                if cell.left_out > 0 {
                    partial.push((notes::place(formula, group), cell.left_out));
                }
            }
        }
        table.notes = lines.notes(None, &self.cells, &partial);
        if values.iter().flatten().any(|cell| cell.is_best) {
            table.notes[0] += &format!(
                " The best value over {contested} is marked, which is no test of significance."
            );
        }
        Ok(table)
    }

    /// Marks the best over the methods, or else over the last factor, and returns that factor. No
    /// cell wins among groups that are not matched, or by leaving runs out. Values that print
    /// alike win alike.
    fn mark_best<'a>(
        &self,
        keys: &[&'a str],
        lines: &Lines,
        values: &mut [Vec<Summary>],
    ) -> &'a str {
        let method = keys.iter().position(|&key| key == "method");
        let Some(contested) = method.or(keys.len().checked_sub(1)) else {
            return "";
        };
        let mut contests: BTreeMap<Vec<(usize, Code)>, Vec<usize>> = BTreeMap::new();
        for (k, group) in lines.groups.iter().enumerate() {
            let mut others = group.key.clone();
            others.remove(contested);
            contests.entry(others).or_default().push(k);
        }
        contests.retain(|_, rivals| rivals.len() > 1 && lines.is_comparable);
        for (k, formula) in self.cells.iter().enumerate() {
            let is_less_better = match self.bold {
                Some(Bold::Best) => formula.is_less_better(),
                Some(Bold::Least) => Some(true),
                Some(Bold::Most) => Some(false),
                Some(Bold::Off) | None => None,
            };
            let Some(sign) = is_less_better.map(|is_less| if is_less { 1.0 } else { -1.0 }) else {
                continue;
            };
            let loss = |cell: &Summary| cell.shown_value().map_or(f64::INFINITY, |x| sign * x);
            let shown = |value: f64| shown_number(value, formula.kind(), self.digits);
            for rivals in contests.values() {
                let losses = rivals.iter().map(|&rival| loss(&values[rival][k]));
                let least = losses.fold(f64::INFINITY, f64::min);
                for &rival in rivals {
                    let cell = &mut values[rival][k];
                    let looks_best = cell.shown_value().map(shown) == Some(shown(sign * least));
                    cell.is_best = least.is_finite() && looks_best && cell.left_out == 0;
                }
            }
        }
        heading(keys[contested])
    }

    fn lay_out(
        &self,
        data: &ReportData,
        keys: &[&str],
        groups: &[RunGroup],
        values: &[Vec<Summary>],
        names: &PrintedNames,
    ) -> Result<Table> {
        let depth = keys.len() - self.columns.len();
        let mut across: BTreeSet<Key> = groups.iter().map(|group| &group.key[depth..]).collect();
        if self.columns.is_empty() {
            across.insert(&[]);
        }
        if across.len() > MAX_ACROSS {
            return Err(Error::input(format!(
                "the table would have {} values across, and the limit is {MAX_ACROSS}",
                across.len()
            )));
        }
        let labels = |key: Key| -> Vec<&str> {
            let label = |&(factor, code): &(usize, Code)| data.factors[factor].value(code);
            key.iter().map(label).collect()
        };
        let mut table = Table {
            title: self.title(keys, names),
            ..Table::default()
        };
        for key in &keys[..depth] {
            let column = Column::new(key, heading(key), ColumnKind::Label);
            table.columns.push(column);
        }
        for &key in &across {
            let columns = self.columns_for(&keys[depth..], &labels(key), names);
            table.columns.extend(columns);
        }
        let filled: Vec<_> = groups.iter().zip(values).collect();
        for line in filled.chunk_by(|a, b| a.0.key[..depth] == b.0.key[..depth]) {
            let own = labels(&line[0].0.key[..depth]);
            let mut row: Vec<Cell> = own.into_iter().map(Cell::from).collect();
            for &key in &across {
                let found = line.iter().find(|(group, _)| group.key[depth..] == *key);
                for k in 0..self.cells.len() {
                    row.push(Cell::Value(
                        found.map(|(_, cells)| cells[k]).unwrap_or_default(),
                    ));
                }
            }
            table.rows.push(row);
        }
        Ok(table)
    }

    /// The columns under one combination of `values` of the `factors` across.
    fn columns_for(&self, factors: &[&str], values: &[&str], names: &PrintedNames) -> Vec<Column> {
        let mut parts = Vec::new();
        for (factor, value) in factors.iter().zip(values) {
            parts.push(match *value {
                "" => format!("no {}", printed(names, heading(factor))),
                value => printed_value(names, factor, value),
            });
        }
        let (key, span) = (values.join("_"), parts.join(", "));
        let mut columns = Vec::new();
        for formula in &self.cells {
            let column = if values.is_empty() {
                formula.column(&formula.key, &formula.heading)
            } else if self.cells.len() == 1 {
                formula.column(&key, &span)
            } else {
                let key = format!("{key}_{}", formula.key);
                formula.column(&key, &formula.heading).under(&span)
            };
            columns.push(column);
        }
        columns
    }

    fn title(&self, keys: &[&str], names: &PrintedNames) -> String {
        let headings: Vec<&str> = self.cells.iter().map(|cell| &*cell.heading).collect();
        let mut title = format!("The {}", headings.join(" and "));
        if headings.len() > 2 {
            let measures = self.cells.iter().filter_map(|cell| cell.measure.as_ref());
            let measures = BTreeSet::from_iter(measures.map(|each| printed(names, each.name())));
            title = format!("Statistics of {}", Vec::from_iter(measures).join(", "));
            title = title.trim_end_matches(" of ").into();
        }
        let keys = Vec::from_iter(keys.iter().map(|key| printed(names, heading(key))));
        if !keys.is_empty() {
            title += &format!(" by {}", keys.join(", "));
        }
        title
    }
}
