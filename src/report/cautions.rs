//! What a reader must know of the rows before trusting the rest.

use std::collections::{BTreeSet, HashSet};

use super::data::ReportData;
use super::options::ReportOptions;
use super::problems::{ProblemFacts, ProblemRegister};
use crate::results::{ColumnOrigin, Field};
use crate::study::StoredRows;
use crate::study::manifest::{Machine, Manifest};

/// The most files whose warnings stand under every table. The page lists all.
const QUOTED_FILES: usize = 3;

/// What was seen as the rows were read.
#[derive(Default)]
pub struct RowCensus {
    pub rows: u64,
    /// The lines that repeat an earlier run.
    pub doubled: u64,
}

impl RowCensus {
    pub fn cautions(
        &self,
        rows: &StoredRows,
        options: &ReportOptions,
        manifest: Option<&Manifest>,
    ) -> Vec<String> {
        let mut cautions = match manifest {
            Some(manifest) => self.of_folder(manifest),
            None => of_unknown_columns(rows).into_iter().collect(),
        };
        if rows.reader.is_torn {
            cautions.push("The last line of results.csv is incomplete, and was left out.".into());
        }
        if !options.filters.is_empty() {
            let conditions: Vec<String> = options.filters.iter().map(ToString::to_string).collect();
            cautions.push(format!(
                "Only rows with {} are included.",
                conditions.join(" and ")
            ));
        }
        let is_outcome = |field: &Field| matches!(field, Field::Declared(column) if !matches!(column.origin, ColumnOrigin::Plan | ColumnOrigin::Problem | ColumnOrigin::Optimum));
        if options
            .filters
            .iter()
            .any(|filter| rows.header.field(&filter.column).is_ok_and(is_outcome))
        {
            cautions
                .push("That selects runs by their outcome, which biases every comparison.".into());
        }
        if self.doubled > 0 {
            cautions.push(format!(
                "Lines that repeat an earlier run, left out: {}.",
                self.doubled
            ));
        }
        cautions
    }

    fn of_folder(&self, manifest: &Manifest) -> Vec<String> {
        let mut cautions = Vec::new();
        if self.rows < manifest.runs {
            cautions.push(format!(
                "This study is unfinished: {} of its {} runs are done.",
                self.rows, manifest.runs
            ));
        }
        if manifest.shard.count > 1 {
            cautions.push(format!(
                "These rows are shard {} of a study, not all of it.",
                manifest.shard
            ));
        }
        if let Some(cpus) = several(manifest, |machine| machine.cpu.clone()) {
            cautions.push(format!("Timings come from different CPUs ({cpus}), so they cannot be compared across problems."));
        }
        let version =
            |machine: &Machine| machine.versions.get("inflow").cloned().unwrap_or_default();
        if let Some(versions) = several(manifest, version) {
            cautions.push(format!(
                "The rows come from different versions of inflow ({versions})."
            ));
        }
        cautions
    }
}

/// Whether a problem needs a caution, and what the count of such problems is called.
type ProblemCaution = (fn(&ProblemFacts) -> bool, &'static str);

const PROBLEM_CAUTIONS: &[ProblemCaution] = &[
    (
        |facts| facts.is_unverified,
        "Problems with an unverified reference, left out of all gaps",
    ),
    (
        |facts| facts.is_disputed,
        "Problems on whose reference the rows disagree, left out of all gaps until the rows from before proofs are proved again",
    ),
    (
        |facts| facts.has_vast_range && facts.is_scored(),
        "Problems whose range is so wide, as with a penalty, that an answer over 1% from the optimum (gap_rel) has a gap of 1e-6 or less",
    ),
    (
        |facts| facts.has_no_optimum && !facts.is_disputed && !facts.is_unverified,
        "Infeasible or unbounded problems, left out of all gaps",
    ),
    (
        |facts| facts.has_no_range && facts.is_scored(),
        "Problems with no finite worst value, whose gap is gap_rel in place of gap_range",
    ),
    (
        |facts| facts.has_weak_proof && !facts.is_unverified,
        "Problems whose proof is only a check with tolerances",
    ),
    (
        |facts| facts.has_no_proof && !facts.is_unverified,
        "Problems whose rows were stored before there were proofs, so that their reference was checked in floating point and is not proved",
    ),
];

/// Adds the cautions and warnings about the problems that `data` has runs on.
pub fn add_those_of_problems(data: &mut ReportData, register: &ProblemRegister) {
    let present: HashSet<u32> = data.runs.iter().map(|run| run.problem).collect();
    for (applies, what) in PROBLEM_CAUTIONS {
        let facts = present.iter().map(|&k| &register.facts[k as usize]);
        let count = facts.filter(|facts| applies(facts)).count();
        if count > 0 {
            data.cautions.push(format!("{what}: {count}."));
        }
    }
    let copies = register.copies.iter();
    let copies = copies.filter(|(k, _)| present.contains(k)).count();
    if copies > 0 {
        data.cautions.push(format!(
            "Problems that are copies of another, and count as that one: {copies}."
        ));
    }
    for ((problem, _), warning) in &register.warnings {
        if present.contains(problem) {
            data.warnings.push(warning.clone());
        }
    }
    data.cautions.extend(of_warnings(&data.warnings));
}

fn of_warnings(warnings: &[String]) -> Option<String> {
    let count = Some(warnings.len()).filter(|&count| count > 0)?;
    let mut caution = format!("Problem files that were read with a warning: {count}.");
    for warning in warnings.iter().take(QUOTED_FILES) {
        caution += &format!(" {warning}.");
    }
    if count > QUOTED_FILES {
        caution += " The others are in report.html, and in the column warning of results.csv.";
    }
    Some(caution)
}

/// Only the manifest can tell a method's parameter from a column that a user has added.
fn of_unknown_columns(rows: &StoredRows) -> Option<String> {
    let unknown = rows
        .header
        .fields()
        .iter()
        .filter(|field| matches!(field, Field::Unknown(_)));
    let names: Vec<&str> = unknown.map(Field::name).collect();
    (!names.is_empty()).then(|| format!(
        "The folder has no manifest.json, so if these columns are settings, every figure pools them: {}.",
        names.join(", ")
    ))
}

/// The ways in which `describe` tells the folder's machines apart, if it does.
fn several(manifest: &Manifest, describe: impl Fn(&Machine) -> String) -> Option<String> {
    let all: BTreeSet<String> = manifest.machines().map(describe).collect();
    (all.len() > 1).then(|| Vec::from_iter(all).join("; "))
}
