//! The declarations of a study file: `[report]`, `[[table]]`, `[[figure]]` and `[[number]]`.

use std::path::Path;

use super::figure::FigureDeclaration;
use super::inheritance::Library;
use super::keys::{file_stem, label, macro_name, required};
use super::reader::DeclarationReader;
use super::table::TableDeclaration;
use super::{built_in, figure_keys, table_keys};
use crate::base::error::Result;
use crate::methods::SETTINGS;
use crate::report::data::ReportData;
use crate::report::names::PrintedNames;
use crate::report::options::checked_fraction;
use crate::report::table::file_name;
use crate::results::ParameterColumn;
use crate::study::document::{StudyTable, StudyText};
use crate::study::manifest::Manifest;
use crate::study::spec::{PRESENTATION, top_keys};
use crate::study::{Outline, Study};

const REPORT_KEYS: &[&str] = &["margin", "prefix", "names"];

#[derive(Debug, Clone, Default)]
pub struct Declarations {
    pub margin: Option<f64>,
    /// What every table's label starts with, after `tab:`.
    pub prefix: String,
    pub names: PrintedNames,
    pub tables: Vec<TableDeclaration>,
    pub figures: Vec<FigureDeclaration>,
    /// Each is a table of one cell.
    pub numbers: Vec<TableDeclaration>,
}

impl Declarations {
    /// Those that the folder `dir` was last run with.
    pub fn stored(dir: &Path, manifest: Option<&Manifest>) -> Result<Self> {
        let Some(manifest) = manifest else {
            return Ok(Self::default());
        };
        let study = StudyText {
            origin: &dir.join("manifest.json"),
            text: &manifest.study.to_string(),
        };
        Self::of_author(study, None, &manifest.parameters)
    }

    /// Checks those of a study that has yet to run against the columns that it will have.
    pub fn check(planned: &Study) -> Result<()> {
        let study = StudyText {
            origin: &planned.file.origin,
            text: &planned.file.text,
        };
        let document = study.parse()?;
        let top = StudyTable::new(study, 0, &document, &top_keys())?;
        if !PRESENTATION.iter().any(|key| top.has(key)) {
            return Ok(());
        }
        let outline = planned.outline()?;
        Self::of_author(study, Some(&outline), &outline.parameters).map(drop)
    }

    /// Those that every report of these rows has.
    pub fn built_in(data: &ReportData, names: &PrintedNames) -> Result<Self> {
        let text = built_in::text(&data.swept(&[]), &data.parameters);
        let study = as_study(&text);
        let reader = DeclarationReader {
            outline: None,
            is_built_in: true,
            names,
        };
        let document = study.parse()?;
        let [tables, figures] = libraries(&StudyTable::new(study, 0, &document, PRESENTATION)?)?;
        let mut all = Self::default();
        for (name, section) in tables.sections {
            all.tables.push(table_keys::read(reader, name, section)?);
        }
        all.add_requested(&data.by);
        for (name, section) in figures.sections {
            all.figures.push(figure_keys::read(reader, name, section)?);
        }
        let has_histories = data.details.histories.len() >= data.runs.len();
        all.figures
            .retain(|figure| has_histories || !figure.is_by_move());
        Ok(all)
    }

    /// Puts first the table of accuracy that `--by` asks for, in place of any other of its name.
    fn add_requested(&mut self, by: &[String]) {
        let has_step = by.iter().any(|column| column == "step");
        let like = if has_step { "step" } else { "accuracy" };
        let model = self.tables.iter().find(|table| table.name == like);
        let Some(model) = model.filter(|_| !by.is_empty()) else {
            return;
        };
        let mut rows: Vec<String> = Vec::new();
        for column in by.iter().map(String::as_str).chain(["method"]) {
            if rows.iter().all(|row| row != column) {
                rows.push(column.into());
            }
        }
        let table = TableDeclaration {
            name: format!("by-{}", file_name(&by.join("-"))),
            caption: Some(format!("Accuracy by {}", rows.join(", "))),
            note: model.note.clone(),
            cells: model.cells.clone(),
            rows,
            ..TableDeclaration::default()
        };
        self.tables.retain(|other| other.name != table.name);
        self.tables.insert(0, table);
    }

    fn of_author(
        study: StudyText,
        outline: Option<&Outline>,
        parameters: &[ParameterColumn],
    ) -> Result<Self> {
        let mut settings: Vec<&str> = SETTINGS.iter().map(|setting| &*setting.column).collect();
        settings.extend(parameters.iter().map(|parameter| parameter.name.as_str()));
        let text = built_in::text(&settings, parameters);
        let models = as_study(&text).parse()?;
        let [tables, figures] =
            libraries(&StudyTable::new(as_study(&text), 0, &models, PRESENTATION)?)?;

        let document = study.parse()?;
        let top = StudyTable::new(study, 0, &document, &top_keys())?;
        let mut all = read_report(top.table("report", REPORT_KEYS)?)?;
        let reader = DeclarationReader {
            outline,
            is_built_in: false,
            names: &all.names,
        };
        let mut names = Vec::new();
        for mut section in top.tables("table", &table_keys::all())? {
            let name = file_stem(&mut section, &mut names)?;
            if name.starts_with("by-") {
                let cause = "a name that starts with `by-` is kept for the tables of --by";
                return Err(section.error("name", cause));
            }
            tables.complete(&mut section)?;
            all.tables.push(table_keys::read(reader, name, section)?);
        }
        names.clear();
        for mut section in top.tables("figure", &figure_keys::all())? {
            let name = file_stem(&mut section, &mut names)?;
            figures.complete(&mut section)?;
            all.figures.push(figure_keys::read(reader, name, section)?);
        }
        names.clear();
        for mut section in top.tables("number", table_keys::OF_NUMBER)? {
            let name = macro_name(&mut section, &mut names)?;
            all.numbers.push(table_keys::number(reader, name, section)?);
        }
        Ok(all)
    }
}

fn as_study(text: &str) -> StudyText<'_> {
    let origin = Path::new("built_in.toml");
    StudyText { origin, text }
}

fn libraries<'a>(top: &StudyTable<'a>) -> Result<[Library<'a>; 2]> {
    Ok([
        Library::new("built-in table", top.tables("table", &table_keys::all())?)?,
        Library::new(
            "built-in figure",
            top.tables("figure", &figure_keys::all())?,
        )?,
    ])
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
