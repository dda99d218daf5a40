//! The validated linear program, and the feasibility of a point.

mod parts;
mod rewrite;

pub use parts::{FEASIBLE, INFINITE, Row, Sense, Variable};
pub use rewrite::{Rewrite, Written};

use std::borrow::Cow;

use crate::base::error::{Error, Result};
use crate::base::linalg::scaled;

/// A linear program: optimise c·x + constant over rows and variable bounds.
///
/// Every coefficient is finite and no value is NaN. The program may still be infeasible or
/// unbounded: those are verdicts, not errors.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    sense: Sense,
    constant: f64,
    variables: Vec<Variable>,
    rows: Vec<Row>,
}

impl Problem {
    /// Checks the parts and joins them. Repeated terms of a row are summed, zeros are dropped,
    /// and limits from 1e20 up become infinite.
    pub fn new(sense: Sense, mut variables: Vec<Variable>, mut rows: Vec<Row>) -> Result<Self> {
        if variables.is_empty() {
            return Err(Error::input("the problem has no variables"));
        }
        for variable in &mut variables {
            variable
                .tidy()
                .map_err(|cause| Error::input(format!("variable `{}`: {cause}", variable.name)))?;
        }
        for row in &mut rows {
            row.tidy(variables.len())
                .map_err(|cause| Error::input(format!("row `{}`: {cause}", row.name)))?;
        }
        Ok(Self {
            sense,
            constant: 0.0,
            variables,
            rows,
        })
    }

    /// A minimisation that the library poses to itself, from the parts of a checked problem.
    pub(crate) fn auxiliary(variables: Vec<Variable>, rows: Vec<Row>) -> Self {
        Self {
            sense: Sense::Minimize,
            constant: 0.0,
            variables,
            rows,
        }
    }

    /// The same problem with this constant in its objective.
    pub fn with_constant(self, constant: f64) -> Result<Self> {
        if !constant.is_finite() {
            return Err(Error::input(format!(
                "the objective's constant is {constant}"
            )));
        }
        Ok(Self { constant, ..self })
    }

    /// The same costs, optimised in this sense.
    pub fn with_sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// Whether to minimise or maximise.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective's constant.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The variables, in the order of a point's coordinates.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The rows.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The number of variables.
    pub fn n(&self) -> usize {
        self.variables.len()
    }

    /// The number of rows.
    pub fn m(&self) -> usize {
        self.rows.len()
    }

    /// c·x + constant
    pub fn objective(&self, x: &[f64]) -> f64 {
        let mut sum = 0.0;
        for (variable, value) in self.variables.iter().zip(x) {
            sum += variable.cost * value;
        }
        sum + self.constant
    }

    /// The largest breach of a row or bound, each divided by its own scale: the largest of the
    /// limit's size, Σ|aⱼxⱼ| and ‖a‖∞. The last counts for at most 100 times the row's smallest
    /// entry, unless the breach is due to coordinates that are zero but for noise. Infinite unless
    /// `x` is n finite numbers.
    pub fn violation(&self, x: &[f64]) -> f64 {
        if x.len() != self.n() || x.iter().any(|value| !value.is_finite()) {
            return f64::INFINITY;
        }
        let bounds = self.variables.iter().zip(x).map(|(v, &x)| v.violation(x));
        self.rows
            .iter()
            .map(|row| row.violation(x))
            .chain(bounds)
            .fold(0.0, f64::max)
    }

    /// Whether the [violation](Self::violation) of `x` is at most 1e-7.
    pub fn is_feasible(&self, x: &[f64]) -> bool {
        self.violation(x) <= FEASIBLE
    }

    /// The lower and upper limit of constraint `i`, in a list of the n bounds and then the m rows.
    pub(crate) fn limits(&self, i: usize) -> [f64; 2] {
        match i.checked_sub(self.n()) {
            None => [self.variables[i].lower, self.variables[i].upper],
            Some(row) => [self.rows[row].lower, self.rows[row].upper],
        }
    }

    /// The variables with their bounds alone, for an auxiliary problem over the same region.
    pub(crate) fn costless_variables(&self) -> Vec<Variable> {
        self.variables
            .iter()
            .map(|v| Variable::new("", 0.0).between(v.lower, v.upper))
            .collect()
    }

    /// c
    pub(crate) fn costs(&self) -> Vec<f64> {
        self.variables
            .iter()
            .map(|variable| variable.cost)
            .collect()
    }

    /// The costs of the equivalent minimisation.
    pub(crate) fn costs_to_minimize(&self) -> Vec<f64> {
        scaled(-self.sense.sign(), &self.costs())
    }

    /// The rows, and then each variable's bounds as a row of one term.
    pub(crate) fn rows_and_bounds(&self) -> impl Iterator<Item = Cow<'_, Row>> {
        let bound = |(j, v): (usize, &Variable)| Row::between("", [(j, 1.0)], v.lower, v.upper);
        let bounds = self.variables.iter().enumerate().map(bound);
        self.rows
            .iter()
            .map(Cow::Borrowed)
            .chain(bounds.map(Cow::Owned))
    }
}
