//! What a setting is: all that study files, flags, run ids, rows and reports need to know of it.

use std::sync::Arc;

use super::source::{self, PointFiles, Source};
use super::uses::Uses;
use crate::base::error::{Error, Result};
use crate::base::value::{Scalar, Value, ValueKind};

/// The runs that a setting makes a difference to.
pub struct SettingUsers<O> {
    /// In words, for the warning that no run uses a value.
    pub who: &'static str,
    pub include: fn(Uses, &O) -> bool,
}

/// The first part of a run that a setting changes. Runs share the parts before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RunStage {
    Problem,
    Candidates,
    Design,
    Search,
}

/// One setting among the options `O`.
pub struct Setting<O> {
    /// Its key in a study. With `-` for `_`, its flag.
    pub name: Arc<str>,
    /// Its column in the results.
    pub column: Arc<str>,
    /// Its name in tables.
    pub heading: Arc<str>,
    pub help: Arc<str>,
    pub kind: ValueKind,
    /// Its values by name, if it has such.
    pub choices: Vec<&'static str>,
    /// Whether a point file may stand in place of a choice.
    pub takes_files: bool,
    /// Whether `2..10` is a list of its values.
    pub takes_ranges: bool,
    pub users: SettingUsers<O>,
    pub stage: RunStage,
    range: Option<NumberRange>,
    /// A value that its type has and it does not take, and why not.
    refusal: Option<[&'static str; 2]>,
    slot: Box<dyn SettingSlot<O>>,
}

/// The numbers that a setting takes.
struct NumberRange {
    wanted: String,
    admits: fn(f64) -> bool,
}

/// The place in the options where a setting's value is kept.
pub trait SettingSlot<O>: Send + Sync {
    fn read(&self, options: &mut O, text: &str, files: &mut dyn PointFiles) -> Result<()>;

    fn value(&self, options: &O) -> Option<Value>;

    fn copy(&self, options: &mut O, from: &O);
}

impl<O: 'static> Setting<O> {
    /// A setting that is a field of the options.
    pub fn of_field<T: FieldType + 'static>(
        name: &str,
        help: &str,
        users: SettingUsers<O>,
        get: fn(&O) -> &T,
        get_mut: fn(&mut O) -> &mut T,
    ) -> Self {
        Self {
            choices: T::Scalar::choices(),
            takes_files: T::TAKES_FILES,
            takes_ranges: T::Scalar::TAKES_RANGES,
            ..Self::new(
                name,
                help,
                T::Scalar::KIND,
                users,
                FieldSlot { get, get_mut },
            )
        }
    }

    pub fn new(
        name: &str,
        help: &str,
        kind: ValueKind,
        users: SettingUsers<O>,
        slot: impl SettingSlot<O> + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            column: name.into(),
            heading: name.into(),
            help: help.trim().into(),
            kind,
            choices: Vec::new(),
            takes_files: false,
            takes_ranges: kind == ValueKind::Whole,
            users,
            stage: RunStage::Search,
            range: None,
            refusal: None,
            slot: Box::new(slot),
        }
    }

    /// Refuses any number that fails `admits`, saying that it must be `wanted`.
    pub fn range(mut self, wanted: &str, admits: fn(f64) -> bool) -> Self {
        self.range = Some(NumberRange {
            wanted: wanted.into(),
            admits,
        });
        self
    }

    pub fn refusing(mut self, value: &'static str, why: &'static str) -> Self {
        self.refusal = Some([value, why]);
        self
    }

    pub fn stage(mut self, stage: RunStage) -> Self {
        self.stage = stage;
        self
    }

    pub fn column(mut self, column: &str) -> Self {
        self.column = column.into();
        self
    }

    pub fn heading(mut self, heading: &str) -> Self {
        self.heading = heading.into();
        self
    }

    /// Sets the value that `text` spells.
    pub fn read(&self, options: &mut O, text: &str, files: &mut dyn PointFiles) -> Result<()> {
        self.slot.read(options, text, files)?;
        self.check(options)
    }

    /// Refuses a value that is out of range.
    pub fn check(&self, options: &O) -> Result<()> {
        if let Some([refused, why]) = self.refusal
            && self.value(options) == Some(Value::text(refused))
        {
            return Err(Error::input(format!(
                "`{}` cannot be `{refused}`: {why}",
                self.name
            )));
        }
        let Some(NumberRange { wanted, admits }) = &self.range else {
            return Ok(());
        };
        match self.value(options) {
            Some(value) if !value.number().is_some_and(admits) => Err(Error::input(format!(
                "`{}` is {value}, but must be {wanted}",
                self.name
            ))),
            _ => Ok(()),
        }
    }

    /// The value, unless it is left to the method.
    pub fn value(&self, options: &O) -> Option<Value> {
        self.slot.value(options)
    }

    /// Gives `options` the value that `from` has.
    pub fn copy(&self, options: &mut O, from: &O) {
        self.slot.copy(options, from);
    }

    /// Why it makes no difference to other runs.
    pub fn purpose(&self) -> String {
        format!("it is only for {}", self.users.who)
    }

    /// Whether it makes a difference to a method that `uses` this, under these options.
    pub fn is_used(&self, uses: Uses, options: &O) -> bool {
        (self.users.include)(uses, options)
    }
}

/// A type that a field of the options may have.
pub trait FieldType: Clone {
    /// The type of the values that users type.
    type Scalar: Scalar;
    const TAKES_FILES: bool = false;

    fn read(text: &str, files: &mut dyn PointFiles) -> Result<Self>;

    fn value(&self) -> Option<Value>;
}

impl<T: Scalar> FieldType for T {
    type Scalar = T;

    fn read(text: &str, _: &mut dyn PointFiles) -> Result<Self> {
        T::parse(text)
    }

    fn value(&self) -> Option<Value> {
        Some(Scalar::value(self))
    }
}

impl<T: Scalar> FieldType for Option<T> {
    type Scalar = T;

    fn read(text: &str, _: &mut dyn PointFiles) -> Result<Self> {
        T::parse(text).map(Some)
    }

    fn value(&self) -> Option<Value> {
        self.as_ref().map(Scalar::value)
    }
}

impl<R: Scalar + std::fmt::Display> FieldType for Source<R> {
    type Scalar = R;
    const TAKES_FILES: bool = true;

    fn read(text: &str, files: &mut dyn PointFiles) -> Result<Self> {
        source::parse(text, files)
    }

    fn value(&self) -> Option<Value> {
        Some(Value::text(self))
    }
}

struct FieldSlot<O, T> {
    get: fn(&O) -> &T,
    get_mut: fn(&mut O) -> &mut T,
}

impl<O, T: FieldType> SettingSlot<O> for FieldSlot<O, T> {
    fn read(&self, options: &mut O, text: &str, files: &mut dyn PointFiles) -> Result<()> {
        *(self.get_mut)(options) = T::read(text, files)?;
        Ok(())
    }

    fn value(&self, options: &O) -> Option<Value> {
        (self.get)(options).value()
    }

    fn copy(&self, options: &mut O, from: &O) {
        *(self.get_mut)(options) = (self.get)(from).clone();
    }
}
