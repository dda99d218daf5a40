//! Rows → statistics → tables, figures and one page. A report never starts another program.
//!
//! Every figure is made in the same steps. `read` lays the rows out as `data`; a `group` chooses
//! some; `matching` weighs the groups that are to stand side by side, which `pool` does for a table
//! and `comparison` for a pair; and `stats` estimates from the weighted values.

mod accuracy;
mod baseline;
mod bins;
mod cautions;
pub mod changes;
mod comparison;
mod data;
pub mod declared;
mod details;
mod difference;
mod factor;
mod failures;
pub mod figure;
mod filter;
mod findings;
mod folder;
mod forests;
mod group;
mod layout;
mod matching;
mod names;
mod notable;
mod options;
mod outcome;
mod overview;
mod page;
mod pairs;
mod pool;
mod problems;
mod read;
mod selection;
mod sentences;
mod standings;
mod stats;
mod statuses;
pub mod table;
mod timing;
mod variants;

pub use baseline::Baseline;
pub use filter::Filter;
pub use options::ReportOptions;

use std::path::Path;

use rayon::prelude::*;

use crate::base::error::Result;
use crate::study::Study;
use crate::study::manifest::Manifest;
use declared::{Conventions, Declarations, DeclaredParts, Material, RowSource};
use figure::Figure;
use folder::{NUMBERS, PAGE, ReportFile, ReportFolder};
use table::Table;

/// Checks a study's declarations, so that a slip in one shows before the study is run.
pub fn check_study(study: &Study) -> Result<()> {
    Declarations::check(study)
}

/// Refuses a folder whose page inflow did not write, so that this too shows before a study is run.
pub fn check_folder(dir: &Path) -> Result<()> {
    ReportFolder::open(dir).check(PAGE, &[])
}

/// The tables, figures and page of a results folder. The same rows give the same bytes.
pub struct Report {
    /// How many runs failed or could not start, and then a line for each cause; empty if none did.
    pub(crate) failures: Vec<String>,
    /// What a reader must know before trusting the rest.
    pub(crate) cautions: Vec<String>,
    /// The readers' warnings, one entry for each problem file.
    warnings: Vec<String>,
    /// The main findings.
    pub(crate) sentences: Vec<String>,
    pub(crate) overview: Table,
    pub(crate) tables: Vec<Table>,
    figures: Vec<Figure>,
    /// Single runs, which only the page shows.
    searches: Vec<Figure>,
    /// The author's own, which take the place of any built-in ones of their names.
    pub(crate) declared: DeclaredParts,
    manifest: Option<Manifest>,
}

impl Report {
    /// Reads the results in `dir`, which may be unfinished.
    pub fn build(dir: impl AsRef<Path>, options: &ReportOptions) -> Result<Self> {
        let dir = dir.as_ref();
        options::checked_fraction("tolerance", options.tolerance)?;
        let manifest = Manifest::read(dir)?;
        let declarations = Declarations::stored(dir, manifest.as_ref())?;
        let margin = options.margin_given(declarations.margin)?;
        let prefix =
            declared::checked_label(options.prefix.as_ref().unwrap_or(&declarations.prefix))?;
        let data = read::read(dir, options, manifest.as_ref(), &declarations.details())?;
        let source = RowSource {
            dir,
            manifest: manifest.as_ref(),
            options,
        };
        let built_in = Declarations::built_in(&data, &declarations.names)?;
        let conventions = Conventions {
            names: &declarations.names,
            margin,
            tolerance: options.tolerance,
            built_in: &built_in.tables,
        };
        let material = Material::new(&data, conventions);
        let mut declared = declarations.make(&source, &material)?;
        let DeclaredParts {
            mut tables,
            figures,
            ..
        } = built_in
            .clone()
            .without(&declarations)
            .make_built_in(&material)?;
        let findings = material.findings();
        for table in tables.iter_mut().chain(&mut declared.tables) {
            table.prefix_label(&prefix);
        }
        Ok(Self {
            failures: failures::summary(&data),
            sentences: sentences::all(&data, findings),
            overview: Table {
                names: declarations.names.clone(),
                ..overview::table(&data)
            },
            figures,
            searches: notable::searches(dir, &data, findings),
            cautions: data.cautions.clone(),
            warnings: data.warnings.clone(),
            tables,
            declared,
            manifest,
        })
    }

    /// The author's tables, and then the built-in ones.
    fn all_tables(&self) -> impl Iterator<Item = &Table> {
        self.declared.tables.iter().chain(&self.tables)
    }

    fn all_figures(&self) -> Vec<&Figure> {
        self.declared.figures.iter().chain(&self.figures).collect()
    }

    /// Writes `report.html`, `tables/` and `figures/` into `dir`. If that would replace a file
    /// which inflow did not write, or which has been edited since, it writes nothing and fails.
    pub fn write(&self, dir: impl AsRef<Path>) -> Result<()> {
        self.write_files(dir.as_ref(), false)
    }

    pub(crate) fn write_files(&self, dir: &Path, overwrite: bool) -> Result<()> {
        let mut files = vec![ReportFile {
            name: PAGE.into(),
            bytes: page::render(self).into(),
        }];
        for table in self.all_tables() {
            for (extension, text) in [
                ("md", table.markdown()),
                ("csv", table.csv()),
                ("tex", table.latex()),
            ] {
                files.push(ReportFile {
                    name: format!("tables/{}.{extension}", table.name),
                    bytes: text.into(),
                });
            }
        }
        let drawn: Result<Vec<_>> = self
            .all_figures()
            .into_par_iter()
            .map(figure_files)
            .collect();
        files.extend(drawn?.into_iter().flatten());
        if !self.declared.numbers.is_empty() {
            files.push(ReportFile {
                name: NUMBERS.into(),
                bytes: table::macros(&self.declared.numbers).into(),
            });
        }
        let folder = ReportFolder::open(dir);
        // Format 1 had no PNG, so a script may put its own there and expect reports to go on.
        let is_built_in_png = |name: &str| {
            let mut stems = self.figures.iter().map(|figure| &figure.name);
            stems.any(|stem| name == format!("figures/{stem}.png"))
        };
        files.retain(|file| {
            overwrite
                || !is_built_in_png(&file.name)
                || folder.check(&file.name, &file.bytes).is_ok()
        });
        folder.write(&files, overwrite)
    }
}

fn figure_files(figure: &Figure) -> Result<Vec<ReportFile>> {
    let mut files = vec![ReportFile {
        name: format!("figures/{}.png", figure.name),
        bytes: figure.png()?,
    }];
    for format in figure::FigureFormat::ALL {
        let name = format!("figures/{}.{format}", figure.name);
        let bytes = figure.bytes_for(name.as_ref())?;
        files.push(ReportFile { name, bytes });
    }
    Ok(files)
}
