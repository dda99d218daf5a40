//! The `[sweep]` table: from its lists to each method, once for each setting that it really uses.

use std::collections::HashSet;
use std::sync::Arc;

use super::configuration::{Configuration, StudyMethod, is_implied};
use super::document::StudyTable;
use super::inputs::{Hashes, Inputs};
use super::shorthand::Shorthands;
use super::unused::UnusedValues;
use crate::base::error::{Error, Result};
use crate::design::MAX_SUBSETS;
use crate::methods::{Options, Parameter, RunSetting, RunStage, SETTINGS, Source};
use crate::results::ParameterColumn;

/// The most combinations of settings that a sweep may have. Each is held in memory.
const MAX_COMBINATIONS: usize = 100_000;

/// The keys of the table.
pub fn keys(parameters: &[ParameterColumn]) -> Vec<&str> {
    let mut keys = vec!["method"];
    keys.extend(SETTINGS.iter().map(|setting| &*setting.name));
    keys.push("repeats");
    keys.extend(parameters.iter().map(|parameter| parameter.name.as_str()));
    keys
}

/// One setting, and for each of its values, options that hold it.
struct SweptSetting<'a> {
    setting: &'a RunSetting,
    values: Vec<Options>,
}

/// The values of each setting.
pub struct Sweep<'a> {
    settings: Vec<SweptSetting<'a>>,
    repeats: u64,
    /// Each method, with the values of its own parameters.
    methods: Vec<(&'a Arc<StudyMethod>, Vec<SweptSetting<'a>>)>,
}

impl<'a> Sweep<'a> {
    pub fn read(
        table: &mut StudyTable,
        methods: &'a [Arc<StudyMethod>],
        inputs: &mut Inputs,
    ) -> Result<Self> {
        let mut settings = Vec::new();
        for setting in SETTINGS.iter() {
            settings.push(SweptSetting::built_in(setting, table, inputs)?);
        }
        let mut sweep = Self {
            settings,
            repeats: table.count("repeats", 1)?,
            methods: Vec::new(),
        };
        for method in methods {
            let mut parameters = Vec::new();
            for parameter in &method.parameters {
                parameters.push(SweptSetting::parameter(
                    parameter,
                    method.name(),
                    table,
                    inputs,
                )?);
            }
            sweep.methods.push((method, parameters));
        }
        Ok(sweep)
    }

    /// The configurations, with those that share candidates, and then a design, next to each other.
    pub fn configurations(&self, base: &Options, files: &Hashes) -> Result<Vec<Configuration>> {
        let combinations = self.combinations(base)?;
        let (mut configurations, mut keys) = (Vec::new(), HashSet::new());
        for shared in &combinations {
            for (method, parameters) in &self.methods {
                // The repeats that number all designs are not for methods that have none.
                if u64::from(shared.repeat) >= self.repeats && !method.method.uses().design {
                    continue;
                }
                let mut own = vec![shared.clone()];
                for parameter in parameters {
                    own = parameter.vary(&own)?;
                }
                check_size(combinations.len(), own.len())?;
                for options in own {
                    let configuration = Configuration::new(method, options, files);
                    if keys.insert(configuration.key) {
                        configurations.push(configuration);
                    }
                }
            }
        }
        Ok(configurations)
    }

    pub fn unused(&self, configurations: &[Configuration]) -> UnusedValues {
        let swept = self
            .settings
            .iter()
            .map(|swept| (swept.setting, &swept.values[..]));
        UnusedValues::find(swept, self.repeats, configurations)
    }

