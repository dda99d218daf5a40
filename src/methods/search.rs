//! The state of an inflow search: its design, and its latest move.

use super::dropping;
use super::parts::{AddRule, LoopParts};
use super::steering::Steering;
use super::task::Task;
use crate::base::linalg::{along, axpy, dot, scaled, sum_of, unit};
use crate::candidates::{CandidateSet, Extreme, HalfSpace, Objective, Variances};
use crate::information::Information;
use crate::problem::Sense;
use crate::region::Wall;
use crate::status::Halt;

/// A search between two moves, as a [`Rule`](crate::Rule) sees it. Its points are in the
/// coordinates of the search.
pub struct Search<'t, 'a> {
    task: &'t mut Task<'a>,
    parts: LoopParts,
    objective: Objective<'a>,
    gradient: Vec<f64>,
    design: Vec<Vec<f64>>,
    /// If nothing will read the design, only its latest point is kept, however long the search.
    keeps_design: bool,
    /// The sum of the design's points.
    sum: Vec<f64>,
    variances: Variances<'t>,
    steering: Steering,
    /// The line of the latest move. Only `gradient` keeps it for the next.
    heading: Option<Heading<'a>>,
    /// The index of the best candidate, once it has been asked for.
    best: Option<u64>,
    moves: u64,
    start: Vec<f64>,
    reached: Vec<f64>,
}

/// A unit vector, with the walls that can limit a step along it.
struct Heading<'a> {
    direction: Vec<f64>,
    walls: Vec<(&'a Wall, f64)>,
}

impl<'a> Search<'_, 'a> {
    /// The task: its options, its region and its random numbers.
    pub fn task(&mut self) -> &mut Task<'a> {
        self.task
    }

    /// Whether the problem is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.task.problem().sense()
    }

    /// The unit vector along which the objective improves fastest.
    pub fn direction(&self) -> &[f64] {
        &self.gradient
    }

    /// The number of the last move, from 1.
    pub fn move_number(&self) -> u64 {
        self.moves
    }

    /// The point from which the last move started: the mean of the design.
    pub fn start(&self) -> &[f64] {
        &self.start
    }

    /// The point that the last move reached.
    pub fn reached(&self) -> &[f64] {
        &self.reached
    }

    /// The design as it stands, oldest point first.
    pub fn design(&self) -> &[Vec<f64>] {
        &self.design
    }

    /// The rows of M⁻¹. Under the `intercept` model they number n + 1, with the constant first.
    pub fn inverse_information(&self) -> Vec<Vec<f64>> {
        self.variances.information().inverse()
    }

    /// The candidates.
    pub fn candidates(&self) -> Result<&'a CandidateSet, Halt> {
        self.task.candidates()
    }

    /// f(s)ᵀM⁻¹f(s) under the design so far, where f(s) is s unless the model has an intercept.
    pub fn variance(&self, point: &[f64]) -> f64 {
        self.variances.information().variance(point)
    }

    /// The first candidate whose variance is within 1e-9, relative, of the extreme one.
    pub fn extreme_candidate(&mut self, extreme: Extreme) -> Result<Vec<f64>, Halt> {
        let set = self.candidates()?;
        let index = self.variances.find(extreme).ok_or_else(overflow)?;
        Ok(set.point(index))
    }

    /// A candidate drawn evenly, from the run's own seed.
    pub fn random_candidate(&mut self) -> Result<Vec<f64>, Halt> {
        let set = self.candidates()?;
        Ok(set.point(self.task.rng().below(set.count())))
    }
}

impl<'t, 'a> Search<'t, 'a> {
    /// A search from the task's design, before its first move.
    pub(super) fn new(
        task: &'t mut Task<'a>,
        parts: LoopParts,
        candidates: &'t CandidateSet,
        keeps_design: bool,
    ) -> Result<Self, Halt> {
        let (design, ascent) = (task.design()?, &task.space()?.ascent);
        let n = ascent.len();
        Ok(Self {
            task,
            parts,
            objective: Objective::new(ascent, design),
            gradient: unit(ascent),
            design: design.to_vec(),
            keeps_design,
            sum: sum_of(n, design),
            variances: Variances::new(candidates, Information::under(parts.model, n, design)),
            steering: Steering::new(parts.direction, n, design),
            heading: None,
            best: None,
            moves: 0,
            start: Vec::new(),
            reached: Vec::new(),
        })
    }

