//! What can be measured of a run, and what becomes of a run that has no such value.

use crate::base::names::named_enum;
use crate::report::data::ReportData;
use crate::report::outcome::RunOutcome;

/// The targets are the gaps 10^(−k/5) down to 1e-6: five to a factor of ten, as in COCO (Hansen et
/// al., 2021, Optimization Methods and Software 36).
const TARGETS_PER_DECADE: f64 = 5.0;
const TARGETS: f64 = 30.0;

/// The columns that need a verified optimum.
const ERRORS: [&str; 3] = ["gap_range", "gap_rel", "x_error"];

named_enum! {
    /// The unit in which times are given.
    #[derive(Default)]
    pub enum TimeUnit as "unit" {
        /// Seconds, as in the rows.
        #[default]
        Seconds = "s",
        /// Milliseconds.
        Milliseconds = "ms",
        /// Microseconds.
        Microseconds = "us",
    }
}

impl TimeUnit {
    pub fn per_second(self) -> f64 {
        match self {
            Self::Seconds => 1.0,
            Self::Milliseconds => 1e3,
            Self::Microseconds => 1e6,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Microseconds => "µs",
            _ => self.name(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TimedPart {
    Setup,
    Solve,
    Both,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Measure {
    /// The report's gap; with a number of moves, the best one by then.
    Gap(Option<u64>),
    /// The share of the targets that this gap reaches.
    Targets(Option<u64>),
    Time(TimedPart, TimeUnit),
    Iterations,
    /// The move by which a search had its best gap.
    BestMove,
    LeftRegion,
    Column(String),
}

impl Measure {
    /// The names that are no columns.
    pub const DERIVED: [&str; 5] = ["gap", "targets", "time", "left_region", "best_move"];

    pub fn named(name: &str) -> Self {
        let name = name.trim().to_ascii_lowercase().replace('-', "_");
        match name.as_str() {
            "gap" => Self::Gap(None),
            "targets" => Self::Targets(None),
            "time" => Self::Time(TimedPart::Both, TimeUnit::Seconds),
            "setup_s" => Self::Time(TimedPart::Setup, TimeUnit::Seconds),
            "solve_s" => Self::Time(TimedPart::Solve, TimeUnit::Seconds),
            "iterations" => Self::Iterations,
            "best_move" => Self::BestMove,
            "left_region" => Self::LeftRegion,
            _ => Self::Column(name),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Gap(_) => "gap",
            Self::Targets(_) => "targets",
            Self::Time(TimedPart::Both, _) => "time",
            Self::Time(TimedPart::Setup, _) => "setup_s",
            Self::Time(TimedPart::Solve, _) => "solve_s",
            Self::Iterations => "iterations",
            Self::BestMove => "best_move",
            Self::LeftRegion => "left_region",
            Self::Column(name) => name,
        }
    }

    /// The same measure after some moves, if it has such a value.
    pub fn after(&self, moves: u64) -> Option<Self> {
        match self {
            Self::Gap(_) => Some(Self::Gap(Some(moves))),
            Self::Targets(_) => Some(Self::Targets(Some(moves))),
            _ => None,
        }
    }

    pub fn needs_optimum(&self) -> bool {
        match self {
            Self::Gap(_) | Self::Targets(_) | Self::LeftRegion | Self::BestMove => true,
            Self::Time(..) | Self::Iterations | Self::Column(_) => self.is_error(),
        }
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Self::Gap(_)) || ERRORS.contains(&self.name())
    }

    pub fn is_time(&self) -> bool {
        self.unit().is_some()
    }

    /// Whether it is set-up and solve together, which alone the rounds of a careful timing give.
    pub fn is_whole_time(&self) -> bool {
        matches!(self, Self::Time(TimedPart::Both, _))
    }

    pub fn unit(&self) -> Option<TimeUnit> {
        match self {
            Self::Time(_, unit) => Some(*unit),
            _ => None,
        }
    }

    /// Whether it is an error or a cost, in which a run without an answer ranks worst.
    pub fn is_loss(&self) -> bool {
        self.is_error() || self.is_time() || *self == Self::Iterations
    }

    /// `None` if that is not known.
    pub fn is_less_better(&self) -> Option<bool> {
        match self.name() {
            "left_region" | "violation" => Some(true),
            "targets" | "feasible" => Some(false),
            _ => self.is_loss().then_some(true),
        }
    }

    /// Whether the worst feasible point has the value 1.
    pub fn is_share_of_range(&self) -> bool {
        ["gap", "gap_range"].contains(&self.name())
    }

    /// The value for quantiles and shares: an unsolved run's loss is ∞.
    pub fn ranked(&self, data: &ReportData, run: &RunOutcome) -> Option<f64> {
        let is_final = !matches!(self, Self::Gap(Some(_)));
        if self.is_loss() && is_final && run.is_unsolved() {
            return Some(f64::INFINITY);
        }
        self.recorded(data, run)
    }

    /// The value for means. An unsolved run's gap is 1; in other errors it has none, and a run that
    /// crashed has no cost.
    pub fn averaged(&self, data: &ReportData, run: &RunOutcome) -> Option<f64> {
        if self.is_share_of_range() {
            return self.ranked(data, run).map(|gap| gap.min(1.0));
        }
        if (self.is_error() && run.is_unsolved()) || (self.is_loss() && run.is_failure()) {
            return None;
        }
        self.recorded(data, run).filter(|value| value.is_finite())
    }

    pub fn recorded(&self, data: &ReportData, run: &RunOutcome) -> Option<f64> {
        match self {
            Self::Gap(moves) => gap_after(data, run, *moves),
            Self::Targets(moves) => gap_after(data, run, *moves).map(targets_reached),
            Self::Time(part, unit) => {
                let seconds = match part {
                    TimedPart::Setup => run.setup(),
                    TimedPart::Solve => run.solve(),
                    TimedPart::Both => run.time(),
                };
                Some(unit.per_second() * seconds)
            }
            Self::Iterations => run.is_counted().then_some(run.iterations.into()),
            Self::BestMove => {
                let gaps = &data.details.history(run.row)?.gaps;
                let &(_, best) = gaps.last()?;
                gaps.iter()
                    .find(|&&(_, gap)| gap == best)
                    .map(|&(moves, _)| moves as f64)
            }
            Self::LeftRegion => Some(run.left_region().into()),
            Self::Column(name) => data.details.value(name, run.row),
        }
    }
}

/// ∞ until a move has ended at a feasible point.
fn gap_after(data: &ReportData, run: &RunOutcome, moves: Option<u64>) -> Option<f64> {
    let last = run.gap()?;
    let Some(moves) = moves else {
        return Some(last);
    };
    let gaps = &data.details.history(run.row)?.gaps;
    // A search that starts at its answer makes no move, and must not count as unsolved.
    if gaps.is_empty() {
        return Some(last);
    }
    let best = gaps.iter().rfind(|&&(found_at, _)| found_at <= moves);
    Some(best.map_or(f64::INFINITY, |&(_, gap)| gap))
}

fn targets_reached(gap: f64) -> f64 {
    /// Keeps a gap of exactly 0.01 from missing that target through rounding.
    const SLACK: f64 = 1e-9;
    let reached = libm::floor(-TARGETS_PER_DECADE * libm::log10(gap) + SLACK);
    reached.clamp(0.0, TARGETS) / TARGETS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_five_to_a_decade() {
        let gaps = [f64::INFINITY, 0.7, 0.6, 0.01, 1e-6, 0.0];
        let reached = gaps.map(|gap| (targets_reached(gap) * TARGETS).round());
        assert_eq!(reached, [0.0, 0.0, 1.0, 10.0, 30.0, 30.0]);
    }
}
