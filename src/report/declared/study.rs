//! The declarations of a study file: `[report]`, `[[table]]`, `[[figure]]` and `[[number]]`.

use std::ops::RangeInclusive;
use std::path::Path;

use super::figure::{FigureDeclaration, MOVES};
use super::formula::{Formula, check_baseline};
use super::keys::{baseline, check_distinct, digits, file_stem, label, parsed, required};
use super::like::{self, BuiltInNames, LikeDeclaration};
use super::measure::Measure;
use super::scope::Scope;
use super::table::TableDeclaration;
use crate::base::error::Result;
use crate::base::names::{spells, unknown};
use crate::report::filter::ValuesSeen;
use crate::report::names::PrintedNames;
use crate::report::options::checked_fraction;
use crate::results::Header;
use crate::study::Study;
use crate::study::document::{StudyTable, StudyText};
use crate::study::manifest::Manifest;
use crate::study::spec::top_keys;

const REPORT_KEYS: &[&str] = &["margin", "prefix", "names"];
const TABLE_KEYS: &[&str] = &[
    "name",
    "caption",
    "label",
    "where",
    "using",
    "rows",
    "columns",
    "cells",
    "headings",
    "digits",
    "bold",
    "like",
    "unit",
    "against",
    "leave_out",
    "note",
];
const FIGURE_KEYS: &[&str] = &[
    "name",
    "caption",
    "where",
    "using",
    "x",
    "y",
    "series",
    "panels",
    "x_label",
    "y_label",
    "x_scale",
    "y_scale",
    "width",
    "like",
    "unit",
    "against",
    "leave_out",
    "note",
];
const LIKE_KEYS: &[&str] = &["name", "like", "where", "caption", "label", "digits"];
const NUMBER_KEYS: &[&str] = &[
    "name",
    "where",
    "cell",
    "digits",
    "unit",
    "against",
    "leave_out",
];

/// In inches: from the least that holds an axis and a legend, to more than any page.
const WIDTHS: RangeInclusive<f64> = 2.5..=20.0;
const POINTS_PER_INCH: f64 = 72.0;

#[derive(Debug, Clone, Default)]
pub struct Declarations {
    pub margin: Option<f64>,
    /// What every table's label starts with, after `tab:`.
    pub prefix: String,
    pub names: PrintedNames,
    pub tables: Vec<TableDeclaration>,
    pub figures: Vec<FigureDeclaration>,
    pub tables_like: Vec<LikeDeclaration>,
    pub figures_like: Vec<LikeDeclaration>,
    /// Each is a table of one cell.
    pub numbers: Vec<TableDeclaration>,
}

impl Declarations {
    /// Those that the folder `dir` was last run with.
    pub fn stored(dir: &Path, manifest: Option<&Manifest>) -> Result<Self> {
        let text = manifest.map_or(String::new(), |manifest| manifest.study.to_string());
        let origin = &dir.join("manifest.json");
        let study = StudyText {
            origin,
            text: &text,
        };
        DeclarationReader {
            columns: None,
            planned: None,
        }
        .read(study)
    }

    /// Reads a study that has yet to run, and checks that it will have the columns that it names.
    pub fn foreseen(planned: &Study) -> Result<Self> {
        let study = StudyText {
            origin: &planned.file.origin,
            text: &planned.file.text,
        };
        let header = Header::standard(&[]);
        let fields = header.fields().iter();
        let mut columns: Vec<String> = fields.map(|field| field.name().into()).collect();
        columns.push("file".into());
        let whole: toml::Table = study.text.parse().unwrap_or_default();
        whole
            .values()
            .for_each(|value| add_parameters(value, &mut columns));
        let (columns, planned) = (Some(columns), Some(planned));
        DeclarationReader { columns, planned }.read(study)
    }
}

/// Adds the keys of every `params` within `value`.
fn add_parameters(value: &toml::Value, columns: &mut Vec<String>) {
    for item in value.as_array().into_iter().flatten() {
        add_parameters(item, columns);
    }
    for (key, inner) in value.as_table().into_iter().flatten() {
        if let Some(parameters) = inner.as_table().filter(|_| spells(key, "params")) {
            columns.extend(parameters.keys().cloned());
        }
    }
}

struct DeclarationReader<'a> {
    /// The study, if it has yet to run.
    planned: Option<&'a Study>,
    /// The columns that may be named, if they are to be checked.
    columns: Option<Vec<String>>,
}

