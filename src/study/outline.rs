//! What a study says of its rows before any is made.

use std::collections::BTreeSet;

use super::plan::Plan;
use crate::results::ParameterColumn;

pub struct Outline {
    pub parameters: Vec<ParameterColumn>,
    methods: BTreeSet<String>,
    /// The families and the sizes, unless some problems are files.
    problems: Option<[BTreeSet<String>; 2]>,
}

impl Outline {
    pub(super) fn of(plan: &Plan) -> Self {
        let methods = plan.configurations.iter().map(|each| each.method.name());
        let generators = plan.first_problems().map(|each| each.generator().copied());
        let problems = generators.collect::<Option<Vec<_>>>().map(|generators| {
            let families = generators.iter().map(|each| each.family().to_string());
            let sizes = generators.iter().map(|each| each.n().to_string());
            [families.collect(), sizes.collect()]
        });
        Self {
            parameters: plan.parameters.clone(),
            methods: methods.map(String::from).collect(),
            problems,
        }
    }

    /// The values that a column will have, if the study alone settles them.
    pub fn values(&self, column: &str) -> Option<&BTreeSet<String>> {
        match column {
            "method" => Some(&self.methods),
            "family" => Some(&self.problems.as_ref()?[0]),
            "n" => Some(&self.problems.as_ref()?[1]),
            _ => None,
        }
    }
}
