//! A declaration that starts from a built-in table or figure, and sets its rows and its look.

use super::scope::Scope;
use crate::base::error::{Error, Result};
use crate::base::names::unknown;
use crate::report::table::Table;

/// The names of the built-in tables, or of the figures, as far as they are known before a run.
pub struct BuiltInNames {
    kind: &'static str,
    fixed: &'static [&'static str],
    /// Each is followed by the name of a swept setting.
    prefixes: &'static [&'static str],
}

pub const TABLES: BuiltInNames = BuiltInNames {
    kind: "built-in table",
    fixed: &[
        "accuracy",
        "methods",
        "size",
        "files",
        "density",
        "design",
        "step",
        "ranking",
        "variants",
        "effects",
        "paired",
        "paired-by-factor",
        "paired-density",
        "paired-design",
        "paired-step",
        "paired-patience",
        "speed",
        "iterations",
        "time",
        "outcomes",
        "failures",
        "notable-runs",
    ],
    prefixes: &["by-", "paired-"],
};

impl BuiltInNames {
    /// Refuses a name that no report can have, if its rows have these `columns`.
    pub fn check(&self, name: &str, columns: &[String]) -> Result<()> {
        let is_by = |column: &String| {
            let column = column.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
            let mut rests = self
                .prefixes
                .iter()
                .filter_map(|prefix| name.strip_prefix(prefix));
            rests.any(|rest| rest.trim_end_matches("-parameter") == column)
        };
        if self.fixed.contains(&name) || columns.iter().any(is_by) {
            return Ok(());
        }
        let valid = self.fixed.iter().copied();
        Err(Error::input(unknown(self.kind, name, valid)))
    }

    fn find<T>(&self, name: &str, all: Vec<T>, name_of: fn(&T) -> &str) -> Result<T> {
        let absent = Error::input(unknown(self.kind, name, all.iter().map(name_of)));
        let mut all = all.into_iter();
        all.find(|part| name_of(part) == name).ok_or(absent)
    }
}

#[derive(Debug, Clone)]
pub struct LikeDeclaration {
    pub name: String,
    /// The name of the built-in one.
    pub like: String,
    pub scope: Scope,
    pub caption: Option<String>,
    pub label: Option<String>,
    pub digits: Option<usize>,
}

impl LikeDeclaration {
    pub fn table(&self, built_in: Vec<Table>) -> Result<Table> {
        let table = TABLES.find(&self.like, built_in, |table| &table.name)?;
        let columns = table.columns.into_iter();
        Ok(Table {
            name: self.name.clone(),
            title: self.caption.clone().unwrap_or(table.title),
            label: self.label.clone(),
            columns: columns.map(|each| each.with_digits(self.digits)).collect(),
            ..table
        })
    }
}
