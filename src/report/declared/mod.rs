//! Tables, figures and numbers from declarations: an author's, or the built-in ones.
//!
//! A `formula` is a statistic of a `measure`. A `table` or a `figure` evaluates formulas on the
//! matched groups of a pool, `like` starts from a built-in one, and `study` reads the declarations
//! from a study file.

mod built_in;
mod contrast;
mod evaluator;
mod figure;
mod formula;
mod keys;
mod like;
mod lines;
mod measure;
mod notes;
mod scope;
mod study;
mod table;

pub use built_in::{WITH_OWN_TABLES, accuracy_tables, figures as built_in_figures};
pub use formula::Formula;
pub use keys::{checked_digits, checked_label};
pub use measure::TimeUnit;
pub use scope::{Omission, Scope};
pub use study::Declarations;
pub use table::{Bold, TableDeclaration};

use std::path::Path;

use super::data::ReportData;
use super::details::DetailRequest;
use super::figure::Figure;
use super::options::ReportOptions;
use super::read::read;
use super::table::Table;
use crate::base::error::{Error, Result};
use crate::study::manifest::Manifest;
use measure::Measure;

/// A results folder, with the options under which it is being reported.
pub struct RowSource<'a> {
    pub dir: &'a Path,
    pub manifest: Option<&'a Manifest>,
    pub options: &'a ReportOptions,
}

impl RowSource<'_> {
    /// Reads the rows of `scope`, such that they can be grouped by `factors`.
    fn read(
        &self,
        scope: &Scope,
        factors: &[&String],
        details: &DetailRequest,
    ) -> Result<ReportData> {
        let mut options = self.options.clone();
        options.filters.extend(scope.conditions());
        let columns = factors.iter().copied().chain(&scope.using);
        options.by = columns.filter(|name| *name != "file").cloned().collect();
        read(self.dir, &options, self.manifest, details)
    }

    /// Whether rows may be missing which a declaration counts on.
    fn is_partial(&self, data: &ReportData) -> bool {
        let lacks_rows = |manifest: &Manifest| {
            manifest.shard.count > 1 || (data.runs.len() as u64) < manifest.runs
        };
        !self.options.filters.is_empty() || self.manifest.is_some_and(lacks_rows)
    }
}

/// The built-in tables and figures of some rows.
pub struct Parts {
    pub tables: Vec<Table>,
    pub figures: Vec<Figure>,
}

/// What the author has declared, computed.
#[derive(Default)]
pub struct DeclaredParts {
    pub tables: Vec<Table>,
    pub figures: Vec<Figure>,
    pub numbers: Vec<Table>,
    /// For each declaration that a part of a study cannot fill, why not.
    pub skipped: Vec<String>,
}

impl Declarations {
    /// Removes the built-in parts whose names the author has taken, whether or not these rows give
    /// the author's own.
    pub fn displace(&self, built_in: &mut Parts) {
        let tables = self.tables.iter().map(|table| &table.name);
        for name in tables.chain(self.tables_like.iter().map(|table| &table.name)) {
            built_in.tables.retain(|table| table.name != *name);
        }
        let figures = self.figures.iter().map(|figure| &figure.name);
        for name in figures.chain(self.figures_like.iter().map(|figure| &figure.name)) {
            built_in.figures.retain(|figure| figure.name != *name);
        }
    }

    /// What the declarations need of each row, beyond what every report keeps.
    pub fn details(&self) -> DetailRequest {
        let tables = self.tables.iter().chain(&self.numbers);
        let formulas = tables.flat_map(|table| &table.cells);
        let mut request = details_for(formulas.chain(self.figures.iter().map(|each| &each.y)));
        request.all_histories = self.figures.iter().any(|figure| figure.is_by_move())
            || self
                .figures_like
                .iter()
                .any(|figure| figure.like.ends_with("-by-move"));
        request
    }

