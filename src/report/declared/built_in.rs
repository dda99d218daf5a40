//! The declarations that every report has.

use super::formula::Formula;
use super::scope::Scope;
use super::table::TableDeclaration;
use crate::base::error::Result;
use crate::report::data::ReportData;
use crate::report::factor::heading;
use crate::report::group::RunGroup;
use crate::report::names::PrintedNames;
use crate::report::pairs::WITH_OWN_TABLES;
use crate::report::table::{ROUNDING, Table, file_name};
use crate::results::ParameterColumn;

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
    (!by.is_empty()).then(|| {
        accuracy(
            &format!("by-{}", file_name(&by.join("-"))),
            &title,
            &keys,
            None,
        )
    })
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
    let name = format!("by-{}", file_name(column));
    let mut table = accuracy(&name, &title, &["method", column], Some(column));
    let declared = data.parameters.iter().find(|each| each.name == column);
    if let Some(parameter) = declared.filter(|parameter| !parameter.help.is_empty()) {
        *table.note.get_or_insert_default() += &format!(" {column}: {}", parameter.help);
    }
    table
}

const TEXT: &str = include_str!("built_in.toml");

/// The declarations, with those for each of these `settings`, as a study file would hold them.
pub fn text(settings: &[&str], parameters: &[ParameterColumn]) -> String {
    let mut paragraphs = Vec::new();
    // Git may have put carriage returns into the file.
    for paragraph in TEXT.replace('\r', "").split("\n\n") {
        if !paragraph.contains("{setting}") || paragraph.starts_with('#') {
            paragraphs.push(paragraph.to_owned());
            continue;
        }
        let with_own: &[&str] = if paragraph.starts_with("[[table]]") {
            &WITH_OWN_TABLES
        } else {
            &["levels"]
        };
        for setting in settings.iter().filter(|name| !with_own.contains(name)) {
            let parameter = parameters.iter().find(|each| each.name == *setting);
            paragraphs.push(for_setting(paragraph, setting, parameter));
        }
    }
    paragraphs.join("\n\n")
}

fn for_setting(paragraph: &str, setting: &str, parameter: Option<&ParameterColumn>) -> String {
    let mut name = file_name(setting);
    // A parameter may be called `density`.
    let naming = paragraph.lines().find(|line| line.starts_with("name = "));
    if naming.is_some_and(|line| TEXT.contains(&line.replace("{name}", &name))) {
        name += "-parameter";
    }
    let help = parameter.filter(|parameter| !parameter.help.is_empty());
    let help = help.map_or(String::new(), |own| format!(" {setting}: {}", own.help));
    paragraph
        .replace("{name}", &name)
        .replace("{setting}", setting)
        .replace("{heading}", heading(setting))
        .replace("{help}", &escaped(&help))
}

/// For a place between the double quotes of TOML.
fn escaped(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace('\\', r"\\").replace('"', "\\\"")
}
