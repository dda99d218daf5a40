//! A table from its declaration, whatever its kind.

use std::rc::Rc;

use super::material::{ComparedPairs, Material};
use super::table::{TableDeclaration, TableKind};
use crate::base::error::Result;
use crate::report::comparison::Comparison;
use crate::report::table::Table;
use crate::report::{failures, notable, pairs, standings, statuses, variants};

pub fn fill(declared: &TableDeclaration, material: &Material) -> Result<Table> {
    let (data, names) = (material.data, material.conventions.names);
    let mut table = match declared.kind {
        TableKind::Summary => declared.summarise(data, names)?,
        TableKind::Paired => {
            let compared = compare(declared, material)?;
            let margin = material.conventions.margin;
            pairs::paired(data, &compared.keys, &compared.pairs, margin)
        }
        TableKind::PairedByFactor => by_factor(declared, material)?,
        TableKind::Effects => pairs::effects(data, material.findings()),
        TableKind::Ranking => standings::ranking(data, material.findings()),
        TableKind::Variants => variants::table(data, &material.findings().rankings),
        TableKind::Outcomes => {
            statuses::table(&declared.scope.runs(data)?, &declared.keys_down(data)?)
        }
        TableKind::Failures => failures::table(data),
        TableKind::NotableRuns => notable::table(data, material.findings()),
    };
    table.name.clone_from(&declared.name);
    table.label.clone_from(&declared.label);
    table.names.clone_from(names);
    table.title = declared.caption.clone().unwrap_or(table.title);
    if let Some(note) = &declared.note {
        table.notes[0] = format!("{note} {}", table.notes[0]);
    }
    table.set_digits(declared.digits);
    Ok(table)
}

fn compare<'a>(
    declared: &TableDeclaration,
    material: &Material<'a>,
) -> Result<Rc<ComparedPairs<'a>>> {
    material.compare(&declared.scope, declared.keys_down(material.data)?)
}

/// The declaration's own pairs by every factor. If it has none, the pairs of methods that are put in
/// words are so shown, and all others of the report wherever they have an exception.
fn by_factor(declared: &TableDeclaration, material: &Material) -> Result<Table> {
    if declared.scope.against.is_some() {
        let compared = compare(declared, material)?;
        let whole = compared.pairs.iter().map(|pair| (pair, true));
        return Ok(pairs::by_factor(material.data, whole));
    }
    let findings = material.findings();
    let mut of_tables = Vec::new();
    for table in material.conventions.built_in {
        if table.kind == TableKind::Paired {
            of_tables.push(compare(table, material)?);
        }
    }
    let is_of_methods = |pair: &Comparison| pair.groups[0].key.len() == 1;
    let headlines = findings.headlines.iter().map(|each| &each.comparison);
    let others = findings.pairs.iter().chain(&findings.effects);
    let others = others.chain(of_tables.iter().flat_map(|compared| &compared.pairs));
    let all = headlines
        .map(|pair| (pair, is_of_methods(pair)))
        .chain(others.map(|pair| (pair, false)));
    Ok(pairs::by_factor(material.data, all))
}