    /// Computes them from `data` where that serves, and otherwise reads the rows again.
    pub fn make(
        &self,
        source: &RowSource,
        data: &ReportData,
        built_in: impl Fn(&ReportData) -> Result<Parts>,
    ) -> Result<DeclaredParts> {
        let mut maker = PartMaker {
            source,
            data,
            details: self.details(),
            skipped: Vec::new(),
        };
        let mut parts = DeclaredParts::default();
        for (kind, declared, made) in [
            ("table", &self.tables, &mut parts.tables),
            ("number", &self.numbers, &mut parts.numbers),
        ] {
            for table in declared {
                let what = format!("the {kind} `{}`", table.name);
                let fill = |data: &ReportData| table.fill(data, &self.names);
                made.extend(maker.make(&what, &table.scope, &table.factors(), fill)?);
            }
        }
        for figure in &self.figures {
            let what = format!("the figure `{}`", figure.name);
            let draw = |data: &ReportData| figure.draw(data, &self.names);
            let drawn = maker.make(&what, &figure.scope, &figure.factors(), draw)?;
            parts.figures.extend(drawn);
        }
        for table in &self.tables_like {
            let what = format!("the table `{}`", table.name);
            let fill = |data: &ReportData| table.table(built_in(data)?.tables);
            parts
                .tables
                .extend(maker.make(&what, &table.scope, &[], fill)?);
        }
        for figure in &self.figures_like {
            let what = format!("the figure `{}`", figure.name);
            let draw = |data: &ReportData| figure.figure(built_in(data)?.figures);
            parts
                .figures
                .extend(maker.make(&what, &figure.scope, &[], draw)?);
        }
        parts.skipped = maker.skipped;
        Ok(parts)
    }
}

struct PartMaker<'a> {
    source: &'a RowSource<'a>,
    data: &'a ReportData,
    details: DetailRequest,
    skipped: Vec<String>,
}

impl PartMaker<'_> {
    fn make<T>(
        &mut self,
        what: &str,
        scope: &Scope,
        factors: &[&String],
        compute: impl Fn(&ReportData) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut columns = factors.iter().copied().chain(&scope.using);
        let has_factors = columns.all(|name| self.data.factor_named(name).is_some());
        let compute = |data: &ReportData| scope.check_baseline(data).and_then(|()| compute(data));
        let made = if has_factors && scope.filters.is_empty() {
            compute(self.data)
        } else {
            let own = self.source.read(scope, factors, &self.details);
            own.and_then(|data| compute(&data))
        };
        match made {
            Ok(part) => Ok(Some(part)),
            Err(Error::Input(cause)) if self.source.is_partial(self.data) => {
                self.skipped
                    .push(format!("These rows do not give {what}: {cause}."));
                Ok(None)
            }
            Err(Error::Input(cause)) => Err(Error::input(format!("{what}: {cause}"))),
            Err(error) => Err(error),
        }
    }
}

fn details_for<'a>(formulas: impl Iterator<Item = &'a Formula>) -> DetailRequest {
    let mut request = DetailRequest::default();
    for formula in formulas {
        if let Some(Measure::Column(name)) = &formula.measure
            && !request.columns.contains(name)
        {
            request.columns.push(name.clone());
        }
    }
    request
}

/// One table of the folder `dir`, with the printed names and the prefix that its study gives.
pub fn one_table(dir: &Path, declared: &TableDeclaration) -> Result<Table> {
    let manifest = Manifest::read(dir)?;
    let stored = Declarations::stored(dir, manifest.as_ref())?;
    let source = RowSource {
        dir,
        manifest: manifest.as_ref(),
        options: &ReportOptions::default(),
    };
    formula::check_baseline(&declared.cells, declared.scope.against.as_ref())?;
    let details = details_for(declared.cells.iter());
    let data = source.read(&declared.scope, &declared.factors(), &details)?;
    declared.scope.check_baseline(&data)?;
    let mut table = declared.fill(&data, &stored.names)?;
    table.prefix_label(&stored.prefix);
    Ok(table)
}
