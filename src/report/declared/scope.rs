//! Which runs a declaration is about.

use crate::base::error::{Error, Result};
use crate::report::data::ReportData;
use crate::report::filter::Filter;
use crate::report::group::RunGroup;

#[derive(Debug, Clone, Default)]
pub struct Scope {
    pub filters: Vec<Filter>,
    /// A column. Methods that never have a value in it are left out.
    pub using: Option<String>,
}

impl Scope {
    /// The runs of `data`, which must have been read under the filters.
    pub fn runs<'a>(&self, data: &'a ReportData) -> Result<RunGroup<'a>> {
        let all = RunGroup::all(data);
        Ok(match &self.using {
            Some(column) => all.using(factor_names(data, [column])?[0]),
            None => all,
        })
    }
}

/// The columns that an author has named, as `data` spells them.
pub fn factor_names<'a, 'b>(
    data: &'a ReportData,
    given: impl IntoIterator<Item = &'b String>,
) -> Result<Vec<&'a str>> {
    let mut names = Vec::new();
    for column in given {
        let name = data.factor_named(column);
        let name = name.ok_or_else(|| Error::input(format!("unknown column `{column}`")))?;
        if names.contains(&name) {
            return Err(Error::input(format!("`{name}` is given twice")));
        }
        names.push(name);
    }
    Ok(names)
}
