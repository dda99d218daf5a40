//! The names that an author has chosen to print.

use std::collections::BTreeMap;

use super::bins;
use super::factor::heading;

/// What readers see in place of a method's name, or of any other value or column.
pub type PrintedNames = BTreeMap<String, String>;

pub fn printed<'a>(names: &'a PrintedNames, name: &'a str) -> &'a str {
    names.get(name).map_or(name, String::as_str)
}

/// As [`printed`], for each name in a phrase such as `mqcia (levels = 5)`, `qcia ahead` or `family, n`.
pub fn printed_phrase(names: &PrintedNames, phrase: &str) -> String {
    if let Some(whole) = names.get(phrase) {
        return whole.clone();
    }
    if let Some(side) = phrase.strip_suffix(" ahead") {
        return format!("{} ahead", printed(names, side));
    }
    if let Some((method, rest)) = phrase
        .strip_suffix(')')
        .and_then(|open| open.split_once(" ("))
    {
        return format!(
            "{} ({})",
            printed(names, method),
            printed_phrase(names, rest)
        );
    }
    let part =
        |part: &str| Vec::from_iter(part.split(" = ").map(|name| printed(names, name))).join(" = ");
    Vec::from_iter(phrase.split(", ").map(part)).join(", ")
}

/// A factor's value as a heading: `MQCIA`, `levels = 5` or `angle ≤ 5`.
pub fn printed_value(names: &PrintedNames, factor: &str, value: &str) -> String {
    let factor = printed(names, heading(factor));
    if value.parse::<f64>().is_ok() || value.parse::<bool>().is_ok() {
        format!("{factor} = {value}")
    } else if bins::is_label(value) {
        format!("{factor} {value}")
    } else {
        printed(names, value).into()
    }
}
