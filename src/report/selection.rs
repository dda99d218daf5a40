//! The columns by which a report groups, and the rows that its conditions let in.

use super::bins::Bins;
use super::data::ReportData;
use super::factor::{EMPTY, FactorKind};
use super::filter::{Filter, ValuesSeen};
use super::options::ReportOptions;
use super::outcome::RunOutcome;
use crate::base::error::{Error, Result};
use crate::results::{Field, Header, ResultRow};

/// The columns in which problems differ by the study's design, rather than by chance.
const PROBLEM_FACTORS: [&str; 5] = ["family", "n", "m", "condition", "sense"];

pub struct Selection<'a> {
    /// The method first.
    pub columns: Vec<FactorColumn>,
    conditions: Vec<Condition<'a>>,
}

/// A column that is read as a factor.
pub struct FactorColumn {
    pub name: String,
    pub field: Field,
    pub kind: FactorKind,
    bins: Option<Bins>,
    /// The order of its values, where the rows that are let in might give another: that of the bins,
    /// or that of all rows, which is the study's.
    pub order: Vec<String>,
}

impl FactorColumn {
    fn new(field: &Field, kind: FactorKind) -> Self {
        Self {
            name: field.name().into(),
            field: field.clone(),
            kind,
            bins: None,
            order: Vec::new(),
        }
    }

    /// One that a user has named, perhaps with bins.
    pub fn named(header: &Header, given: &str) -> Result<Self> {
        let (column, bins) = Bins::split(given)?;
        let field = header.field(column)?;
        Ok(Self {
            name: format!("{}{}", field.name(), &given[column.len()..]),
            order: bins.as_ref().map(Bins::labels).unwrap_or_default(),
            bins,
            ..Self::new(field, FactorKind::Other)
        })
    }

    fn label(&self, row: &ResultRow) -> Result<String> {
        let text = self.field.text(row);
        let Some(bins) = self
            .bins
            .as_ref()
            .filter(|_| !["", "NA"].contains(&text.trim()))
        else {
            return Ok(text);
        };
        let value = text.trim().parse().map_err(|_| {
            let name = self.field.name();
            Error::input(format!(
                "`{name}` has no bins, since `{text}` is not a number"
            ))
        })?;
        Ok(self.order[bins.place(value)].clone())
    }

    fn note_order(&mut self, row: &ResultRow) {
        if matches!(self.kind, FactorKind::Method | FactorKind::Setting) && !self.field.is_numeric()
        {
            let value = self.field.text(row);
            if !self.order.contains(&value) {
                self.order.push(value);
            }
        }
    }
}

struct Condition<'a> {
    field: Field,
    filter: &'a Filter,
    seen: ValuesSeen<'a>,
}

impl Condition<'_> {
    /// Whether it asks for values of a setting, for which a run that does not use it may stand.
    fn takes_stand_ins(&self) -> bool {
        matches!(self.field, Field::Setting(..)) && !self.filter.admits("")
    }
}

impl<'a> Selection<'a> {
    pub fn new(header: &Header, options: &'a ReportOptions) -> Result<Self> {
        let mut columns = vec![FactorColumn::new(
            header.field("method")?,
            FactorKind::Method,
        )];
        for field in header.fields() {
            if matches!(field, Field::Setting(..)) {
                columns.push(FactorColumn::new(field, FactorKind::Setting));
            } else if PROBLEM_FACTORS.contains(&field.name()) {
                columns.push(FactorColumn::new(field, FactorKind::Problem));
            }
        }
        for name in &options.by {
            let column = FactorColumn::named(header, name)?;
            if columns.iter().all(|known| known.name != column.name) {
                columns.push(column);
            }
        }
        let mut conditions = Vec::new();
        for filter in &options.filters {
            conditions.push(Condition {
                field: header.field(&filter.column)?.clone(),
                filter,
                seen: ValuesSeen::new(filter),
            });
        }
        Ok(Self {
            columns,
            conditions,
        })
    }

    /// Adds the settings among `fields` that it lacks.
    pub fn add_settings(&mut self, fields: &[Field]) {
        for field in fields {
            let is_new = self.columns.iter().all(|known| known.name != field.name());
            if is_new && matches!(field, Field::Setting(..)) {
                self.columns
                    .push(FactorColumn::new(field, FactorKind::Setting));
            }
        }
    }

    /// The row's value in each column, and then its file.
    pub fn labels(&self, row: &ResultRow) -> Result<Vec<String>> {
        let file = row.file().unwrap_or_default().to_owned();
        let texts = self.columns.iter().map(|column| column.label(row));
        texts.chain([Ok(file)]).collect()
    }

    /// Whether the row meets the conditions, or may stand for one that does.
    pub fn admits(&mut self, row: &ResultRow) -> bool {
        if !self.conditions.is_empty() {
            for column in &mut self.columns {
                column.note_order(row);
            }
        }
        let mut is_admitted = true;
        for condition in &mut self.conditions {
            let cell = condition.field.text(row);
            condition.seen.note(&cell);
            is_admitted &=
                condition.filter.admits(&cell) || (cell.is_empty() && condition.takes_stand_ins());
        }
        is_admitted
    }

    /// Refuses a value that no row has had.
    pub fn check_values(&self) -> Result<()> {
        let check = |condition: &Condition| condition.seen.check(condition.field.name());
        self.conditions.iter().try_for_each(check)
    }

    /// Drops the runs that were let in to stand for a value, but match no run that has it. The
    /// runs must be in the order of their problems.
    pub fn drop_idle_stand_ins(&self, data: &ReportData, runs: &mut Vec<RunOutcome>) {
        for condition in self.conditions.iter().filter(|each| each.takes_stand_ins()) {
            let factor = &data.factors[data.factor(condition.field.name())];
            let has_value = |run: &RunOutcome| factor.code(run.stratum) != EMPTY;
            let mut stays = Vec::with_capacity(runs.len());
            for own in runs.chunk_by(|a, b| a.problem == b.problem) {
                for run in own {
                    let is_match = |other: &RunOutcome| {
                        has_value(other) && data.are_compatible([run.stratum, other.stratum])
                    };
                    stays.push(has_value(run) || own.iter().any(is_match));
                }
            }
            let mut stays = stays.into_iter();
            runs.retain(|_| stays.next() == Some(true));
        }
    }
}
