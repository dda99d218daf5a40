//! The inflow loop with its parts chosen or preset.

use super::parts::{AddRule, DropRule, LoopParts};
use super::{Answer, Method, Task, Uses, inflow};
use crate::status::Halt;

/// The loop with every part taken from the options.
pub struct VariantMethod;

impl Method for VariantMethod {
    fn name(&self) -> &str {
        "variant"
    }

    fn uses(&self) -> Uses {
        Uses {
            add: true,
            parts: true,
            ..Uses::DESIGN.and(Uses::MOVES)
        }
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        let options = task.options();
        let parts = options.loop_parts(self.uses());
        inflow::run(task, parts, inflow::Picker::BuiltIn(options.add))
    }
}

/// The loop with its parts fixed.
pub struct Preset {
    name: &'static str,
    add: AddRule,
    drop: DropRule,
}

pub const MQCIA: Preset = Preset {
    name: "mqcia",
    add: AddRule::Paper,
    drop: DropRule::None,
};

pub const QCIA: Preset = Preset {
    name: "qcia",
    add: AddRule::Reached,
    drop: DropRule::None,
};

pub const RANDOM_INFLOW: Preset = Preset {
    name: "random-inflow",
    add: AddRule::Random,
    drop: DropRule::None,
};

/// A reading of the abstract of Iwundu and Ndiyo (2015, doi:10.5539/ijsp.v4n2p95), whose steps were
/// not available.
pub const EXCHANGE: Preset = Preset {
    name: "exchange",
    add: AddRule::Paper,
    drop: DropRule::LeastVariance,
};

impl Method for Preset {
    fn name(&self) -> &str {
        self.name
    }

    fn uses(&self) -> Uses {
        Uses {
            candidates: self.add.needs_candidates(),
            ..Uses::DESIGN.and(Uses::MOVES)
        }
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        let parts = LoopParts {
            drop: self.drop,
            ..LoopParts::default()
        };
        inflow::run(task, parts, inflow::Picker::BuiltIn(self.add))
    }
}
