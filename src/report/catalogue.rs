//! The tables and figures that every report has.

use super::data::ReportData;
use super::declared;
use super::findings::Findings;
use super::names::PrintedNames;
use super::table::Table;
use super::{costs, failures, notable, pairs, standings, variants};
use crate::base::error::Result;

/// All of them, in the page's order. `tolerance` is the gap at which a problem counts as solved.
pub fn all<'a>(
    data: &'a ReportData,
    findings: &Findings<'a>,
    names: &PrintedNames,
) -> Result<Vec<Table>> {
    let mut tables = declared::accuracy_tables(data)?;
    tables.push(standings::ranking(data, findings));
    tables.push(variants::table(data, &findings.rankings));
    tables.extend(pairs::tables(data, findings));
    tables.extend(costs::tables(data));
    tables.push(failures::table(data));
    tables.push(notable::table(data, findings));
    for table in &mut tables {
        table.names.clone_from(names);
    }
    Ok(tables)
}
