//! Typed values out of a TOML table, with errors that give the line, and a record of what was read.

use std::fmt::Display;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::shorthand::Shorthands;
use crate::base::error::{Error, Result};
use crate::base::names::{spells, unknown};
use crate::base::value::{Scalar, Value, ValueKind};

/// A study's text, and what messages call it.
#[derive(Clone, Copy)]
pub struct StudyText<'a> {
    pub origin: &'a Path,
    pub text: &'a str,
}

impl<'a> StudyText<'a> {
    pub fn parse(self) -> Result<DeTable<'a>> {
        let hint = if self.text.contains(['“', '”', '‘', '’']) {
            "; the file has curly quotes, and TOML needs straight ones"
        } else if self.text.lines().any(has_bare_size) {
            "; a size needs quotes, as in \"2n\""
        } else if has_bare_range(self.text) {
            "; a range needs quotes, as in \"2..10\""
        } else {
            ""
        };
        DeTable::parse(self.text)
            .map(Spanned::into_inner)
            .map_err(|error| {
                self.error(
                    error.span().map_or(0, |span| span.start),
                    format!("{}{hint}", error.message()),
                )
            })
    }

    fn error(self, offset: usize, cause: impl Display) -> Error {
        let line = 1 + self
            .text
            .bytes()
            .take(offset)
            .filter(|&byte| byte == b'\n')
            .count();
        Error::in_file(self.origin, format!("line {line}: {cause}"))
    }
}

/// One table of a document.
pub struct StudyTable<'a> {
    document: StudyText<'a>,
    offset: usize,
    entries: Vec<(String, &'a Spanned<DeValue<'a>>)>,
    /// How many of the entries are its own. The rest are inherited.
    own: usize,
    /// The values that were read, defaults included, in their standard spelling.
    pub resolved: toml::Table,
}

impl<'a> StudyTable<'a> {
    /// Refuses any key that is not one of `keys`, or that comes twice in two spellings.
    pub fn new(
        document: StudyText<'a>,
        offset: usize,
        table: &'a DeTable<'a>,
        keys: &[&str],
    ) -> Result<Self> {
        let mut entries: Vec<(String, _)> = Vec::new();
        for (given, value) in table {
            let refuse = |cause: String| document.error(given.span().start, cause);
            let key = keys.iter().find(|key| spells(given.get_ref(), key));
            let Some(key) = key else {
                let mut cause = unknown("key", given.get_ref(), keys.iter().copied());
                if offset > 0 {
                    cause += "; a key of the whole study must stand above every [table]";
                }
                return Err(refuse(cause));
            };
            if entries.iter().any(|(seen, _)| seen == key) {
                return Err(refuse(format!("`{key}` is given twice")));
            }
            entries.push((key.to_string(), value));
        }
        Ok(Self {
            document,
            offset,
            own: entries.len(),
            entries,
            resolved: toml::Table::new(),
        })
    }

    pub fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// Takes from `other` the keys that it lacks and that are `wanted`.
    pub fn inherit(&mut self, other: &Self, wanted: impl Fn(&str) -> bool) {
        for (key, value) in &other.entries {
            if wanted(key) && !self.has(key) {
                self.entries.push((key.clone(), value));
            }
        }
    }

    /// An error at the line of `key`, or of the section if the key is absent or inherited.
    pub fn error(&self, key: &str, cause: impl Display) -> Error {
        let entry = self.entries[..self.own]
            .iter()
            .find(|(name, _)| name == key);
        let offset = entry.map_or(self.offset, |(_, value)| value.span().start);
        self.document.error(offset, cause)
    }

    /// Hands `visit` the text of each value of `key`, whether it holds one or a list. An error of
    /// its own is put at that value's line.
    pub fn each(
        &self,
        key: &str,
        shorthands: Shorthands,
        mut visit: impl FnMut(&str) -> Result<()>,
    ) -> Result<()> {
        let items = self.items(key);
        if items.is_empty() && self.has(key) {
            return Err(self.error(key, format!("`{key}` is an empty list")));
        }
        for item in items {
            let texts = text_of(item.get_ref()).and_then(|text| shorthands.expand(text));
            let outcome = texts.and_then(|texts| texts.iter().try_for_each(|text| visit(text)));
            outcome.map_err(|cause| self.document.error(item.span().start, cause.about(key)))?;
        }
        Ok(())
    }

