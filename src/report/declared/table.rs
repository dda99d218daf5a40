//! A table's declaration.

use super::formula::Formula;
use super::scope::{Scope, factor_names};
use crate::base::error::Result;
use crate::base::names::named_enum;
use crate::report::data::ReportData;
use crate::report::group::RunGroup;

named_enum! {
    /// What a table's lines are.
    #[derive(Default)]
    pub enum TableKind as "kind of table" {
        /// Groups of runs, with formulas in the cells.
        #[default]
        Summary = "summary",
        /// Pairs, with their verdicts.
        Paired = "paired",
        /// Pairs by family, size, sense and setting.
        PairedByFactor = "paired-by-factor",
        /// Each value of each swept setting against its first.
        Effects = "effects",
        /// The heuristics in order.
        Ranking = "ranking",
        /// A method's combinations of settings in order.
        Variants = "variants",
        /// Groups of runs, counted by status.
        Outcomes = "outcomes",
        /// The causes for which runs failed or could not start.
        Failures = "failures",
        /// The worst, typical and best runs.
        NotableRuns = "notable-runs",
    }
}

named_enum! {
    /// Which cells are set in bold.
    pub enum Bold as "choice for bold" {
        /// By what the measure means.
        Best = "best",
        /// The least.
        Least = "min",
        /// The greatest.
        Most = "max",
        /// None.
        Off = "none",
    }
}

#[derive(Debug, Clone, Default)]
pub struct TableDeclaration {
    pub name: String,
    pub kind: TableKind,
    pub caption: Option<String>,
    pub label: Option<String>,
    /// The author's words, which stand before the notes.
    pub note: Option<String>,
    pub scope: Scope,
    pub rows: Vec<String>,
    /// Those of `rows` that are left out unless they have several values.
    pub optional: Vec<String>,
    pub columns: Vec<String>,
    pub cells: Vec<Formula>,
    pub digits: Option<usize>,
    pub bold: Option<Bold>,
}

impl TableDeclaration {
    pub fn factors(&self) -> Vec<&String> {
        self.rows.iter().chain(&self.columns).collect()
    }

    /// The factors whose values go down the table.
    pub fn keys_down<'a>(&self, data: &'a ReportData) -> Result<Vec<&'a str>> {
        factor_names(data, self.factors())?;
        let optional = factor_names(data, &self.optional)?;
        let varies = |key: &str| RunGroup::all(data).values(key).len() > 1;
        let mut keys = factor_names(data, &self.rows)?;
        keys.retain(|key| !optional.contains(key) || varies(key));
        Ok(keys)
    }
}