    /// Moves from the mean of the design. With no direction, the move stays there.
    pub(super) fn advance(&mut self) -> Result<(), Halt> {
        if self.heading.is_none() || !matches!(self.steering, Steering::Gradient) {
            self.heading = self.next_heading()?;
        }
        self.moves += 1;
        let size = self.variances.information().size();
        self.start = scaled(1.0 / size as f64, &self.sum);
        let mut step = 0.0;
        self.reached = match &self.heading {
            Some(Heading { direction, walls }) => {
                step = self.task.options().step.length(walls, &self.start);
                along(&self.start, step, direction)
            }
            None => self.start.clone(),
        };
        let tabled = self.task.tabled_candidates();
        if let Some(recorded) = self.task.record(&self.start, &self.reached) {
            let information = self.variances.information();
            recorded.step = step;
            recorded.design_size = information.size();
            recorded.determinant = Some(information.scaled_determinant());
            recorded.variance = Some(information.scaled_variance(&self.reached));
            recorded.candidate_variances = tabled
                .iter()
                .map(|point| information.scaled_variance(point))
                .collect();
        }
        Ok(())
    }

    fn next_heading(&self) -> Result<Option<Heading<'a>>, Halt> {
        let Some(direction) = self.steering.direction(&self.objective) else {
            return Ok(None);
        };
        if direction.iter().any(|value| !value.is_finite()) {
            return Err(Halt::failed("the direction of search overflows"));
        }
        let step = self.task.options().step;
        let walls = step.walls(
            &self.task.bounded_region()?.polytope,
            &direction,
            self.steering.uncertainty(),
        );
        if walls.is_empty() {
            return Err(Halt::failed(format!(
                "no row crosses the direction of search, so `{step}` gives no step"
            )));
        }
        Ok(Some(Heading { direction, walls }))
    }

    /// The point that `rule` adds; `None` if it has none to offer.
    pub(super) fn pick(&mut self, rule: AddRule) -> Result<Option<Vec<f64>>, Halt> {
        let point = match (rule, self.sense()) {
            (AddRule::Largest, _) | (AddRule::Paper, Sense::Maximize) => {
                self.extreme_candidate(Extreme::Largest)?
            }
            (AddRule::Smallest, _) | (AddRule::Paper, Sense::Minimize) => {
                self.extreme_candidate(Extreme::Smallest)?
            }
            (AddRule::Reached, _) => self.reached.clone(),
            (AddRule::Random, _) => self.random_candidate()?,
            (AddRule::Best, _) => self.best_candidate()?,
            (AddRule::Improving, _) => return self.improving_candidate(),
        };
        Ok(Some(point))
    }

    fn best_candidate(&mut self) -> Result<Vec<f64>, Halt> {
        let set = self.candidates()?;
        let index = self
            .best
            .get_or_insert_with(|| set.first_of_best(&self.objective));
        Ok(set.point(*index))
    }

    fn improving_candidate(&mut self) -> Result<Option<Vec<f64>>, Halt> {
        let set = self.candidates()?;
        let Objective { ascent, tie } = self.objective;
        let level = dot(ascent, &self.start) + tie;
        let better = HalfSpace {
            normal: ascent,
            level,
        };
        if let Some(index) = self.variances.find_within(Extreme::Largest, Some(better)) {
            return Ok(Some(set.point(index)));
        }
        // A better candidate can only have been missed if its variance is no number.
        if dot(ascent, &self.best_candidate()?) > level + tie {
            return Err(overflow());
        }
        Ok(None)
    }

    /// Adds a point to the design, and drops one if that is a part of the method.
    pub(super) fn admit(&mut self, point: Vec<f64>) {
        axpy(&mut self.sum, 1.0, &point);
        self.variances.add(&point);
        self.steering.add(&point);
        if !self.keeps_design {
            self.design.clear();
        }
        self.design.push(point);
        let dropped = self.drop_one();
        if self.task.options().trace {
            let added = self.design.last().map(|point| self.task.lift(point));
            let dropped = dropped.map(|point| self.task.lift(&point));
            if let Some(last) = self.task.trace.moves.last_mut() {
                last.added = added;
                last.dropped = dropped;
            }
        }
    }

    fn drop_one(&mut self) -> Option<Vec<f64>> {
        let information = self.variances.information();
        let (place, rest) =
            dropping::choose(self.parts.drop, &self.design, information, &self.objective)?;
        let dropped = self.design.remove(place);
        let n = dropped.len();
        self.variances.remove(&dropped, rest);
        self.sum = sum_of(n, &self.design);
        self.steering = Steering::new(self.parts.direction, n, &self.design);
        Some(dropped)
    }
}

fn overflow() -> Halt {
    Halt::failed("the variances overflow")
}