    /// The values of `key` as they stand; none if it is absent.
    pub fn sequence<T: Scalar>(&mut self, key: &str) -> Result<Vec<T>> {
        let mut values = Vec::new();
        let shorthands = Shorthands {
            ranges: T::TAKES_RANGES,
            all: &T::choices(),
        };
        self.each(key, shorthands, |text| {
            values.push(T::parse(text)?);
            Ok(())
        })?;
        self.record(key, &values);
        Ok(values)
    }

    /// The distinct values of `key`, or `default` if it is absent.
    pub fn list<T: Scalar>(&mut self, key: &str, default: &[T]) -> Result<Vec<T>> {
        let given = self.sequence::<T>(key)?;
        let mut values: Vec<T> = Vec::new();
        for value in if given.is_empty() { default } else { &given } {
            if !values.contains(value) {
                values.push(value.clone());
            }
        }
        self.record(key, &values);
        Ok(values)
    }

    /// As [`Self::list`], with a single `None` if the key is absent.
    pub fn optional<T: Scalar>(&mut self, key: &str) -> Result<Vec<Option<T>>> {
        let values = self.list::<T>(key, &[])?;
        Ok(if values.is_empty() {
            vec![None]
        } else {
            values.into_iter().map(Some).collect()
        })
    }

    /// The single value of `key`, if it has one.
    pub fn one<T: Scalar>(&mut self, key: &str) -> Result<Option<T>> {
        let mut values = self.sequence::<T>(key)?;
        if values.len() > 1 {
            return Err(self.error(key, format!("`{key}` takes one value, not a list")));
        }
        let value = values.pop();
        if let Some(value) = &value {
            self.set(key, value);
        }
        Ok(value)
    }

