//! From `results.csv` to [`ReportData`], a row at a time.

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;
use std::path::Path;

use super::cautions::{self, RowCensus};
use super::data::{Cause, ReportData};
use super::details::{DetailRequest, RunDetails};
use super::factor::{Factor, FactorKind};
use super::options::ReportOptions;
use super::outcome::RunOutcome;
use super::problems::ProblemRegister;
use super::selection::{FactorColumn, Selection};
use crate::base::error::{Error, Result};
use crate::base::value::{Value, ValueKind};
use crate::candidates::CandidateKind;
use crate::results::{Field, ResultRow};
use crate::status::Status;
use crate::study::StoredRows;
use crate::study::manifest::Manifest;

/// The setting that tells two studies apart, under a name that no parameter can have; and its values.
pub const SIDE: &str = "which study";
pub const SIDES: [&str; 2] = ["before", "after"];

/// The columns of a run's outcome that a report cannot do without.
const OUTCOME: [&str; 11] = [
    "problem",
    "status",
    "feasible",
    "gap_range",
    "gap_rel",
    "worst",
    "iterations",
    "setup_s",
    "solve_s",
    "verified",
    "reference_status",
];

/// The statuses of a run that failed or could not start.
const FAILING: [Status; 4] = [
    Status::Failed,
    Status::TooLarge,
    Status::NoCandidates,
    Status::SingularDesign,
];

/// The most groups of rows that a grouping may make. Past that, it is by a measure, not a factor.
const MAX_STRATA: usize = 200_000;

/// The most messages that are told apart, since each run may have its own.
const MAX_CAUSES: usize = 200;

pub fn read(
    dir: &Path,
    options: &ReportOptions,
    manifest: Option<&Manifest>,
    details: &DetailRequest,
) -> Result<ReportData> {
    let mut rows = StoredRows::open(dir, manifest)?;
    let mut selection = Selection::new(&rows.header, options)?;
    require_columns(&rows, &selection)?;

    let mut collected = CollectedRuns {
        details: RunDetails::new(&rows.header, details)?,
        ..CollectedRuns::default()
    };
    let census = collected.read(&mut rows, &mut selection)?;
    if census.rows > 0 {
        selection.check_values()?;
    }
    let (mut data, problems) = collected.finish(&selection, manifest.as_slice());
    if data.runs.is_empty() && census.rows > 0 {
        return Err(Error::input(format!(
            "none of the {} rows meets the conditions",
            census.rows
        )));
    }
    if manifest.is_some_and(has_only_auto) {
        for dimension in &mut data.dimensions {
            dimension.is_chosen = data.factors[dimension.factor].name == "candidates";
        }
    }
    for name in &options.by {
        data.by.push(FactorColumn::named(&rows.header, name)?.name);
    }
    data.cautions = census.cautions(&rows, options, manifest);
    cautions::add_those_of_problems(&mut data, &problems);
    Ok(data)
}

/// Reads two folders as one study, in which the setting [`SIDE`] tells them apart.
pub fn read_both(
    dirs: [&Path; 2],
    manifests: [Option<&Manifest>; 2],
    options: &ReportOptions,
) -> Result<ReportData> {
    let open = |k: usize| StoredRows::open(dirs[k], manifests[k]);
    let mut both = [open(0)?, open(1)?];
    let mut selection = Selection::new(&both[1].header, options)?;
    selection.add_settings(both[0].header.fields());
    let mut collected = CollectedRuns::default();
    let mut cautions = Vec::new();
    if !both
        .iter()
        .all(|rows| rows.reader.header.has("problem_hash"))
    {
        collected.problems.goes_by_name = true;
        cautions.push("Some rows have no problem_hash, so problems are paired by name, and a file that has changed goes unnoticed.".into());
    }
    for rows in &both {
        require_columns(rows, &selection)?;
    }
    selection.add_settings(&[Field::Setting(SIDE.into(), ValueKind::Text)]);
    for (k, rows) in both.iter_mut().enumerate() {
        collected.side = Some(SIDES[k]);
        let census = collected.read(rows, &mut selection)?;
        for caution in census.cautions(rows, options, manifests[k]) {
            cautions.push(format!("{}: {caution}", dirs[k].display()));
        }
    }
    selection.check_values()?;
    let manifests: Vec<&Manifest> = manifests.into_iter().flatten().collect();
    let (mut data, problems) = collected.finish(&selection, &manifests);
    data.cautions = cautions;
    cautions::add_those_of_problems(&mut data, &problems);
    Ok(data)
}

