//! A cell's formula, such as `mean_sd(x_error)`, and its spelling.

use std::str::FromStr;

use super::measure::{Measure, TimeUnit};
use crate::base::error::{Error, Result};
use crate::base::names::{named_enum, unknown};
use crate::report::baseline::Baseline;
use crate::report::names::{PrintedNames, printed};
use crate::report::table::{Column, ColumnKind};
use crate::report::timing::MICROSECONDS;

/// The shift of a geometric mean of times, in microseconds: about the cost of the smallest LP.
const TIME_SHIFT: f64 = 10.0;

named_enum! {
    pub enum Statistic as "statistic" {
        Median = "median",
        MedianInterval = "median-ci",
        Mean = "mean",
        MeanInterval = "mean-ci",
        MeanSpread = "mean-sd",
        Spread = "sd",
        Geometric = "geomean",
        Quantile = "quantile",
        Least = "min",
        Most = "max",
        Share = "share",
        ShareInterval = "share-ci",
        Runs = "runs",
        Problems = "problems",
        Unsolved = "unsolved",
        Difference = "difference",
        DifferenceInterval = "difference-ci",
        MedianRatio = "median-ratio",
        MedianRatioInterval = "median-ratio-ci",
        MeanRatio = "mean-ratio",
        MeanRatioInterval = "mean-ratio-ci",
        Wins = "wins",
        Ties = "ties",
        Losses = "losses",
    }
}

impl Statistic {
    fn spelled(self) -> String {
        self.name().replace('-', "_")
    }

    /// Its name without the ending that adds an interval or a spread.
    fn stem(self) -> &'static str {
        self.name().trim_end_matches("-ci").trim_end_matches("-sd")
    }

    pub fn is_count(self) -> bool {
        matches!(self, Self::Runs | Self::Problems | Self::Unsolved)
    }

    /// Whether it counts the problems on which one side of a pair did better, or neither.
    pub fn is_record(self) -> bool {
        matches!(self, Self::Wins | Self::Ties | Self::Losses)
    }

    pub fn is_share(self) -> bool {
        self.stem() == "share"
    }

    pub fn is_ratio(self) -> bool {
        self.stem().ends_with("-ratio")
    }

    /// Whether it needs a baseline.
    pub fn is_contrast(self) -> bool {
        self.is_record() || self.is_ratio() || self.stem() == "difference"
    }

    pub fn is_average(self) -> bool {
        ["mean", "sd", "geomean", "difference", "mean-ratio"].contains(&self.stem())
    }

    pub fn has_interval(self) -> bool {
        self.name().ends_with("-ci")
    }
}

#[derive(Debug, Clone)]
pub struct Formula {
    pub statistic: Statistic,
    /// A count without one is of all runs, and not only of those that have a value.
    pub measure: Option<Measure>,
    /// A quantile's level, a geometric mean's shift, or a share's limit. A share without one is of
    /// the runs with a flag set.
    pub number: Option<f64>,
    /// Its name in CSV.
    pub key: String,
    pub heading: String,
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |cause: &str| Error::input(format!("`{text}`: {cause}"));
        let (name, argument) = match text.trim().split_once('(') {
            None => (text, ""),
            Some((name, rest)) => {
                let inner = rest.strip_suffix(')').filter(|inner| !inner.contains(')'));
                let cause = "a cell is one statistic of one measure, such as mean_sd(x_error)";
                (name, inner.ok_or_else(|| refuse(cause))?)
            }
        };
        let statistic: Statistic = name.parse().map_err(|_| {
            let names: Vec<String> = Statistic::ALL.iter().map(|each| each.spelled()).collect();
            refuse(&unknown(
                "statistic",
                name,
                names.iter().map(String::as_str),
            ))
        })?;
        let (measure, number) = split_argument(statistic, argument).map_err(refuse)?;
        let measure = Some(measure).filter(|name| !name.is_empty());
        let measure = measure.map(Measure::named);
        if measure.is_none() && !statistic.is_count() {
            return Err(refuse("it needs a measure, as in median(gap)"));
        }
        if statistic.is_record() && measure.as_ref().and_then(Measure::is_less_better).is_none() {
            return Err(refuse(
                "it needs an error or a cost, of which less is known to be better",
            ));
        }
        let covers_rounds = measure.as_ref().is_some_and(Measure::is_whole_time)
            && !["share", "difference"].contains(&statistic.stem());
        let is_time = measure.as_ref().is_some_and(Measure::is_time);
        if statistic.has_interval() && is_time && !covers_rounds {
            return Err(refuse(
                "an interval over problems alone is too narrow for a time; median_ci(time), mean_ci(time) and their ratios cover the machine too",
            ));
        }
        let mut formula = Self {
            statistic,
            measure,
            number: number.and_then(|number| number.parse().ok()),
            key: String::new(),
            heading: String::new(),
        };
        formula.name_itself(number);
        Ok(formula)
    }
}

