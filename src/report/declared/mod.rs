//! Tables, figures and numbers from declarations: an author's, or the built-in ones.
//!
//! `study` reads the declarations, through `table_keys` and `figure_keys`, from a study file or from
//! `built_in.toml`. A `formula` is a statistic of a `measure`, and is evaluated on the matched groups
//! of `lines`. `filling` then makes a table, and `drawing` a figure, by its kind.

mod built_in;
mod chart;
mod contrast;
mod distributions;
mod drawing;
mod evaluator;
mod figure;
mod figure_keys;
mod filling;
mod formula;
mod grid;
mod inheritance;
mod keys;
mod lines;
mod marks;
mod material;
mod measure;
mod notes;
mod reader;
mod scope;
mod study;
mod summary;
mod table;
mod table_keys;

pub use formula::Formula;
pub use keys::{checked_digits, checked_label};
pub use material::{Conventions, Material};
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

/// What has been declared, computed.
#[derive(Default)]
pub struct DeclaredParts {
    pub tables: Vec<Table>,
    pub figures: Vec<Figure>,
    pub numbers: Vec<Table>,
    /// Of what the rows cannot fill, and of slips in the printed names.
    pub warnings: Vec<String>,
}

impl Declarations {
    /// Removes those whose names the author has taken, whether or not these rows give the author's.
    pub fn without(mut self, authors: &Self) -> Self {
        self.tables
            .retain(|own| authors.tables.iter().all(|other| other.name != own.name));
        self.figures
            .retain(|own| authors.figures.iter().all(|other| other.name != own.name));
        self
    }

    /// What the declarations need of each row, beyond what every report keeps.
    pub fn details(&self) -> DetailRequest {
        let tables = self.tables.iter().chain(&self.numbers);
        let formulas = tables.flat_map(|table| &table.cells);
        let of_figures = self.figures.iter().flat_map(|figure| figure.formulas());
        let mut request = details_for(formulas.chain(of_figures));
        request.all_histories |= self.figures.iter().any(|figure| figure.is_by_move());
        request
    }

    /// Computes the built-in ones, which take all rows and may come out empty.
    pub fn make_built_in(&self, material: &Material) -> Result<DeclaredParts> {
        let mut parts = DeclaredParts::default();
        for table in &self.tables {
            parts.tables.push(filling::fill(table, material)?);
        }
        for figure in &self.figures {
            parts.figures.push(drawing::draw(figure, material)?);
        }
        Ok(parts)
    }

    /// Computes an author's from `material` where that serves, and otherwise reads the rows again.
    pub fn make(&self, source: &RowSource, material: &Material) -> Result<DeclaredParts> {
        let mut maker = PartMaker {
            source,
            material,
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
                let fill = |material: &Material| filling::fill(table, material);
                made.extend(maker.make(&what, &table.scope, &table.factors(), fill)?);
            }
        }
        for figure in &self.figures {
            let what = format!("the figure `{}`", figure.name);
            let draw = |material: &Material| drawing::draw(figure, material);
            let drawn = maker.make(&what, &figure.scope, &figure.factors(), draw)?;
            parts.figures.extend(drawn);
        }
        parts.warnings = maker.skipped;
        let empty = parts.tables.iter().filter(|table| table.rows.is_empty());
        let mut empty = Vec::from_iter(empty.map(|table| format!("table `{}`", table.name)));
        let figures = parts.figures.iter().filter(|figure| figure.is_empty());
        empty.extend(figures.map(|figure| format!("figure `{}`", figure.name)));
        let numbers = parts.numbers.iter().filter(|number| number.rows.is_empty());
        empty.extend(numbers.map(|number| format!("number `{}`", number.name)));
        for what in empty {
            parts
                .warnings
                .push(format!("The {what} is empty, since no runs belong in it."));
        }
        if !source.is_partial(material.data) {
            parts.warnings.extend(self.idle_names(material.data));
        }
        Ok(parts)
    }

    /// A warning for each printed name that is very like a factor or a value, without being one.
    /// Others may be of columns that the report has not read.
    fn idle_names(&self, data: &ReportData) -> Vec<String> {
        let mut known = Vec::new();
        for factor in &data.factors {
            known.push(factor.name.as_str());
            known.extend(factor.values.iter().map(String::as_str));
        }
        let mut warnings = Vec::new();
        for name in self
            .names
            .keys()
            .filter(|name| !known.contains(&name.as_str()))
        {
            let is_near =
                |other: &&&str| strsim::damerau_levenshtein(&name.to_lowercase(), other) <= 1;
            if let Some(near) = known.iter().find(is_near).filter(|_| name.len() > 2) {
                warnings.push(format!(
                    "`names` has `{name}`, which no row has; did you mean `{near}`?"
                ));
            }
        }
        warnings
    }
}

struct PartMaker<'a, 'm> {
    source: &'a RowSource<'a>,
    material: &'a Material<'m>,
    details: DetailRequest,
    skipped: Vec<String>,
}

impl PartMaker<'_, '_> {
    fn make<T>(
        &mut self,
        what: &str,
        scope: &Scope,
        factors: &[&String],
        compute: impl Fn(&Material) -> Result<T>,
    ) -> Result<Option<T>> {
        let Material {
            data, conventions, ..
        } = *self.material;
        let mut columns = factors.iter().copied().chain(&scope.using);
        let has_factors = columns.all(|name| data.factor_named(name).is_some());
        let compute = |material: &Material| {
            scope.check_baseline(material.data)?;
            compute(material)
        };
        let made = if has_factors && scope.filters.is_empty() {
            compute(self.material)
        } else {
            let own = self.source.read(scope, factors, &self.details);
            own.and_then(|data| compute(&Material::new(&data, conventions)))
        };
        match made {
            Ok(part) => Ok(Some(part)),
            Err(Error::Input(cause)) if self.source.is_partial(data) => {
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
        request.all_histories |= formula.measure == Some(Measure::BestMove);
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
    let conventions = Conventions {
        names: &stored.names,
        margin: source.options.margin_given(stored.margin)?,
        tolerance: source.options.tolerance,
        built_in: &[],
    };
    let mut declared = declared.clone();
    for cell in &mut declared.cells {
        cell.rename(&stored.names);
    }
    let mut table = filling::fill(&declared, &Material::new(&data, conventions))?;
    table.prefix_label(&stored.prefix);
    Ok(table)
}