impl DeclarationReader<'_> {
    fn read(&self, study: StudyText) -> Result<Declarations> {
        let document = study.parse()?;
        let top = StudyTable::new(study, 0, &document, &top_keys())?;
        let mut all = read_report(top.table("report", REPORT_KEYS)?)?;
        let mut names = Vec::new();
        for mut section in top.tables("table", TABLE_KEYS)? {
            let name = file_stem(&mut section, &mut names)?;
            if name.starts_with("by-") {
                let cause = "a name that starts with `by-` is kept for the tables of --by";
                return Err(section.error("name", cause));
            }
            match self.like(&name, &mut section, TABLE_KEYS, &like::TABLES)? {
                Some(table) => all.tables_like.push(table),
                None => all.tables.push(self.table(name, section)?),
            }
        }
        names.clear();
        for mut section in top.tables("figure", FIGURE_KEYS)? {
            let name = file_stem(&mut section, &mut names)?;
            match self.like(&name, &mut section, FIGURE_KEYS, &like::FIGURES)? {
                Some(figure) => all.figures_like.push(figure),
                None => all.figures.push(self.figure(&name, section)?),
            }
        }
        for section in top.tables("number", NUMBER_KEYS)? {
            let number = self.number(section, &all.numbers)?;
            all.numbers.push(number);
        }
        Ok(all)
    }

    /// The section as a declaration like a built-in one, if it is that.
    fn like(
        &self,
        name: &str,
        section: &mut StudyTable,
        keys: &[&str],
        built_in: &BuiltInNames,
    ) -> Result<Option<LikeDeclaration>> {
        let Some(like) = section.one::<String>("like")? else {
            return Ok(None);
        };
        if let Some(columns) = &self.columns {
            let checked = built_in.check(&like, columns);
            checked.map_err(|cause| section.error("like", cause))?;
        }
        let mut others = keys.iter().filter(|key| !LIKE_KEYS.contains(key));
        if let Some(key) = others.find(|key| section.has(key)) {
            let cause = format!("`{key}` cannot be set with `like`, which fixes the layout");
            return Err(section.error(key, cause));
        }
        Ok(Some(LikeDeclaration {
            name: name.into(),
            like,
            scope: self.scope(section)?,
            caption: section.one("caption")?,
            label: label(section, "label")?,
            digits: digits(section)?,
        }))
    }

    fn table(&self, name: String, mut section: StudyTable) -> Result<TableDeclaration> {
        let mut cells = self.formulas(&mut section, "cells")?;
        let headings: Vec<String> = section.sequence("headings")?;
        if !headings.is_empty() && headings.len() != cells.len() {
            return Err(section.error("headings", "`headings` needs one for each of `cells`"));
        }
        for (formula, heading) in cells.iter_mut().zip(headings) {
            formula.heading = heading;
        }
        let table = TableDeclaration {
            name,
            caption: section.one("caption")?,
            label: label(&mut section, "label")?,
            scope: self.scope(&mut section)?,
            rows: self.factors(&mut section, "rows")?,
            columns: self.factors(&mut section, "columns")?,
            digits: digits(&mut section)?,
            bold: section.one("bold")?,
            note: section.one("note")?,
            cells,
        };
        check_distinct(&section, &table.factors())?;
        Ok(table)
    }

    fn figure(&self, name: &str, mut section: StudyTable) -> Result<FigureDeclaration> {
        let x: String = required(&mut section, "x")?;
        let mut y = self.formula(&mut section, "y")?;
        let has_moves = y.measure.as_ref().and_then(|measure| measure.after(1));
        if x != MOVES {
            self.check_column(&section, "x", &x, &[MOVES])?;
        } else if has_moves.is_none() {
            return Err(section.error("y", "only `gap` and `targets` are known by move"));
        }
        if let Some(unit) = y.unit() {
            y.heading += &format!(", {}", unit.symbol());
        }
        y.heading = section.one("y_label")?.unwrap_or(y.heading);
        let mut figure = FigureDeclaration::new(name, &x, y);
        figure.title = section.one("caption")?;
        figure.note = section.one("note")?;
        figure.scope = self.scope(&mut section)?;
        figure.panels = self.factors(&mut section, "panels")?;
        let is_method = |column: &String| spells(column, "method");
        if section.has("series") || is_method(&x) || figure.panels.iter().any(is_method) {
            figure.series = self.factors(&mut section, "series")?;
        }
        figure.x_label = section.one("x_label")?;
        figure.x_scale = section.one("x_scale")?;
        figure.y_scale = section.one("y_scale")?;
        let inches: Option<f64> = section.one("width")?;
        if inches.is_some_and(|inches| !WIDTHS.contains(&inches)) {
            let (least, most) = WIDTHS.into_inner();
            let cause = format!("`width` is in inches, from {least} to {most}");
            return Err(section.error("width", cause));
        }
        figure.width = inches.map(|inches| (inches * POINTS_PER_INCH).round());
        check_distinct(&section, &figure.factors())?;
        Ok(figure)
    }

    fn number(
        &self,
        mut section: StudyTable,
        earlier: &[TableDeclaration],
    ) -> Result<TableDeclaration> {
        let name: String = required(&mut section, "name")?;
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphabetic()) {
            let cause = format!("`{name}` cannot name a LaTeX macro, which takes only letters");
            return Err(section.error("name", cause));
        }
        if earlier.iter().any(|other| other.name == name) {
            return Err(section.error("name", format!("two are named `{name}`")));
        }
        Ok(TableDeclaration {
            name,
            scope: self.scope(&mut section)?,
            cells: vec![self.formula(&mut section, "cell")?],
            digits: digits(&mut section)?,
            ..TableDeclaration::default()
        })
    }

    fn scope(&self, section: &mut StudyTable) -> Result<Scope> {
        let scope = Scope {
            filters: parsed(section, "where")?,
            using: section.one("using")?,
            omissions: section.sequence("leave_out")?,
            against: baseline(section)?,
        };
        for filter in &scope.filters {
            self.check_column(section, "where", &filter.column, &[])?;
            let values = self
                .planned
                .and_then(|study| study.planned_values(&filter.column));
            if let Some(values) = values {
                let mut seen = ValuesSeen::new(filter);
                values.iter().for_each(|value| seen.note(value));
                let checked = seen.check(&filter.column);
                checked.map_err(|cause| section.error("where", cause))?;
                if !values.iter().any(|value| filter.admits(value)) {
                    return Err(section.error("where", format!("no row will meet `{filter}`")));
                }
            }
        }
        self.factors(section, "using")?;
        Ok(scope)
    }

    fn factors(&self, section: &mut StudyTable, key: &str) -> Result<Vec<String>> {
        if section.is_empty_list(key) {
            return Ok(Vec::new());
        }
        let columns: Vec<String> = section.sequence(key)?;
        for column in &columns {
            self.check_column(section, key, column, &[])?;
        }
        Ok(columns)
    }

    fn formulas(&self, section: &mut StudyTable, key: &str) -> Result<Vec<Formula>> {
        let mut formulas: Vec<Formula> = parsed(section, key)?;
        let unit = section.one("unit")?.unwrap_or_default();
        formulas.iter_mut().for_each(|each| each.set_unit(unit));
        if formulas.is_empty() {
            let cause = format!("`{key}` is missing, as in {key} = \"median(gap)\"");
            return Err(section.error(key, cause));
        }
        let checked = check_baseline(&formulas, baseline(section)?.as_ref());
        checked.map_err(|cause| section.error(key, cause))?;
        for measure in formulas.iter().filter_map(|each| each.measure.as_ref()) {
            self.check_column(section, key, measure.name(), &Measure::DERIVED)?;
        }
        Ok(formulas)
    }

    fn formula(&self, section: &mut StudyTable, key: &str) -> Result<Formula> {
        section.one::<String>(key)?;
        Ok(self.formulas(section, key)?.remove(0))
    }

    fn check_column(
        &self,
        section: &StudyTable,
        key: &str,
        name: &str,
        others: &[&str],
    ) -> Result<()> {
        let Some(columns) = &self.columns else {
            return Ok(());
        };
        let columns = columns.iter().map(String::as_str);
        let valid = others.iter().copied().chain(columns);
        if valid.clone().any(|column| spells(name, column)) {
            return Ok(());
        }
        Err(section.error(key, unknown("column", name, valid)))
    }
}

fn read_report(mut section: StudyTable) -> Result<Declarations> {
    let mut all = Declarations {
        margin: section.one("margin")?,
        prefix: label(&mut section, "prefix")?.unwrap_or_default(),
        ..Declarations::default()
    };
    if let Some(margin) = all.margin {
        checked_fraction("margin", margin).map_err(|error| section.error("margin", error))?;
    }
    if let Some(mut names) = section.open_table("names")? {
        for name in names.keys() {
            let printed = required(&mut names, &name)?;
            all.names.insert(name, printed);
        }
    }
    Ok(all)
}
