//! The runs of each heuristic that are worth a look: listed, and drawn if they lie in a plane.

use std::path::Path;

use super::data::ReportData;
use super::details::MAX_HISTORIES;
use super::figure::{self, Figure};
use super::findings::Findings;
use super::layout::Layout;
use super::outcome::RunOutcome;
use super::table::{Cell, Column, ColumnKind, Table};
use crate::results::RunId;
use crate::study::StoredRuns;

/// A search is made again to be drawn, so one with more moves than this is not.
const MAX_MOVES: f32 = 1000.0;

struct NotableRun<'a> {
    which: &'static str,
    id: RunId,
    outcome: &'a RunOutcome,
}

impl NotableRun<'_> {
    fn label<'d>(&self, data: &'d ReportData, column: &str) -> &'d str {
        data.factors[data.factor(column)].label(self.outcome.stratum)
    }

    fn command(&self) -> String {
        format!("inflow replay . {}", self.id)
    }
}

/// The worst, middle and best run of each heuristic.
fn runs<'a>(data: &'a ReportData, findings: &Findings<'a>) -> Vec<NotableRun<'a>> {
    let mut notable = Vec::new();
    for method in &findings.heuristics {
        let mut runs = Vec::new();
        for run in method.scored().runs() {
            let id = data.details.history(run.row).map(|history| history.id);
            runs.extend(id.filter(|&id| id != RunId::default()).map(|id| (run, id)));
        }
        runs.sort_by(|a, b| a.0.gap.total_cmp(&b.0.gap).then(a.1.cmp(&b.1)));
        let Some(last) = runs.len().checked_sub(1) else {
            continue;
        };
        for (which, place) in [("worst", last), ("typical", last / 2), ("best", 0)] {
            let (outcome, id) = runs[place];
            notable.push(NotableRun { which, id, outcome });
        }
    }
    notable
}

pub fn table<'a>(data: &'a ReportData, findings: &Findings<'a>) -> Table {
    let row = |run: &NotableRun| {
        let [method, family, n] = ["method", "family", "n"].map(|column| run.label(data, column));
        let mut row = Vec::from([method, run.which].map(Cell::from));
        row.push(run.outcome.gap().into());
        row.extend([family, n, &run.command()].map(Cell::from));
        row
    };
    let mut columns = vec![Column::new("gap", "gap", ColumnKind::Number)];
    columns.extend(["family", "n", "command"].map(|key| Column::new(key, key, ColumnKind::Label)));
    let layout = Layout {
        title: "The worst, typical and best runs",
        keys: &["method", "which"],
        columns,
        explanation: format!(
            "Give a command in the results folder; --plot search.svg draws the search. The typical run is the middle one by gap. A report of more than {MAX_HISTORIES} runs lists none."
        ),
    };
    let rows = runs(data, findings).iter().map(row).collect();
    layout.with_rows(rows, data.cautions.clone())
}

/// The searches with two variables. Those that would start a command, or that do not come out as
/// their rows say, are left out.
pub fn searches<'a>(dir: &Path, data: &'a ReportData, findings: &Findings<'a>) -> Vec<Figure> {
    let is_drawable = |run: &NotableRun| {
        run.label(data, "n") == "2" && (1.0..=MAX_MOVES).contains(&run.outcome.iterations)
    };
    let mut drawable = runs(data, findings);
    drawable.retain(is_drawable);
    if drawable.is_empty() {
        return Vec::new();
    }
    let Ok(stored) = StoredRuns::open(dir) else {
        return Vec::new();
    };
    let draw = |run: &NotableRun| {
        let again = stored.replay_built_in(run.id)?;
        Some(Figure {
            name: format!("search-{}-{}", again.method, run.which),
            title: format!("The {} run of {}", run.which, figure::legend(&again.method)),
            caption: format!("On {}: {}", again.name, run.command()),
            ..figure::search(&again.model.problem, &again.method, &again.solution)
        })
    };
    drawable.iter().filter_map(draw).collect()
}
