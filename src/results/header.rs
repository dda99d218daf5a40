//! The columns of one file, in its order.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::cells;
use super::schema::{COLUMNS, ResultColumn, ResultRow};
use crate::base::error::{Error, Result};
use crate::base::names::{spells, unknown};
use crate::base::value::{Value, ValueKind};
use crate::methods::{Parameter, RunSetting, SETTINGS};

/// The columns of format 1, which every file has, and which keep their places for the sake of
/// scripts that count. The list is closed: later columns follow these.
const FIRST_COLUMNS: [&str; 38] = [
    "run",
    "problem",
    "family",
    "n",
    "m",
    "condition",
    "method",
    "candidates",
    "levels",
    "points",
    "candidate_count",
    "design",
    "design_size",
    "design_size_rule",
    "step",
    "patience",
    "max_iterations",
    "tolerance",
    "snap",
    "repeat",
    "status",
    "objective",
    "optimum",
    "worst",
    "gap_range",
    "gap_rel",
    "x_error",
    "violation",
    "feasible",
    "iterations",
    "dimension",
    "reference_status",
    "reference_solver",
    "verified",
    "message",
    "notice",
    "setup_s",
    "solve_s",
];

/// The column of a method's own parameter, which the folder's manifest declares.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ParameterColumn {
    pub name: String,
    pub help: String,
    pub kind: ValueKind,
}

impl ParameterColumn {
    pub fn of(parameter: &Parameter) -> Self {
        let RunSetting {
            name, help, kind, ..
        } = &parameter.setting;
        Self {
            name: name.to_string(),
            help: help.to_string(),
            kind: *kind,
        }
    }
}

/// One column of a file.
#[derive(Debug, Clone)]
pub enum Field {
    Declared(&'static ResultColumn),
    /// A setting or a parameter.
    Setting(Arc<str>, ValueKind),
    /// Added by a user or by a later release. Its cells are carried along as they are.
    Unknown(Arc<str>),
}

impl Field {
    pub fn name(&self) -> &str {
        match self {
            Self::Declared(column) => column.name,
            Self::Setting(name, _) | Self::Unknown(name) => name,
        }
    }

    /// Whether every file of every release has it.
    pub fn is_original(&self) -> bool {
        FIRST_COLUMNS.contains(&self.name())
    }

    pub fn is_numeric(&self) -> bool {
        let kind = match self {
            Self::Declared(column) => column.kind,
            Self::Setting(_, kind) => *kind,
            Self::Unknown(_) => ValueKind::Text,
        };
        matches!(kind, ValueKind::Whole | ValueKind::Number)
    }

    pub fn value(&self, row: &ResultRow) -> Option<Value> {
        match self {
            Self::Declared(column) => (column.get)(row),
            Self::Setting(name, _) | Self::Unknown(name) => row.label(name).cloned(),
        }
    }

    /// The row's value as text; empty if it has none.
    pub fn text(&self, row: &ResultRow) -> String {
        self.value(row)
            .as_ref()
            .map(cells::spelled)
            .unwrap_or_default()
    }

    /// Gives `row`, which lacks it, the value that `from` has.
    pub fn copy(&self, row: &mut ResultRow, from: &ResultRow) -> Result<()> {
        self.read(row, &self.written(from), false)
    }

    fn written(&self, row: &ResultRow) -> String {
        match self {
            Self::Unknown(_) => self.text(row),
            _ => self
                .value(row)
                .as_ref()
                .map(cells::written)
                .unwrap_or_default(),
        }
    }

