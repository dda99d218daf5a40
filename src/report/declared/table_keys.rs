//! The keys of a `[[table]]` and of a `[[number]]`.

use super::formula::Formula;
use super::keys::{check_distinct, check_kind, digits, label};
use super::reader::DeclarationReader;
use super::table::{TableDeclaration, TableKind};
use crate::base::error::Result;
use crate::report::baseline::Baseline;
use crate::study::document::StudyTable;

/// The keys that every kind takes.
const COMMON: &[&str] = &[
    "name", "like", "kind", "caption", "label", "note", "where", "digits",
];

pub const OF_NUMBER: &[&str] = &[
    "name",
    "where",
    "cell",
    "digits",
    "unit",
    "against",
    "leave_out",
];

fn of(kind: TableKind) -> Vec<&'static str> {
    let own: &[&str] = match kind {
        TableKind::Summary => &[
            "rows",
            "using",
            "against",
            "leave_out",
            "columns",
            "cells",
            "headings",
            "csv_names",
            "unit",
            "bold",
        ],
        TableKind::Paired | TableKind::PairedByFactor => &["rows", "using", "against"],
        TableKind::Outcomes => &["rows", "using"],
        _ => &[],
    };
    [COMMON, own].concat()
}

/// The keys of any kind.
pub fn all() -> Vec<&'static str> {
    of(TableKind::Summary)
}

pub fn read(
    reader: DeclarationReader,
    name: String,
    mut section: StudyTable,
) -> Result<TableDeclaration> {
    let kind: TableKind = section.one("kind")?.unwrap_or_default();
    check_kind(&section, kind.name(), &of(kind))?;
    let mut table = TableDeclaration {
        name,
        kind,
        caption: section.one("caption")?,
        label: label(&mut section, "label")?,
        note: section.one("note")?,
        scope: reader.scope(&mut section)?,
        columns: reader.factors(&mut section, "columns")?,
        digits: digits(&mut section)?,
        bold: section.one("bold")?,
        ..TableDeclaration::default()
    };
    read_rows(reader, &mut section, &mut table)?;
    if kind == TableKind::Summary {
        table.cells = cells(reader, &mut section)?;
    } else if table.rows.is_empty() {
        table.rows.push("method".into());
    }
    if kind == TableKind::Paired || (kind == TableKind::PairedByFactor && section.has("rows")) {
        table.scope.against.get_or_insert(Baseline::Every);
    }
    check_distinct(&section, &table.factors())?;
    reader.check_compared(&section, &table.scope, &table.factors())?;
    Ok(table)
}

fn read_rows(
    reader: DeclarationReader,
    section: &mut StudyTable,
    table: &mut TableDeclaration,
) -> Result<()> {
    if section.is_empty_list("rows") {
        return Ok(());
    }
    for given in section.sequence::<String>("rows")? {
        let column = given.trim_end_matches('?');
        reader.check_column(section, "rows", column, &[])?;
        table.rows.push(column.into());
        if column != given {
            table.optional.push(column.into());
        }
    }
    Ok(())
}

fn cells(reader: DeclarationReader, section: &mut StudyTable) -> Result<Vec<Formula>> {
    let mut cells = reader.formulas(section, "cells")?;
    let count = cells.len();
    let mut for_each = |key: &str| {
        let words: Vec<String> = section.sequence(key)?;
        if words.is_empty() || words.len() == count {
            return Ok(words);
        }
        Err(section.error(key, format!("`{key}` needs one for each of `cells`")))
    };
    for (formula, heading) in cells.iter_mut().zip(for_each("headings")?) {
        formula.heading = heading;
    }
    for (formula, key) in cells.iter_mut().zip(for_each("csv_names")?) {
        formula.key = key;
    }
    Ok(cells)
}

/// A table of one cell.
pub fn number(
    reader: DeclarationReader,
    name: String,
    mut section: StudyTable,
) -> Result<TableDeclaration> {
    let scope = reader.scope(&mut section)?;
    reader.check_compared(&section, &scope, &[])?;
    Ok(TableDeclaration {
        name,
        scope,
        cells: vec![reader.formula(&mut section, "cell")?],
        digits: digits(&mut section)?,
        ..TableDeclaration::default()
    })
}
