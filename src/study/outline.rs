//! What a study says of its rows before any is made.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Plan;
use crate::candidates::CandidateKind;
use crate::results::ParameterColumn;

pub struct Outline {
    pub parameters: Vec<ParameterColumn>,
    /// By column, where the study alone settles them.
    values: BTreeMap<String, BTreeSet<String>>,
}

impl Outline {
    pub(super) fn of(plan: &Plan) -> Self {
        let mut values: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        let mut add = |column: &str, value: String| {
            values.entry(column.into()).or_default().insert(value);
        };
        for configuration in &plan.configurations {
            add("method", configuration.method.name().into());
            // What `auto` will choose is not yet known.
            let choices = [Some(CandidateKind::Lattice), Some(CandidateKind::Walk)];
            let choices = configuration.key_on_lattice.map_or([None; 2], |_| choices);
            for (column, value) in choices
                .into_iter()
                .flat_map(|kind| configuration.labels(kind))
            {
                add(&column, value.to_string());
            }
        }
        let generators = plan.first_problems().map(|each| each.generator().copied());
        for generator in generators.collect::<Option<Vec<_>>>().unwrap_or_default() {
            add("family", generator.family().to_string());
            add("n", generator.n().to_string());
        }
        let parameters = plan.parameters.clone();
        Self { parameters, values }
    }

    /// The values that a column may have, if the study alone settles them.
    pub fn values(&self, column: &str) -> Option<&BTreeSet<String>> {
        self.values.get(column)
    }
}