fn require_columns(rows: &StoredRows, selection: &Selection) -> Result<()> {
    let needed = selection
        .columns
        .iter()
        .filter(|column| column.field.is_original() && column.kind != FactorKind::Other)
        .filter(|_| !rows.is_filled_in())
        .map(|column| column.field.name());
    rows.reader.require(needed.chain(OUTCOME), "for a report")
}

/// The rows that are in the report, as they come.
#[derive(Default)]
struct CollectedRuns {
    runs: Vec<RunOutcome>,
    details: RunDetails,
    /// The number of each stratum, by its labels.
    strata: HashMap<Vec<String>, u32>,
    causes: Vec<Cause>,
    problems: ProblemRegister,
    /// Which of two studies is being read.
    side: Option<&'static str>,
}

impl CollectedRuns {
    fn read(&mut self, rows: &mut StoredRows, selection: &mut Selection) -> Result<RowCensus> {
        let mut census = RowCensus::default();
        let mut ids = HashSet::new();
        let has_ids = rows.reader.header.has("run");
        while let Some(mut row) = rows.next_row()? {
            if let Some(side) = self.side {
                row.labels.push((SIDE.into(), Value::Text(side.into())));
            }
            // A user may copy rows under another method's name, and those are no repeats.
            if has_ids && !ids.insert(ids.hasher().hash_one((row.run, &row.method))) {
                census.doubled += 1;
                continue;
            }
            census.rows += 1;
            let problem = self.problems.note(&row);
            if selection.admits(&row) {
                let status = checked_status(&row).map_err(|error| rows.reader.at_line(error))?;
                let stratum = self.stratum(selection.labels(&row)?)?;
                self.add(&row, status, problem, stratum)
                    .map_err(|error| rows.reader.at_line(error))?;
            }
        }
        Ok(census)
    }

    fn stratum(&mut self, labels: Vec<String>) -> Result<u32> {
        let next = self.strata.len() as u32;
        let stratum = *self.strata.entry(labels).or_insert(next);
        if self.strata.len() > MAX_STRATA {
            return Err(Error::input(format!(
                "the rows fall into more than the limit of {MAX_STRATA} groups; group by fewer columns, or filter the rows"
            )));
        }
        Ok(stratum)
    }

    fn add(&mut self, row: &ResultRow, status: Status, problem: u32, stratum: u32) -> Result<()> {
        self.problems.note_admitted(row, problem);
        let gap = row.gap_range.or(row.gap_rel).filter(|_| row.feasible);
        let rounds = row.round_times();
        let ran_out = status == Status::TimeLimit && row.objective.is_none();
        let outcome = RunOutcome {
            problem,
            stratum,
            status,
            has_point: row.feasible || row.objective.is_some() || row.violation.is_some(),
            feasible: row.feasible,
            cause: (FAILING.contains(&status) || ran_out).then(|| self.cause(status, row)),
            gap: gap.unwrap_or(f64::INFINITY),
            iterations: row.iterations.map_or(f32::NAN, |count| count as f32),
            times: [row.setup_s, row.solve_s],
            row: self.details.add(row, &rounds)?,
            rounds: rounds.len().try_into().unwrap_or(u16::MAX),
        };
        self.runs.push(outcome);
        Ok(())
    }

