//! The controls that have no search, by which to judge those that do.

use super::{Answer, Method, StepRule, Task, Uses, refined};
use crate::base::linalg::{along, scaled, sum_of, unit};
use crate::region::analytic_centre;
use crate::status::{Halt, Status};

/// The squared Newton decrement at which the centre is found: 1e-10 of Dikin's radius from it.
const CENTRED: f64 = 1e-20;

/// An unbounded region has no centre, so it is cut as for candidates.
const WITH_CENTRE: Uses = Uses {
    cut: true,
    ..Uses::REGION
};

pub struct BestCandidate;

impl Method for BestCandidate {
    fn name(&self) -> &str {
        "best-candidate"
    }

    fn uses(&self) -> Uses {
        Uses::CANDIDATES
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        let set = task.candidates()?;
        let best = set.point(set.best(&task.space()?.ascent));
        Ok(Answer::new(Status::Converged, task.lift(&best), 0))
    }
}

pub struct Centre;

impl Method for Centre {
    fn name(&self) -> &str {
        "centre"
    }

    fn uses(&self) -> Uses {
        WITH_CENTRE
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        Ok(Answer::new(Status::Converged, task.lift(&centre(task)?), 0))
    }
}

fn centre(task: &Task) -> Result<Vec<f64>, Halt> {
    let region = task.bounded_region()?;
    let start = region.interior.clone();
    Ok(analytic_centre(&region.polytope, start, CENTRED, task.deadline)?.0)
}

pub struct OneStep;

impl Method for OneStep {
    fn name(&self) -> &str {
        "one-step"
    }

    fn uses(&self) -> Uses {
        Uses::DESIGN
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        let (design, direction) = (task.design()?, unit(&task.space()?.ascent));
        let start = scaled(1.0 / design.len() as f64, &sum_of(direction.len(), design));
        let walls = StepRule::Ratio.walls(&task.bounded_region()?.polytope, &direction, 0.0);
        let end = along(&start, StepRule::Ratio.length(&walls, &start), &direction);
        Ok(one_move(task, design.len(), &start, &end))
    }
}

pub struct Snap;

impl Method for Snap {
    fn name(&self) -> &str {
        "snap"
    }

    fn uses(&self) -> Uses {
        WITH_CENTRE
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        let (start, polytope) = (centre(task)?, &task.bounded_region()?.polytope);
        let ascent = unit(&task.space()?.ascent);
        let vertex = refined::snap_from(polytope, &ascent, &start, task.deadline)?;
        let vertex = vertex.filter(|vertex| task.problem().is_feasible(&task.lift(vertex)));
        let mut answer = one_move(task, 0, &start, vertex.as_ref().unwrap_or(&start));
        if vertex.is_none() {
            answer.message = Some("rounding spoilt the snap, so the answer is the centre".into());
        }
        Ok(answer)
    }
}

fn one_move(task: &mut Task, design_size: usize, start: &[f64], end: &[f64]) -> Answer {
    if let Some(recorded) = task.record(start, end) {
        recorded.design_size = design_size;
    }
    Answer::new(Status::Converged, task.lift(end), 1)
}
