//! The runs that failed or could not start: how many, and why.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::data::{Cause, METHOD, ReportData};
use super::factor::Code;
use super::table::{Column, ColumnKind, Table, count};
use crate::status::Status;

/// The most causes that the summary lists. The table has all.
const LISTED: usize = 5;

/// The most characters of a message that the summary quotes.
const QUOTED: usize = 300;

/// The most characters of a message that a table's cell shows, so that the table fits a page.
const TABULATED: usize = 110;

struct CauseTally<'a> {
    cause: &'a Cause,
    runs: usize,
    methods: String,
}

/// The causes that occur, the commonest first.
fn tallies(data: &ReportData) -> Vec<CauseTally<'_>> {
    let methods = &data.factors[METHOD];
    let mut counts = vec![(0, BTreeSet::<Code>::new()); data.causes.len()];
    for run in &data.runs {
        if let Some(cause) = run.cause {
            let (runs, codes) = &mut counts[usize::from(cause)];
            *runs += 1;
            codes.insert(methods.code(run.stratum));
        }
    }
    let mut tallies = Vec::new();
    for (cause, (runs, codes)) in data.causes.iter().zip(counts) {
        let names: Vec<&str> = codes.iter().map(|&code| methods.value(code)).collect();
        tallies.push(CauseTally {
            cause,
            runs,
            methods: names.join(", "),
        });
    }
    tallies.retain(|tally| tally.runs > 0);
    tallies.sort_by_key(|tally| Reverse(tally.runs));
    tallies
}

/// A headline, and then a line for each cause; nothing if no run failed.
pub fn summary(data: &ReportData) -> Vec<String> {
    let tallies = tallies(data);
    if tallies.is_empty() {
        return Vec::new();
    }
    let runs = |tallies: &[CauseTally]| tallies.iter().map(|tally| tally.runs).sum::<usize>();
    let how = if tallies
        .iter()
        .any(|tally| tally.cause.status == Status::TimeLimit)
    {
        "failed, could not start, or ran out of time with no answer"
    } else {
        "failed or could not start"
    };
    let mut lines = vec![format!(
        "{} of {} {how}:",
        runs(&tallies),
        count(data.runs.len(), "run")
    )];
    for tally in tallies.iter().take(LISTED) {
        lines.push(format!(
            "{} of {} ({}): {}",
            count(tally.runs, "run"),
            tally.methods,
            tally.cause.status,
            shortened(&tally.cause.message, QUOTED)
        ));
    }
    if tallies.len() > LISTED {
        lines.push(format!(
            "{} with other messages, which are in tables/failures",
            count(runs(&tallies[LISTED..]), "run")
        ));
    }
    lines
}

pub fn table(data: &ReportData) -> Table {
    let row = |tally: &CauseTally| {
        vec![
            tally.runs.into(),
            tally.methods.as_str().into(),
            tally.cause.status.name().into(),
            shortened(&tally.cause.message, TABULATED).as_str().into(),
        ]
    };
    let mut columns = vec![Column::new("runs", "runs", ColumnKind::Count)];
    for name in ["methods", "status", "message"] {
        columns.push(Column::new(name, name, ColumnKind::Label));
    }
    Table {
        title: "Runs that failed or could not start".into(),
        columns,
        rows: tallies(data).iter().map(row).collect(),
        notes: vec!["The whole messages are in results.csv.".into()],
        ..Table::default()
    }
}

/// Without its middle, since a traceback names its cause at the end.
fn shortened(message: &str, most: usize) -> String {
    let chars: Vec<char> = message.chars().collect();
    if chars.len() <= most {
        return message.into();
    }
    let head = String::from_iter(&chars[..most / 2]);
    let tail = String::from_iter(&chars[chars.len() - most / 2..]);
    format!("{head} ... {tail}")
}