    fn cause(&mut self, status: Status, row: &ResultRow) -> u8 {
        let mut cause = Cause {
            status,
            message: row.message.clone().unwrap_or("no message".into()),
        };
        if self.causes.len() >= MAX_CAUSES && !self.causes.contains(&cause) {
            cause.message = "other messages".into();
        }
        let known = self.causes.iter().position(|known| *known == cause);
        let place = known.unwrap_or_else(|| {
            self.causes.push(cause);
            self.causes.len() - 1
        });
        place as u8
    }

    fn factors(&self, selection: &Selection) -> Vec<Factor> {
        let mut strata: Vec<_> = self.strata.iter().collect();
        strata.sort_by_key(|&(_, number)| number);
        let columns = selection.columns.iter();
        let named = columns.map(|column| (column.name.as_str(), column.kind, &column.order[..]));
        let mut factors = Vec::new();
        for (k, (name, kind, order)) in named
            .chain([("file", FactorKind::Problem, &[][..])])
            .enumerate()
        {
            let labels: Vec<&str> = strata.iter().map(|(all, _)| all[k].as_str()).collect();
            factors.push(Factor::new(name, kind, &labels, order));
        }
        factors
    }

    fn finish(
        self,
        selection: &Selection,
        manifests: &[&Manifest],
    ) -> (ReportData, ProblemRegister) {
        let parameters = manifests
            .iter()
            .flat_map(|each| each.parameters.clone())
            .collect();
        let mut data = ReportData::new(self.factors(selection), parameters);
        let (mut runs, problems) = (self.runs, self.problems);
        runs.sort_unstable_by_key(|run| run.problem);
        selection.drop_idle_stand_ins(&data, &mut runs);
        for run in &mut runs {
            if !problems.facts[run.problem as usize].is_scored() {
                run.gap = f64::NAN;
            }
        }
        let firsts = runs.chunk_by(|a, b| a.problem == b.problem);
        let scored = firsts.filter_map(|own| own[0].gap().map(|_| own[0].problem));
        let is_held_out = problems.halves(scored.collect());
        data.lay_out(runs, is_held_out);
        data.details = self.details;
        data.causes = self.causes;
        data.started_anew = manifests.iter().copied().flat_map(started_anew).collect();
        (data, problems)
    }
}

fn has_only_auto(manifest: &Manifest) -> bool {
    let given = manifest
        .study
        .get("sweep")
        .and_then(|sweep| sweep.get("candidates"));
    given == Some(&toml::Value::from(vec![CandidateKind::Auto.name()]))
}

/// The outside commands of the study that are started for each run.
fn started_anew(manifest: &Manifest) -> Vec<String> {
    let commands = manifest.study.get("external");
    let mut names = Vec::new();
    for command in commands
        .and_then(toml::Value::as_array)
        .into_iter()
        .flatten()
    {
        if command.get("persistent").and_then(toml::Value::as_bool) != Some(true) {
            let name = command.get("name").and_then(toml::Value::as_str);
            names.extend(name.map(String::from));
        }
    }
    names
}

/// The row's status, unless the row holds what no run could have given.
fn checked_status(row: &ResultRow) -> Result<Status> {
    let status = row
        .status
        .ok_or_else(|| Error::input("`status` is empty"))?;
    if row.verified && row.reference_status.is_none() {
        return Err(Error::input("`reference_status` is empty"));
    }
    // A spreadsheet that takes decimal points for thousands leaves numbers that are far too large.
    let measures = [
        ("gap_range", row.gap_range, 1.0),
        ("gap_rel", row.gap_rel, f64::MAX),
        ("setup_s", Some(row.setup_s), f64::MAX),
        ("solve_s", Some(row.solve_s), f64::MAX),
    ];
    for (column, value, most) in measures {
        if let Some(value) = value.filter(|value| !(0.0..=most).contains(value)) {
            return Err(Error::input(format!(
                "`{column}` is {value}, which it cannot be"
            )));
        }
    }
    Ok(status)
}