/// The name of the measure, and the number that goes with it.
fn split_argument(
    statistic: Statistic,
    argument: &str,
) -> Result<(&str, Option<&str>), &'static str> {
    let value = |text: &str| text.trim().parse().unwrap_or(f64::NAN);
    if statistic == Statistic::Quantile {
        let parts = argument.split_once(',');
        let parts = parts.filter(|(_, level)| (0.0..=1.0).contains(&value(level)));
        let (measure, level) = parts.ok_or("it needs a level from 0 to 1: quantile(gap, 0.9)")?;
        return Ok((measure.trim(), Some(level.trim())));
    }
    if statistic == Statistic::Geometric
        && let Some((measure, shift)) = argument.split_once(',')
    {
        if !(0.0..f64::INFINITY).contains(&value(shift)) {
            return Err("its shift must be a number from 0 up: geomean(iterations, 1)");
        }
        return Ok((measure.trim(), Some(shift.trim())));
    }
    if statistic.is_share() && !["feasible", "verified", "left_region"].contains(&argument.trim()) {
        let parts = argument.split_once("<=");
        let parts = parts.filter(|(_, limit)| value(limit).is_finite());
        let (measure, limit) =
            parts.ok_or("it needs a limit or a flag: share(gap <= 0.01) or share(feasible)")?;
        return Ok((measure.trim(), Some(limit.trim())));
    }
    Ok((argument.trim(), None))
}

impl Formula {
    fn name_itself(&mut self, number: Option<&str>) {
        let stem = self.statistic.stem();
        let measure = self.measure.as_ref().map(Measure::name);
        let parts: Vec<&str> = [Some(stem), measure, number]
            .into_iter()
            .flatten()
            .collect();
        self.key = parts.join("_").replacen("-ratio", "_ratio", 1);
        self.heading = match (measure, number) {
            (Some(measure), Some(limit)) if stem == "share" => {
                format!("share with {measure} ≤ {limit}")
            }
            (Some(measure), Some(level)) if stem == "quantile" => {
                format!("{level} quantile of {measure}")
            }
            (Some(measure), _) if self.statistic.is_contrast() => {
                format!("{} in {measure}", stem.replace('-', " "))
            }
            (Some(measure), _) => format!("{stem} {measure}"),
            _ => parts.join(" "),
        };
    }

    /// Puts the measure's printed name into the heading that the formula gave itself.
    pub fn rename(&mut self, names: &PrintedNames) {
        let Some(name) = self.measure.as_ref().map(Measure::name) else {
            return;
        };
        let words = self.heading.split(' ');
        let shown = words.map(|word| {
            if word == name {
                printed(names, word)
            } else {
                word
            }
        });
        self.heading = Vec::from_iter(shown).join(" ");
    }

    /// Gives a time, and any limit or shift that goes with it, in this unit.
    pub fn set_unit(&mut self, unit: TimeUnit) {
        if let Some(Measure::Time(_, own)) = &mut self.measure {
            *own = unit;
        }
    }

    /// That of its value, if that is a time.
    pub fn unit(&self) -> Option<TimeUnit> {
        let has_unit = self.kind() == ColumnKind::Number && !self.statistic.is_ratio();
        self.measure.as_ref()?.unit().filter(|_| has_unit)
    }

    /// What is added to each value of a geometric mean, so that the least do not decide it.
    pub fn shift(&self) -> f64 {
        let usual = self
            .unit()
            .map_or(0.0, |unit| TIME_SHIFT * unit.per_second() / MICROSECONDS);
        self.number.unwrap_or(usual)
    }

    pub fn kind(&self) -> ColumnKind {
        if self.statistic.is_count() || self.statistic.is_record() {
            ColumnKind::Count
        } else if self.statistic.is_share() {
            ColumnKind::Share
        } else {
            ColumnKind::Number
        }
    }

    pub fn column(&self, key: &str, heading: &str) -> Column {
        let column = Column::new(key, heading, self.kind());
        match self.statistic {
            Statistic::MeanSpread => column.with_spread(),
            statistic if statistic.has_interval() => column.with_interval(),
            _ => column,
        }
    }

    /// Whether less is better, where that is known.
    pub fn is_less_better(&self) -> Option<bool> {
        let is_loss = self.measure.as_ref()?.is_less_better()?;
        match self.statistic {
            Statistic::Runs | Statistic::Problems | Statistic::Spread | Statistic::Ties => None,
            Statistic::Unsolved | Statistic::Losses => Some(true),
            Statistic::Wins => Some(false),
            statistic if statistic.is_share() && self.number.is_some() => Some(!is_loss),
            _ => Some(is_loss),
        }
    }
}

/// Refuses formulas that need a baseline and have none, and a baseline that cannot serve them.
pub fn check_baseline(formulas: &[Formula], baseline: Option<&Baseline>) -> Result<()> {
    let contrast = formulas.iter().find(|each| each.statistic.is_contrast());
    match (baseline, contrast) {
        (None, Some(formula)) => Err(Error::input(format!(
            "{} needs `against`, such as method=qcia",
            formula.statistic.spelled()
        ))),
        (Some(Baseline::Every), _) => Err(Error::input(
            "a cell has one baseline, so `every` is only for tables of the kind `paired`",
        )),
        _ => Ok(()),
    }
}
