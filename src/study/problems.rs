//! The `[[problems]]` tables of a study file.

use super::document::StudyTable;
use super::inputs::Inputs;
use super::plan::ProblemSource;
use super::unused;
use crate::base::error::Result;
use crate::base::linear_size::LinearSize;
use crate::families::{Family, Generator};
use crate::problem::Sense;

pub const KEYS: &[&str] = &["family", "n", "m", "condition", "count", "files", "sense"];

/// Enough problems for a share to be known to about a tenth.
const DEFAULT_COUNT: u64 = 100;

/// The problems that one table names.
pub fn read(
    table: &mut StudyTable,
    inputs: &mut Inputs,
    warnings: &mut Vec<String>,
) -> Result<Vec<ProblemSource>> {
    if table.has("files") {
        files(table, inputs)
    } else {
        families(table, warnings)
    }
}

fn families(table: &mut StudyTable, warnings: &mut Vec<String>) -> Result<Vec<ProblemSource>> {
    if table.has("sense") {
        return Err(table.error(
            "sense",
            "`sense` goes with `files`; a family chooses its own",
        ));
    }
    let families = table.list::<Family>("family", &[])?;
    let sizes = table.list::<u32>("n", &[])?;
    if families.is_empty() || sizes.is_empty() {
        return Err(table.error("", "[[problems]] needs either `family` and `n`, or `files`"));
    }
    let rows = table.optional::<LinearSize>("m")?;
    let has_condition = families.iter().any(|family| family.has_condition());
    let default = has_condition.then_some(Generator::DEFAULT_CONDITION);
    let mut conditions = table.list("condition", default.as_slice())?;
    let count = table.count("count", DEFAULT_COUNT)?;
    if !has_condition {
        warnings.extend(unused(
            "condition",
            &conditions,
            "it is only for the families `thin` and `scaled`",
        ));
    }
    if families.iter().all(|family| family.fixed_rows(1).is_some()) {
        let given: Vec<_> = rows.iter().flatten().collect();
        warnings.extend(unused(
            "m",
            &given,
            &format!("n settles the rows of `{}`", families[0]),
        ));
    }
    if conditions.is_empty() {
        conditions.push(Generator::DEFAULT_CONDITION);
    }

    let mut sources = Vec::new();
    for &family in &families {
        for &n in &sizes {
            let n = n as usize;
            Generator::new(family, n, None).map_err(|error| table.error("n", error))?;
            for m in &rows {
                let generator = Generator::new(family, n, m.map(|m| m.at(n)))
                    .map_err(|error| table.error("m", error))?;
                for &condition in &conditions {
                    let generator = generator
                        .with_condition(condition)
                        .map_err(|error| table.error("condition", error))?;
                    sources.push(ProblemSource::Generated { generator, count });
                }
            }
        }
    }
    Ok(sources)
}

fn unused(key: &str, values: &[impl ToString], why: &str) -> Option<String> {
    let values: Vec<String> = values.iter().map(ToString::to_string).collect();
    unused::warning(key, &values, why)
}

fn files(table: &mut StudyTable, inputs: &mut Inputs) -> Result<Vec<ProblemSource>> {
    if let Some(key) = ["family", "n", "m", "condition", "count"]
        .into_iter()
        .find(|key| table.has(key))
    {
        return Err(table.error(
            key,
            format!("`{key}` does not go with `files`; start another [[problems]]"),
        ));
    }
    let mut names = Vec::new();
    for pattern in table.list::<String>("files", &[])? {
        names.extend(
            inputs
                .expand(&pattern)
                .map_err(|error| table.error("files", error))?,
        );
    }
    table.record("files", &names);
    let senses = table.optional::<Sense>("sense")?;
    let sources = names.iter().flat_map(|name| {
        senses.iter().map(|&sense| ProblemSource::File {
            name: name.clone(),
            sense,
        })
    });
    Ok(sources.collect())
}
