//! The declarations of a study file: `[report]`, `[[table]]`, `[[figure]]` and `[[number]]`.

use std::path::Path;

use super::figure::FigureDeclaration;
use super::inheritance::Library;
use super::keys::{check_distinct, digits, file_stem, label, required};
use super::like::{self, BuiltInNames, LikeDeclaration};
use super::reader::DeclarationReader;
use super::table::TableDeclaration;
use super::{built_in, figure_keys};
use crate::base::error::Result;
use crate::methods::SETTINGS;
use crate::report::data::ReportData;
use crate::report::names::PrintedNames;
use crate::report::options::checked_fraction;
use crate::results::ParameterColumn;
use crate::study::Study;
use crate::study::document::{StudyTable, StudyText};
use crate::study::manifest::Manifest;
use crate::study::spec::{PRESENTATION, top_keys};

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

#[derive(Debug, Clone, Default)]
pub struct Declarations {
    pub margin: Option<f64>,
    /// What every table's label starts with, after `tab:`.
    pub prefix: String,
    pub names: PrintedNames,
    pub tables: Vec<TableDeclaration>,
    pub figures: Vec<FigureDeclaration>,
    pub tables_like: Vec<LikeDeclaration>,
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
        Self::of_author(study, DeclarationReader::default(), &manifest.parameters)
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
        let reader = DeclarationReader {
            outline: Some(&outline),
            is_built_in: false,
        };
        Self::of_author(study, reader, &outline.parameters).map(drop)
    }

    /// Those that every report of these rows has.
    pub fn built_in(data: &ReportData) -> Result<Self> {
        let text = built_in::text(&data.swept(&[]), &data.parameters);
        let (study, reader) = (as_study(&text), DeclarationReader::BUILT_IN);
        let document = study.parse()?;
        let [figures] = libraries(&StudyTable::new(study, 0, &document, PRESENTATION)?)?;
        let mut all = Self::default();
        for (name, section) in figures.sections {
            all.figures.push(figure_keys::read(reader, name, section)?);
        }
        let has_histories = data.details.histories.len() >= data.runs.len();
        all.figures
            .retain(|figure| has_histories || !figure.is_by_move());
        Ok(all)
    }

    fn of_author(
        study: StudyText,
        reader: DeclarationReader,
        parameters: &[ParameterColumn],
    ) -> Result<Self> {
        let mut settings: Vec<&str> = SETTINGS.iter().map(|setting| &*setting.column).collect();
        settings.extend(parameters.iter().map(|parameter| parameter.name.as_str()));
        let text = built_in::text(&settings, parameters);
        let models = as_study(&text).parse()?;
        let [figures] = libraries(&StudyTable::new(as_study(&text), 0, &models, PRESENTATION)?)?;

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
            match reader.like(&name, &mut section, TABLE_KEYS, &like::TABLES)? {
                Some(table) => all.tables_like.push(table),
                None => all.tables.push(reader.table(name, section)?),
            }
        }
        names.clear();
        for mut section in top.tables("figure", &figure_keys::all())? {
            let name = file_stem(&mut section, &mut names)?;
            figures.complete(&mut section)?;
            all.figures.push(figure_keys::read(reader, name, section)?);
        }
        for section in top.tables("number", NUMBER_KEYS)? {
            let number = reader.number(section, &all.numbers)?;
            all.numbers.push(number);
        }
        Ok(all)
    }
}

fn as_study(text: &str) -> StudyText<'_> {
    let origin = Path::new("built_in.toml");
    StudyText { origin, text }
}

fn libraries<'a>(top: &StudyTable<'a>) -> Result<[Library<'a>; 1]> {
    Ok([Library::new(
        "built-in figure",
        top.tables("figure", &figure_keys::all())?,
    )?])
}

impl DeclarationReader<'_> {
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
        if let Some(outline) = self.outline {
            let header = crate::results::Header::standard(&outline.parameters);
            let columns = Vec::from_iter(header.fields().iter().map(|field| field.name().into()));
            let checked = built_in.check(&like, &columns);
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
