//! The names that an author has chosen to print.

use std::collections::BTreeMap;

/// What readers see in place of a method's name, or of any other value or column.
pub type PrintedNames = BTreeMap<String, String>;

pub fn printed<'a>(names: &'a PrintedNames, name: &'a str) -> &'a str {
    names.get(name).map_or(name, String::as_str)
}
