//! The options of one run. Each setting is declared here, and nowhere else.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use super::parts::{AddRule, DirectionRule, DropRule, LoopParts};
use super::setting::{RunStage, Setting, SettingUsers};
use super::source::Source;
use super::step::StepRule;
use super::uses::Uses;
use crate::base::error::{Error, Result};
use crate::base::size::Memory;
use crate::base::value::Value;
use crate::candidates::CandidateKind::{self, Auto, Lattice, LatticeAndVertices, Sobol, Walk};
use crate::design::{DesignRule, DesignSize};
use crate::information::VarianceModel;
use crate::problem::Rewrite;
use crate::reference::ReferenceOptions;

/// A setting of a run, built in or a method's own.
pub type RunSetting = Setting<Options>;

/// Long enough for every built-in method on every published problem.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// Declares the settings, each under its [`RunStage`]: `name: Type = default, for USERS` and then
/// any of [`Setting`]'s refinements. The doc comment is the help.
macro_rules! settings {
    ($($stage:ident {$(
        $(#[doc = $help:literal])+
        $name:ident: $type:ty = $default:expr, for $users:ident $(.$refine:ident($($argument:expr),*))*;
    )+})+) => {
        /// The settings of one run. Start from [`Options::default`] and set fields.
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub struct Options {
            $($($(#[doc = $help])+ pub $name: $type,)+)+
            /// The master seed.
            pub seed: u64,
            /// The number of this repeat, from 0. It changes the design and the method's own draws.
            pub repeat: u32,
            /// The time allowed, set-up included.
            pub time_limit: Duration,
            /// The time allowed for finding and proving the reference, which is charged to no run.
            pub reference_time_limit: Duration,
            /// The memory allowed for candidate sets.
            pub memory: Memory,
            /// Whether to record every move; an even sample of them, once they would take a 64th of
            /// `memory`.
            pub trace: bool,
            /// Whether a trace also holds the variance at each candidate.
            pub(crate) trace_variances: bool,
            /// The values of the method's own parameters.
            pub(crate) parameters: BTreeMap<Arc<str>, Value>,
        }

        impl Default for Options {
            fn default() -> Self {
                Self {
                    $($($name: $default,)+)+
                    seed: 1,
                    repeat: 0,
                    time_limit: DEFAULT_TIME_LIMIT,
                    reference_time_limit: ReferenceOptions::DEFAULT_TIME_LIMIT,
                    memory: Memory::default(),
                    trace: false,
                    trace_variances: false,
                    parameters: BTreeMap::new(),
                }
            }
        }

        /// The built-in settings. In a sweep, the first changes slowest.
        pub static SETTINGS: LazyLock<Vec<RunSetting>> = LazyLock::new(|| vec![$($(
            Setting::of_field(
                stringify!($name),
                concat!($($help),+),
                $users,
                |options: &Options| &options.$name,
                |options| &mut options.$name,
            ).stage(RunStage::$stage)$(.$refine($($argument),*))*,
        )+)+]);
    };
}

settings! {
    Problem {
        /// How the problem is written for the method. The answer is scored on the original.
        rewrite: Rewrite = Rewrite::None, for EVERY_RUN;
    }
    Candidates {
        /// The candidate set; `auto` is a lattice where one can serve, and otherwise `walk`.
        candidates: Source<CandidateKind> = Source::Rule(Auto),
            for CANDIDATES.refusing("all", "that is for designs; list the kinds that are wanted");

        /// The values on each axis of a lattice, 11 unless set. Setting it asks for a lattice.
        levels: Option<u32> = None, for LATTICES.range("at least 2", |levels| levels >= 2.0);

        /// The size of a `sobol` or `walk` set.
        points: usize = 1000, for SAMPLES.range("at least 1", |points| points >= 1.0);
    }
    Design {
        /// The initial design.
        design: Source<DesignRule> = Source::Rule(DesignRule::Random), for DESIGNS;

        /// The size of a design that a rule draws, such as 7, n+1 or 2n.
        design_size: DesignSize = DesignSize::default(),
            for DRAWN_DESIGNS.column("design_size_rule").heading("design size");

        /// The regression whose variance is used; `intercept` draws n + 1 points in place of n.
        model: VarianceModel = VarianceModel::Origin, for PARTS;
    }
    Search {
        /// The point that `variant` adds to its design after each move.
        add: AddRule = AddRule::Paper, for VARIANT;

        /// The earlier point that then leaves the design.
        drop: DropRule = DropRule::None, for PARTS;

        /// The direction of a move.
        direction: DirectionRule = DirectionRule::Gradient, for PARTS;

        /// The step rule.
        step: StepRule = StepRule::Nearest, for MOVES;

        /// The worse moves in a row that are let pass.
        patience: u32 = 0, for MOVES;

        /// The most moves; unless set, 1000, or 1000(n + 1) rounds of `refined`.
        max_iterations: Option<u64> = None,
            for SEARCHES.range("at least 1", |most| most >= 1.0).heading("iteration limit");

        /// The estimated `gap_range` at which `refined` stops.
        tolerance: f64 = 1e-8, for REFINED.range("between 0 and 1", |gap| gap > 0.0 && gap < 1.0);

        /// Whether `refined` snaps to a nearby vertex.
        snap: bool = true, for REFINED;
    }
}

const EVERY_RUN: SettingUsers<Options> = SettingUsers {
    who: "every method",
    include: |_, _| true,
};

const CANDIDATES: SettingUsers<Options> = SettingUsers {
    who: "methods that need candidates, for themselves or to draw their design from",
    include: |uses, options| options.needs_candidates(uses),
};

const LATTICES: SettingUsers<Options> = SettingUsers {
    who: "methods whose candidates are a lattice",
    include: |uses, options| {
        let kind = options.candidate_kind();
        options.needs_candidates(uses) && matches!(kind, Some(Lattice | LatticeAndVertices))
    },
};

const SAMPLES: SettingUsers<Options> = SettingUsers {
    who: "methods whose candidates are `sobol` or `walk`, which `auto` takes only where no lattice can serve",
    include: |uses, options| {
        let kind = options.candidate_kind();
        options.needs_candidates(uses) && matches!(kind, Some(Auto | Sobol | Walk))
    },
};

const DESIGNS: SettingUsers<Options> = SettingUsers {
    who: "methods that start from a design, such as `mqcia`",
    include: |uses, _| uses.design,
};

const DRAWN_DESIGNS: SettingUsers<Options> = SettingUsers {
    who: "methods that start from a design which a rule draws",
    include: |uses, options| uses.design && !matches!(options.design, Source::Given(_)),
};

const VARIANT: SettingUsers<Options> = SettingUsers {
    who: "the method `variant`",
    include: |uses, _| uses.add,
};

const PARTS: SettingUsers<Options> = SettingUsers {
    who: "the method `variant`, and rules of your own that take its parts",
    include: |uses, _| uses.parts,
};

const MOVES: SettingUsers<Options> = SettingUsers {
    who: "methods that move as `mqcia` does",
    include: |uses, _| uses.moves,
};

const SEARCHES: SettingUsers<Options> = SettingUsers {
    who: "methods that move as `mqcia` or `refined` does",
    include: |uses, _| uses.moves || uses.tolerance,
};

const REFINED: SettingUsers<Options> = SettingUsers {
    who: "`refined` and methods like it",
    include: |uses, _| uses.tolerance,
};

impl Options {
    /// Odd, so that the box's centre is a point, and makes steps of a tenth.
    pub(crate) const DEFAULT_LEVELS: u32 = 11;

    pub(crate) fn validate(&self) -> Result<()> {
        SETTINGS.iter().try_for_each(|setting| setting.check(self))
    }

    /// The default options, with these values of the settings that shape `stage` or come before
    /// it. Runs for which this is equal can share that stage.
    pub(crate) fn up_to(&self, stage: RunStage) -> Self {
        let mut shaping = Self::default();
        for setting in SETTINGS.iter().filter(|setting| setting.stage <= stage) {
            setting.copy(&mut shaping, self);
        }
        if stage >= RunStage::Design {
            shaping.repeat = self.repeat;
        }
        shaping
    }

    /// The time limit called `key`, from a number of seconds.
    pub(crate) fn seconds(key: &str, seconds: f64) -> Result<Duration> {
        match Duration::try_from_secs_f64(seconds) {
            Ok(limit) if seconds > 0.0 => Ok(limit),
            _ => Err(Error::input(format!(
                "`{key}` is {seconds}, but must be a positive number of seconds"
            ))),
        }
    }

    /// The kind of candidates, once `levels` has had its say; `None` if they are given.
    pub(crate) fn candidate_kind(&self) -> Option<CandidateKind> {
        match self.candidates {
            Source::Rule(Auto) if self.levels.is_some() => Some(Lattice),
            Source::Rule(kind) => Some(kind),
            Source::Given(_) | Source::All => None,
        }
    }

    /// Writes out what `candidates` and `levels` imply for one another.
    pub(crate) fn spell_out_lattice(&mut self) {
        let Some(kind @ (Lattice | LatticeAndVertices)) = self.candidate_kind() else {
            return;
        };
        self.candidates = Source::Rule(kind);
        self.levels.get_or_insert(Self::DEFAULT_LEVELS);
    }

    /// Whether a method needs candidates, for itself or for its design.
    pub(crate) fn needs_candidates(&self, uses: Uses) -> bool {
        let draws_from_them = match self.design {
            Source::Rule(rule) => rule.needs_candidates(),
            Source::Given(_) => false,
            Source::All => true,
        };
        let adds_them = uses.add && self.add.needs_candidates();
        uses.candidates || adds_them || (uses.design && draws_from_them)
    }

    /// The parts that a method gets: the paper's, unless it `uses` those that are set here.
    pub(crate) fn loop_parts(&self, uses: Uses) -> LoopParts {
        if !uses.parts {
            return LoopParts::default();
        }
        LoopParts {
            drop: self.drop,
            direction: self.direction,
            model: self.model,
        }
    }
}
