//! The declarations that every report has.

use super::figure::{FigureDeclaration, MOVES, Spacing};
use super::formula::Formula;
use super::scope::Scope;
use super::table::TableDeclaration;
use crate::base::error::Result;
use crate::report::data::ReportData;
use crate::report::factor::heading;
use crate::report::figure::Figure;
use crate::report::group::RunGroup;
use crate::report::names::PrintedNames;
use crate::report::table::{ROUNDING, Table, file_name};

/// The settings whose tables are in every report, under names of their own.
pub const WITH_OWN_TABLES: [&str; 4] = ["levels", "design", "step", "patience"];

/// The cells of a table of accuracy: formula, name in CSV, and heading.
const ACCURACY: [[&str; 3]; 10] = [
    ["problems(gap)", "problems", "problems"],
    ["runs(gap)", "runs", "runs"],
    ["unsolved(gap)", "unsolved", "unsolved"],
    ["median_ci(gap)", "median_gap", "median gap"],
    ["quantile(gap, 0.9)", "p90_gap", "90th pct."],
    ["share(gap <= 1e-2)", "solved_1e-2", "≤ 1e-2"],
    ["share(gap <= 1e-4)", "solved_1e-4", "≤ 1e-4"],
    ["share(gap <= 1e-6)", "solved_1e-6", "≤ 1e-6"],
    ["share_ci(left_region)", "left_region", "left region"],
    ["mean(gap)", "mean_gap", "mean"],
];

fn formula([text, key, heading]: [&str; 3]) -> Formula {
    let mut formula: Formula = text.parse().expect("the built-in formulas are valid");
    formula.key = key.into();
    formula.heading = heading.into();
    formula
}

fn using(column: Option<&str>) -> Scope {
    Scope {
        using: column.map(String::from),
        ..Scope::default()
    }
}

fn accuracy(name: &str, caption: &str, rows: &[&str], used: Option<&str>) -> TableDeclaration {
    let mut cells = Vec::from(ACCURACY.map(formula));
    cells.retain(|cell| cell.key != "left_region" || rows.contains(&"step"));
    TableDeclaration {
        name: name.into(),
        caption: Some(caption.into()),
        scope: using(used),
        rows: rows.iter().map(|&key| key.into()).collect(),
        cells,
        note: Some(format!(
            "The gap is the distance from the optimum as a share of the objective's range. Gaps below \
             {ROUNDING:e} are rounding, and are shown as 0."
        )),
        ..TableDeclaration::default()
    }
}

/// The accuracy tables. The first is the one to print: the user's own grouping, if there is one.
pub fn accuracy_tables(data: &ReportData) -> Result<Vec<Table>> {
    let mut declared = Vec::from_iter(by_request(&data.by));
    declared.extend(standard(&RunGroup::all(data)));
    for column in data.swept(&WITH_OWN_TABLES) {
        let table = by_setting(data, column);
        // The user's own grouping may have taken the name.
        if declared.iter().all(|other| other.name != table.name) {
            declared.push(table);
        }
    }
    let fill = |table: &TableDeclaration| table.fill(data, &PrintedNames::new());
    declared.iter().map(fill).collect()
}

fn by_request(by: &[String]) -> Option<TableDeclaration> {
    let mut keys: Vec<&str> = Vec::new();
    for key in by.iter().map(String::as_str).chain(["method"]) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    let title = format!("Accuracy by {}", keys.join(", "));
    (!by.is_empty()).then(|| accuracy(&file_name("by", &by.join("-")), &title, &keys, None))
}

fn standard(all: &RunGroup) -> Vec<TableDeclaration> {
    // A second setting gets a column only if it varies.
    let of_setting = |name: &str, title: &str, setting: &str, second: Option<&str>| {
        let mut keys = vec!["method", setting];
        keys.extend(second.filter(|column| all.values(column).len() > 1));
        accuracy(name, title, &keys, Some(setting))
    };
    vec![
        accuracy(
            "accuracy",
            "Accuracy by method, family and size",
            &["family", "n", "method"],
            None,
        ),
        accuracy("methods", "Accuracy by method", &["method"], None),
        accuracy("size", "Accuracy by size", &["method", "n"], None),
        accuracy(
            "files",
            "Accuracy by problem file",
            &["file", "method"],
            Some("file"),
        ),
        of_setting("density", "Accuracy by grid density", "levels", None),
        of_setting(
            "design",
            "Accuracy by initial design",
            "design",
            Some("design_size_rule"),
        ),
        of_setting("step", "Accuracy by step rule", "step", Some("patience")),
    ]
}

fn by_setting(data: &ReportData, column: &str) -> TableDeclaration {
    let title = format!("Accuracy by {}", heading(column));
    let name = file_name("by", column);
    let mut table = accuracy(&name, &title, &["method", column], Some(column));
    let declared = data.parameters.iter().find(|each| each.name == column);
    if let Some(parameter) = declared.filter(|parameter| !parameter.help.is_empty()) {
        *table.note.get_or_insert_default() += &format!(" {column}: {}", parameter.help);
    }
    table
}

fn gap_against(name: &str, title: &str, column: &str, label: &str) -> FigureDeclaration {
    let y = formula(["median_ci(gap)", "median_gap", "median gap"]);
    FigureDeclaration {
        title: Some(title.into()),
        scope: using(Some(column)),
        x_label: Some(label.into()),
        note: Some("Medians, with their 95% bootstrap intervals.".into()),
        ..FigureDeclaration::new(name, column, y)
    }
}

fn by_move() -> [FigureDeclaration; 2] {
    let gap = formula(["median(gap)", "median_gap", "median best gap"]);
    let targets = formula(["mean(targets)", "share", "share of targets reached"]);
    let kept = "A search that has ended keeps its best gap. Moves of different methods need not cost the same.";
    [
        FigureDeclaration {
            title: Some("Gap against moves".into()),
            note: Some(format!("The median of the best gap so far. {kept}")),
            ..FigureDeclaration::new("gap-by-move", MOVES, gap)
        },
        FigureDeclaration {
            title: Some("Targets reached against moves".into()),
            y_scale: Some(Spacing::Linear),
            note: Some(format!(
                "Higher is better. The targets are 30 gaps from 0.63 to 1e-6, five to a factor of ten, as in COCO. {kept}"
            )),
            ..FigureDeclaration::new("targets-by-move", MOVES, targets)
        },
    ]
}

/// The gap against size and against each swept setting; and the progress of a study whose
/// histories were kept.
pub fn figures(data: &ReportData, names: &PrintedNames) -> Result<Vec<Figure>> {
    let mut declared = vec![
        gap_against(
            "gap-by-density",
            "Gap against grid density",
            "levels",
            "levels on each axis",
        ),
        gap_against("gap-by-size", "Gap against size", "n", "variables, n"),
    ];
    if data.details.histories.len() >= data.runs.len() {
        declared.extend(by_move());
    }
    for column in data.swept(&["levels"]) {
        let mut name = file_name("gap-by", column);
        // A parameter may be called `size`.
        if ["density", "size", "move"].contains(&column) {
            name += "-parameter";
        }
        let title = format!("Gap against {}", heading(column));
        declared.push(gap_against(&name, &title, column, heading(column)));
    }
    let draw = |figure: &FigureDeclaration| figure.draw(data, names);
    declared.iter().map(draw).collect()
}
