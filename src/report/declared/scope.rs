//! Which runs a declaration is about, and what they are set against.

use crate::base::error::{Error, Result};
use crate::base::names::named_enum;
use crate::report::baseline::Baseline;
use crate::report::data::ReportData;
use crate::report::factor::FactorKind;
use crate::report::filter::{Filter, ValuesSeen};
use crate::report::group::RunGroup;

named_enum! {
    /// Runs that a declaration may leave out.
    pub enum Omission as "kind of run" {
        /// Those that failed or could not start.
        Failures = "failures",
        /// Those on problems with no verified optimum.
        Unscored = "unscored",
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Scope {
    pub filters: Vec<Filter>,
    /// A column. Methods that never have a value in it are left out.
    pub using: Option<String>,
    pub omissions: Vec<Omission>,
    pub against: Option<Baseline>,
}

impl Scope {
    /// The conditions under which its rows are read. None keeps the baseline out.
    pub fn conditions(&self) -> impl Iterator<Item = Filter> {
        let filters = self.filters.iter().cloned();
        filters.map(|filter| match &self.against {
            Some(Baseline::Given(baseline)) => filter.sparing(baseline),
            _ => filter,
        })
    }

    /// The runs of `data`, which must have been read under the conditions.
    pub fn runs<'a>(&self, data: &'a ReportData) -> Result<RunGroup<'a>> {
        let mut runs = RunGroup::all(data);
        if let Some(column) = &self.using {
            runs = runs.using(factor_names(data, [column])?[0]);
        }
        for omission in &self.omissions {
            runs = match omission {
                Omission::Failures => runs.results(),
                Omission::Unscored => runs.scored(),
            };
        }
        Ok(runs)
    }

    /// The column in which runs differ from their baseline: the one that it names, or else the `last`
    /// of the declaration's.
    pub fn compared_column<'s>(&'s self, last: Option<&'s str>) -> Result<&'s str> {
        match &self.against {
            Some(Baseline::Given(baseline)) => Ok(&baseline.column),
            _ => last.ok_or_else(|| {
                Error::input("`against` must name its column here, as in method=qcia")
            }),
        }
    }

    /// That column, as `data` spells it.
    pub fn compared<'a>(&self, data: &'a ReportData, keys: &[&str]) -> Result<&'a str> {
        let column = self.compared_column(keys.last().copied())?;
        let name = data
            .factor_named(column)
            .ok_or_else(|| cannot_be_compared(column))?;
        match data.factors[data.factor(name)].kind {
            FactorKind::Method | FactorKind::Setting => Ok(name),
            _ => Err(cannot_be_compared(name)),
        }
    }

    /// Each group of `runs` by `keys` with its baseline, in the order of the keys and not yet
    /// matched. If the factor that is compared is no key, its other values are pooled.
    pub fn pairs<'a>(
        &self,
        runs: &RunGroup<'a>,
        keys: &[&'a str],
    ) -> Result<Vec<[RunGroup<'a>; 2]>> {
        let Some(baseline) = &self.against else {
            return Ok(Vec::new());
        };
        let (data, compared) = (runs.data, self.compared(runs.data, keys)?);
        let is_outcome = |key: &&str| data.factors[data.factor(key)].kind == FactorKind::Other;
        let others = keys.iter().copied().filter(|&key| key != compared);
        let (outcomes, within): (Vec<&str>, Vec<&str>) = others.partition(is_outcome);
        let mut wholes = baseline.pairs(runs, &within, compared);
        if !keys.contains(&compared) {
            let with_one_baseline = wholes.chunk_by(|a, b| a[1].key == b[1].key);
            wholes = with_one_baseline.map(pooled).collect();
        }
        // An outcome, such as the status, need not be the baseline's too.
        let mut pairs = Vec::new();
        for [own, baseline] in wholes {
            for mut part in own.split(&outcomes) {
                part.order_key(keys);
                pairs.push([part, baseline.clone()]);
            }
        }
        pairs.sort_by(|a, b| a[0].key.cmp(&b[0].key));
        Ok(pairs)
    }

    /// Refuses a baseline that no run has.
    pub fn check_baseline(&self, data: &ReportData) -> Result<()> {
        let Some(Baseline::Given(baseline)) = &self.against else {
            return Ok(());
        };
        let column = self.compared(data, &[])?;
        let mut seen = ValuesSeen::new(baseline);
        for value in RunGroup::all(data).values(column) {
            seen.note(value);
        }
        seen.check(column)
    }

    /// What it leaves out, in sentences.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.omissions.iter().map(|omission| match omission {
            Omission::Failures => "Runs that failed or could not start are left out.".into(),
            Omission::Unscored => "Problems with no verified optimum are left out.".into(),
        })
    }
}

pub fn cannot_be_compared(column: &str) -> Error {
    Error::input(format!(
        "runs are paired on their problems, so they can be compared by `method` or by a setting, but not by `{column}`; unless `against` names a column, the last one is compared"
    ))
}

/// Pairs that have one baseline, as one pair.
fn pooled<'a>(pairs: &[[RunGroup<'a>; 2]]) -> [RunGroup<'a>; 2] {
    let [mut own, baseline] = pairs[0].clone();
    own.key.pop();
    for [other, _] in &pairs[1..] {
        own.members.extend(&other.members);
    }
    own.members
        .sort_by_key(|member| (member.block, member.slot));
    [own, baseline]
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