    /// The tables under `key`, whether written `[key]` or `[[key]]`.
    pub fn tables(&self, key: &str, keys: &[&str]) -> Result<Vec<StudyTable<'a>>> {
        let section = |item: &'a Spanned<DeValue<'a>>| match item.get_ref() {
            DeValue::Table(table) => Self::new(self.document, item.span().start, table, keys),
            _ => Err(self.error(key, format!("`{key}` must be a table"))),
        };
        self.items(key).iter().map(section).collect()
    }

    /// The one table under `key`; if it is absent, one in which every key has its default.
    pub fn table(&self, key: &str, keys: &[&str]) -> Result<Self> {
        let mut tables = self.tables(key, keys)?;
        if let Some(second) = tables.get(1) {
            return Err(second.error("", format!("a study has one [{key}]")));
        }
        Ok(tables.pop().unwrap_or(Self {
            document: self.document,
            offset: 0,
            entries: Vec::new(),
            own: 0,
            resolved: toml::Table::new(),
        }))
    }

    /// The table under `key`, if there is one, whose keys are the user's to choose.
    pub fn open_table(&self, key: &str) -> Result<Option<Self>> {
        let Some(value) = self.find(key) else {
            return Ok(None);
        };
        let DeValue::Table(table) = value.get_ref() else {
            let cause = format!("`{key}` must be a table, as in {key} = {{ name = [1, 2] }}");
            return Err(self.error(key, cause));
        };
        let keys: Vec<&str> = table.keys().map(|key| key.get_ref().trim()).collect();
        Self::new(self.document, value.span().start, table, &keys).map(Some)
    }

    pub fn keys(&self) -> Vec<String> {
        self.entries.iter().map(|(key, _)| key.clone()).collect()
    }

    /// The distinct values of a key whose kind is told by how they are written.
    pub fn typed_list(&mut self, key: &str) -> Result<(ValueKind, Vec<Value>)> {
        let kinds: Vec<_> = self
            .items(key)
            .iter()
            .map(|item| kind_of(item.get_ref()))
            .collect();
        let kind = if kinds.contains(&ValueKind::Number) {
            ValueKind::Number
        } else {
            kinds.first().copied().unwrap_or(ValueKind::Text)
        };
        let fits = |&other: &ValueKind| {
            other == kind || (other, kind) == (ValueKind::Whole, ValueKind::Number)
        };
        if !kinds.iter().all(fits) {
            let cause =
                format!("`{key}` must hold only numbers, only text, or only true and false");
            return Err(self.error(key, cause));
        }
        let shorthands = Shorthands {
            ranges: matches!(kind, ValueKind::Whole | ValueKind::Number),
            all: &[],
        };
        let mut values = Vec::new();
        self.each(key, shorthands, |text| {
            let value = kind.parse(text)?;
            if !values.contains(&value) {
                values.push(value);
            }
            Ok(())
        })?;
        self.record_values(key, &values);
        Ok((kind, values))
    }

    /// The first value of `key` as it was typed, without its quotes.
    pub fn spelling(&self, key: &str) -> Option<String> {
        let item = self.items(key).first()?;
        match item.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            _ => self.document.text.get(item.span()).map(String::from),
        }
    }

    pub fn is_empty_list(&self, key: &str) -> bool {
        self.has(key) && self.items(key).is_empty()
    }

    /// A number of things, at least 1. Numbering starts from 0 whatever the count, so a list of
    /// counts comes to its largest.
    pub fn count(&mut self, key: &str, default: u64) -> Result<u64> {
        let most = self
            .list(key, &[default])?
            .into_iter()
            .max()
            .unwrap_or(default);
        if most == 0 {
            return Err(self.error(key, format!("`{key}` must be at least 1")));
        }
        self.set(key, &most);
        Ok(most)
    }

    pub fn record_tables(&mut self, key: &str, tables: Vec<Self>) {
        if !tables.is_empty() {
            let resolved: Vec<_> = tables.into_iter().map(|table| table.resolved).collect();
            self.resolved.insert(key.into(), resolved.into());
        }
    }

    pub fn set<T: Scalar>(&mut self, key: &str, value: &T) {
        self.resolved.insert(key.into(), value.value().to_toml());
    }

    pub fn record<T: Scalar>(&mut self, key: &str, values: &[T]) {
        self.record_values(key, &values.iter().map(T::value).collect::<Vec<_>>());
    }

    pub fn record_values(&mut self, key: &str, values: &[Value]) {
        if !values.is_empty() {
            let list = values.iter().map(Value::to_toml).collect();
            self.resolved.insert(key.into(), toml::Value::Array(list));
        }
    }

    fn find(&self, key: &str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.entries
            .iter()
            .find(|(name, _)| *name == key)
            .map(|&(_, value)| value)
    }

    fn items(&self, key: &str) -> &'a [Spanned<DeValue<'a>>] {
        match self.find(key) {
            Some(value) => value
                .get_ref()
                .as_array()
                .map_or(std::slice::from_ref(value), |items| items),
            None => &[],
        }
    }
}

fn has_bare_size(line: &str) -> bool {
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    value.contains('n')
        && value
            .chars()
            .all(|c| c.is_ascii_digit() || "n+*[], ".contains(c))
}

fn has_bare_range(text: &str) -> bool {
    let outside_quotes = |line: &str| {
        line.split(['"', '\'', '#'])
            .next()
            .unwrap_or_default()
            .contains("..")
    };
    text.lines().any(outside_quotes)
}

/// Of the spellings of a range, only the one with dots is taken for one: `3-1` may well be a name.
fn kind_of(value: &DeValue) -> ValueKind {
    let is_range = |text: &str| {
        let is_whole = |end: &str| end.trim().parse::<u64>().is_ok();
        text.split_once("..")
            .is_some_and(|(first, last)| is_whole(first) && is_whole(last))
    };
    match value {
        DeValue::Integer(_) => ValueKind::Whole,
        DeValue::String(text) if is_range(text) => ValueKind::Whole,
        DeValue::Float(_) => ValueKind::Number,
        DeValue::Boolean(_) => ValueKind::Flag,
        _ => ValueKind::Text,
    }
}

fn text_of(value: &DeValue) -> Result<String> {
    Ok(match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => {
            let whole = i128::from_str_radix(number.as_str(), number.radix());
            whole.map_err(Error::input)?.to_string()
        }
        // 5.0 and 1e3 serve as whole numbers too.
        DeValue::Float(number) => f64::parse(number.as_str())?.to_string(),
        DeValue::Boolean(flag) => flag.to_string(),
        other => {
            let kind = other.type_str();
            return Err(Error::input(format!(
                "expected a number or a name, not this {kind}"
            )));
        }
    })
}