    /// Every combination of the built-in settings and the repeats.
    fn combinations(&self, base: &Options) -> Result<Vec<Options>> {
        let (setup, search): (Vec<_>, Vec<_>) = self
            .settings
            .iter()
            .partition(|swept| swept.setting.stage < RunStage::Search);
        let mut combinations = vec![base.clone()];
        for swept in setup {
            combinations = swept.vary(&combinations)?;
        }
        // Repeats come here, so that runs which share a design stand together, and it is drawn once.
        let repeat = |options: &mut Options, k: usize| options.repeat = k as u32;
        let mut repeated = Vec::new();
        for options in combinations {
            let count = match options.design {
                Source::All => self.repeats.max(MAX_SUBSETS.into()),
                _ => self.repeats,
            };
            repeated.extend(multiply(&[options], count as usize, repeat)?);
            check_size(repeated.len(), 1)?;
        }
        combinations = repeated;
        for swept in search {
            combinations = swept.vary(&combinations)?;
        }
        Ok(combinations)
    }
}

impl<'a> SweptSetting<'a> {
    fn built_in(
        setting: &'a RunSetting,
        table: &mut StudyTable,
        inputs: &mut Inputs,
    ) -> Result<Self> {
        let mut swept = Self::given(setting, table, inputs)?;
        if swept.values.is_empty() {
            swept.values.push(Options::default());
        }
        swept.record(table);
        Ok(swept)
    }

    /// Defaults are not recorded, since each method has its own.
    fn parameter(
        parameter: &'a Parameter,
        method: &str,
        table: &mut StudyTable,
        inputs: &mut Inputs,
    ) -> Result<Self> {
        let mut swept = Self::given(&parameter.setting, table, inputs)?;
        swept.record(table);
        if swept.values.is_empty() {
            for default in &parameter.defaults {
                let mut options = Options::default();
                parameter.read(&mut options, default).map_err(|error| {
                    Error::input(format!(
                        "a default of the method `{method}`: {}",
                        error.about(&parameter.setting.name)
                    ))
                })?;
                swept.values.push(options);
            }
        }
        Ok(swept)
    }

    /// The distinct values that the table gives the setting.
    fn given(setting: &'a RunSetting, table: &StudyTable, inputs: &mut Inputs) -> Result<Self> {
        let (mut values, mut seen) = (Vec::new(), HashSet::new());
        let shorthands = Shorthands {
            ranges: setting.takes_ranges,
            // Where files may be named, the rules are not all that there is.
            all: if setting.takes_files {
                &[]
            } else {
                &setting.choices
            },
        };
        table.each(&setting.name, shorthands, |text| {
            let mut options = Options::default();
            setting.read(&mut options, text, inputs)?;
            if seen.insert(setting.value(&options).map(|value| value.to_string())) {
                values.push(options);
            }
            Ok(())
        })?;
        Ok(Self { setting, values })
    }

    fn record(&self, table: &mut StudyTable) {
        let values: Vec<_> = self
            .values
            .iter()
            .filter_map(|options| self.setting.value(options))
            .collect();
        if !values.iter().all(|value| is_implied(self.setting, value)) {
            table.record_values(&self.setting.name, &values);
        }
    }

    fn vary(&self, combinations: &[Options]) -> Result<Vec<Options>> {
        let set = |options: &mut Options, k: usize| self.setting.copy(options, &self.values[k]);
        multiply(combinations, self.values.len(), set)
    }
}

/// Each of `combinations`, with each of the `count` values that `set` gives it.
fn multiply(
    combinations: &[Options],
    count: usize,
    set: impl Fn(&mut Options, usize),
) -> Result<Vec<Options>> {
    check_size(combinations.len(), count)?;
    let mut product = Vec::with_capacity(combinations.len() * count);
    for options in combinations {
        for k in 0..count {
            let mut options = options.clone();
            set(&mut options, k);
            product.push(options);
        }
    }
    Ok(product)
}

fn check_size(combinations: usize, factor: usize) -> Result<()> {
    if combinations.saturating_mul(factor) > MAX_COMBINATIONS {
        return Err(Error::input(format!(
            "the sweep's lists and repeats multiply to more than the limit of {MAX_COMBINATIONS} combinations; the design `all` counts as {MAX_SUBSETS} repeats, and so leaves room for {}",
            MAX_COMBINATIONS / MAX_SUBSETS as usize
        )));
    }
    Ok(())
}
