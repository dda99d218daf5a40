//! The keys that several kinds of declaration have, each read and checked.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::names::spells;
use crate::report::baseline::Baseline;
use crate::study::document::StudyTable;

/// A double has no more significant digits than these.
const DIGITS: RangeInclusive<usize> = 1..=17;

pub fn required(section: &mut StudyTable, key: &str) -> Result<String> {
    let value = section.one(key)?;
    value.ok_or_else(|| section.error(key, format!("`{key}` is missing")))
}

pub fn parsed<T: FromStr<Err = Error>>(section: &mut StudyTable, key: &str) -> Result<Vec<T>> {
    let texts: Vec<String> = section.sequence(key)?;
    let parse = |text: &String| text.parse().map_err(|cause| section.error(key, cause));
    texts.iter().map(parse).collect()
}

/// Names that differ only in case are one file on macOS and Windows.
pub fn file_stem(section: &mut StudyTable, taken: &mut Vec<String>) -> Result<String> {
    let name = required(section, "name")?;
    let is_safe = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "-_".contains(c);
    if name.is_empty() || !name.chars().all(is_safe) {
        let cause = format!("the name `{name}` may hold only small letters, digits, - and _");
        return Err(section.error("name", cause));
    }
    claim(section, name, taken)
}

pub fn macro_name(section: &mut StudyTable, taken: &mut Vec<String>) -> Result<String> {
    let name = required(section, "name")?;
    if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphabetic()) {
        let cause = format!("`{name}` cannot name a LaTeX macro, which takes only letters");
        return Err(section.error("name", cause));
    }
    if name.starts_with("end") {
        return Err(section.error("name", "LaTeX refuses a macro whose name starts with `end`"));
    }
    claim(section, name, taken)
}

fn claim(section: &StudyTable, name: String, taken: &mut Vec<String>) -> Result<String> {
    if taken.contains(&name) {
        return Err(section.error("name", format!("two are named `{name}`")));
    }
    taken.push(name.clone());
    Ok(name)
}

pub fn label(section: &mut StudyTable, key: &str) -> Result<Option<String>> {
    let label: Option<String> = section.one(key)?;
    let checked = label.as_deref().map(checked_label).transpose();
    checked.map_err(|cause| section.error(key, cause))
}

/// Refuses what LaTeX cannot take in a label.
pub fn checked_label(text: &str) -> Result<String> {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "-_:.".contains(c);
    if text.chars().all(is_safe) {
        return Ok(text.into());
    }
    Err(Error::input(format!(
        "a label may hold only letters, digits and - _ : . and `{text}` does not"
    )))
}

pub fn digits(section: &mut StudyTable) -> Result<Option<usize>> {
    let digits = section.one("digits")?.map(checked_digits).transpose();
    digits.map_err(|cause| section.error("digits", cause))
}

pub fn checked_digits(digits: usize) -> Result<usize> {
    if DIGITS.contains(&digits) {
        return Ok(digits);
    }
    let (least, most) = DIGITS.into_inner();
    Err(Error::input(format!(
        "`digits` counts significant digits, from {least} to {most}"
    )))
}

pub fn check_distinct(section: &StudyTable, factors: &[&String]) -> Result<()> {
    for (k, factor) in factors.iter().enumerate() {
        if factors[..k].iter().any(|other| spells(other, factor)) {
            return Err(section.error("", format!("`{factor}` is given twice")));
        }
    }
    Ok(())
}

pub fn baseline(section: &mut StudyTable) -> Result<Option<Baseline>> {
    section.one::<String>("against")?;
    Ok(parsed(section, "against")?.pop())
}

/// Refuses a key that is not among those of its section's `kind`.
pub fn check_kind(section: &StudyTable, kind: &str, keys: &[&str]) -> Result<()> {
    let given = section.keys();
    let Some(key) = given.iter().find(|key| !keys.contains(&key.as_str())) else {
        return Ok(());
    };
    let cause = format!(
        "the kind `{kind}` has no `{key}` (its keys are {})",
        keys.join(", ")
    );
    Err(section.error(key, cause))
}
