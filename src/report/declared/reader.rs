//! The keys that name columns, read and checked against what the study will have.

use super::formula::{Formula, check_baseline};
use super::keys::{baseline, parsed};
use super::measure::Measure;
use super::scope::{Scope, cannot_be_compared};
use crate::base::error::Result;
use crate::base::names::{spells, unknown};
use crate::base::value::ValueKind;
use crate::report::baseline::Baseline;
use crate::report::bins::Bins;
use crate::report::filter::{Filter, ValuesSeen};
use crate::report::names::PrintedNames;
use crate::results::{Field, Header};
use crate::study::Outline;
use crate::study::document::StudyTable;

#[derive(Clone, Copy)]
pub struct DeclarationReader<'a> {
    /// That of a study which has yet to run. Once it has, its rows judge the names.
    pub outline: Option<&'a Outline>,
    /// Whether the declarations are inflow's own, which must serve any study.
    pub is_built_in: bool,
    pub names: &'a PrintedNames,
}

impl DeclarationReader<'_> {
    pub fn scope(&self, section: &mut StudyTable) -> Result<Scope> {
        let scope = Scope {
            filters: parsed(section, "where")?,
            using: section.one("using")?,
            omissions: section.sequence("leave_out")?,
            against: baseline(section)?,
        };
        for filter in &scope.filters {
            self.check_condition(section, "where", filter)?;
        }
        if let Some(Baseline::Given(value)) = &scope.against {
            self.check_condition(section, "against", value)?;
        }
        self.factors(section, "using")?;
        Ok(scope)
    }

    fn check_condition(&self, section: &StudyTable, key: &str, filter: &Filter) -> Result<()> {
        if Measure::DERIVED.contains(&filter.column.as_str()) {
            let cause = format!(
                "a condition takes a column of results.csv, such as gap_range, and `{}` is none",
                filter.column
            );
            return Err(section.error(key, cause));
        }
        self.check_column(section, key, &filter.column, &[])?;
        let Some(values) = self.outline.and_then(|study| study.values(&filter.column)) else {
            return Ok(());
        };
        let mut seen = ValuesSeen::new(filter);
        values.iter().for_each(|value| seen.note(value));
        let checked = seen.check(&filter.column);
        checked.map_err(|cause| section.error(key, cause))?;
        if !values.iter().any(|value| filter.admits(value)) {
            return Err(section.error(key, format!("no row will meet `{filter}`")));
        }
        Ok(())
    }

    /// Refuses a baseline that cannot be told from the runs at these `factors`.
    pub fn check_compared(
        &self,
        section: &StudyTable,
        scope: &Scope,
        factors: &[&String],
    ) -> Result<()> {
        if scope.against.is_none() {
            return Ok(());
        }
        let refuse = |cause| section.error("against", cause);
        let column = scope
            .compared_column(factors.last().map(|last| last.as_str()))
            .map_err(refuse)?;
        let is_setting = |field: Field| matches!(field, Field::Setting(..));
        if self.outline.is_none()
            || spells(column, "method")
            || self.field(column).is_some_and(is_setting)
        {
            return Ok(());
        }
        Err(refuse(cannot_be_compared(column)))
    }

    fn field(&self, name: &str) -> Option<Field> {
        let header = Header::standard(&self.outline?.parameters);
        header.field(name).ok().cloned()
    }

    pub fn check_measure(&self, section: &StudyTable, key: &str, name: &str) -> Result<()> {
        self.check_column(section, key, name, &Measure::DERIVED)?;
        let is_text = |field: Field| matches!(field, Field::Declared(column) if column.kind == ValueKind::Text);
        if self.field(name).is_some_and(is_text) {
            return Err(section.error(
                key,
                format!("`{name}` is no measure, since it holds no numbers"),
            ));
        }
        Ok(())
    }

    pub fn factors(&self, section: &mut StudyTable, key: &str) -> Result<Vec<String>> {
        if section.is_empty_list(key) {
            return Ok(Vec::new());
        }
        let columns: Vec<String> = section.sequence(key)?;
        for column in &columns {
            self.check_column(section, key, column, &[])?;
        }
        Ok(columns)
    }

    pub fn formulas(&self, section: &mut StudyTable, key: &str) -> Result<Vec<Formula>> {
        let mut formulas: Vec<Formula> = parsed(section, key)?;
        let unit = section.one("unit")?.unwrap_or_default();
        for formula in &mut formulas {
            formula.set_unit(unit);
            formula.rename(self.names);
        }
        if formulas.is_empty() {
            let cause = format!("`{key}` is missing, as in {key} = \"median(gap)\"");
            return Err(section.error(key, cause));
        }
        let checked = check_baseline(&formulas, baseline(section)?.as_ref());
        checked.map_err(|cause| section.error(key, cause))?;
        for measure in formulas.iter().filter_map(|each| each.measure.as_ref()) {
            self.check_measure(section, key, measure.name())?;
        }
        Ok(formulas)
    }

    pub fn formula(&self, section: &mut StudyTable, key: &str) -> Result<Formula> {
        section.one::<String>(key)?;
        Ok(self.formulas(section, key)?.remove(0))
    }

    pub fn check_column(
        &self,
        section: &StudyTable,
        key: &str,
        name: &str,
        others: &[&str],
    ) -> Result<()> {
        let Some(outline) = self.outline else {
            return Ok(());
        };
        let (name, _) = Bins::split(name).map_err(|cause| section.error(key, cause))?;
        let header = Header::standard(&outline.parameters);
        let columns = header.fields().iter().map(|field| field.name());
        let valid = others.iter().copied().chain(columns).chain(["file"]);
        if valid.clone().any(|column| spells(name, column)) {
            return Ok(());
        }
        Err(section.error(key, unknown("column", name, valid)))
    }
}