    pub(super) fn read(&self, row: &mut ResultRow, cell: &str, writes_na: bool) -> Result<()> {
        match self {
            Self::Declared(column) => {
                return (column.set)(row, &cells::plain(cell, column.kind, writes_na));
            }
            Self::Setting(name, kind) => {
                let text = cells::plain(cell, *kind, writes_na);
                if !text.is_empty() {
                    row.labels.push((name.clone(), kind.parse(&text)?));
                }
            }
            Self::Unknown(_) if cell.is_empty() => {}
            Self::Unknown(name) => row.labels.push((name.clone(), Value::text(cell))),
        }
        Ok(())
    }
}

/// The columns of a file.
#[derive(Debug, Clone)]
pub struct Header(Vec<Field>);

impl Header {
    /// The columns that this release writes for a study with these parameters.
    pub fn standard(parameters: &[ParameterColumn]) -> Self {
        let mut fields: Vec<Field> = COLUMNS.iter().map(Field::Declared).collect();
        for setting in SETTINGS.iter() {
            fields.push(Field::Setting(setting.column.clone(), setting.kind));
        }
        for parameter in parameters {
            fields.push(Field::Setting(
                parameter.name.as_str().into(),
                parameter.kind,
            ));
        }
        fields.sort_by_key(|field| {
            let place = FIRST_COLUMNS.iter().position(|&name| name == field.name());
            place.unwrap_or(FIRST_COLUMNS.len())
        });
        Self(fields)
    }

    /// The columns that a file's first line names.
    pub(super) fn of_names(names: &[String], parameters: &[ParameterColumn]) -> Result<Self> {
        let standard = Self::standard(parameters);
        let mut header = Self(Vec::new());
        for name in names {
            let known = standard
                .fields()
                .iter()
                .find(|field| spells(name, field.name()));
            let field = known
                .cloned()
                .unwrap_or_else(|| Field::Unknown(name.trim().into()));
            if !field.name().is_empty() && header.has(field.name()) {
                return Err(Error::input(format!("the column `{name}` stands twice")));
            }
            header.0.push(field);
        }
        Ok(header)
    }

    pub fn fields(&self) -> &[Field] {
        &self.0
    }

    /// Whether it starts with the columns of format 1, in their order, as every release's does.
    pub(super) fn starts_as_written(&self) -> bool {
        self.0
            .iter()
            .map(Field::name)
            .take(FIRST_COLUMNS.len())
            .eq(FIRST_COLUMNS)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|field| field.name() == name)
    }

    /// The column that a user has named.
    pub fn field(&self, name: &str) -> Result<&Field> {
        let named = self.0.iter().filter(|field| !field.name().is_empty());
        let found = named.clone().find(|field| spells(name, field.name()));
        found.ok_or_else(|| Error::input(unknown("column", name, named.map(Field::name))))
    }

    /// Those of its columns that `other` lacks.
    pub fn beyond(&self, other: &Self) -> Vec<Field> {
        self.0
            .iter()
            .filter(|field| !other.has(field.name()))
            .cloned()
            .collect()
    }

    /// Adds the columns of `other` that inflow does not know, so that rewriting a file loses none.
    /// One with no name is a row number of pandas or R.
    pub fn carry(&mut self, other: &Self) {
        for field in other.beyond(self) {
            if matches!(&field, Field::Unknown(name) if !name.is_empty()) {
                self.0.push(field);
            }
        }
    }

    /// The first line of the file, with its line end.
    pub fn line(&self) -> Vec<u8> {
        csv_line(self.0.iter().map(Field::name))
    }

    /// A row under these columns, with its line end.
    pub fn line_of(&self, row: &ResultRow) -> Vec<u8> {
        csv_line(self.0.iter().map(|field| field.written(row)))
    }
}

fn csv_line(cells: impl Iterator<Item = impl AsRef<str>>) -> Vec<u8> {
    /// Room for most rows, which spares them the crate's default of 8 KiB.
    const CAPACITY: usize = 512;
    let mut writer = csv::WriterBuilder::new()
        .buffer_capacity(CAPACITY)
        .from_writer(Vec::new());
    for cell in cells {
        writer
            .write_field(cell.as_ref())
            .expect("memory takes every write");
    }
    writer
        .write_record(None::<&[u8]>)
        .expect("memory takes every write");
    writer.into_inner().expect("memory takes every write")
}
