//! `refined`: this project's own extension of the inflow idea, and not part of the paper.
//!
//! It keeps the design grown by variance, the start at its mean and the line step. To these it
//! adds fresh candidates in every round, a metric learnt from the designs, and a cut at the
//! objective value reached, which makes it a relative of randomised cutting-plane and
//! affine-scaling methods.
//!
//! - F. Dabbene, P. S. Shcherbakov and B. T. Polyak, "A randomized cutting plane method with
//!   probabilistic geometric convergence", SIAM J. Optimization 20(6), 2010.
//! - I. I. Dikin, "Iterative solution of problems of linear and quadratic programming", Soviet
//!   Mathematics Doklady 8, 1967.

mod chords;
mod growth;
mod proof;
mod shape;
mod snap;

use super::{Answer, Method, Task, Uses};
use crate::base::linalg::{along, axis, dot, dot_of_sizes, norm, scaled};
use crate::base::tiles::with_simd;
use crate::deadline::Deadline;
use crate::problem::FEASIBLE;
use crate::region::{Polytope, Space, Wall};
use crate::status::{Halt, Status};
use chords::Chords;
use proof::Support;
use shape::Shape;

/// The chords drawn in a round, for each variable: several for each point of the design, so that
/// the variance has a choice.
const CHORDS: usize = 10;

/// A design's covariance has this weight, over n, in the new metric. Much more, and its noise
/// jams the search; much less, and the metric lags behind the shrinking region.
const LEARNING: f64 = 7.0;

/// In few dimensions the old metric keeps at least half its weight, so that one flat design
/// cannot make it singular.
const MOST_WEIGHT: f64 = 0.5;

/// The share of the step by which the centre moves on. Closer to the cut than about a fifth, the
/// cut itself flattens the metric.
const ADVANCE: f64 = 0.35;

/// The snap is tried once in this many rounds, which keeps its cost below theirs.
const SNAP_EVERY: u64 = 4;

/// Where a variable has no bound, it gets one at this many times its reach: too far to matter to
/// most optima, and near enough to leave twelve digits for the search.
const FAR: f64 = 1e4;

/// The default limit of rounds, for each variable and one more. The rounds needed grow with n.
const ROUNDS_PER_VARIABLE: u64 = 1000;

/// A vertex this close to the best value, relative to the point's size, may be the same point:
/// the rounding of the n steps of a snap.
const ROUNDING: f64 = 1e-12;

/// A vertex is called optimal only if no more than this share of its value can be gained: a tenth of
/// what the score allows.
const OPTIMAL: f64 = 1e-7;

/// An optimum of zero allows no share, so this much of the cheapest variable may be gained too.
const NEAR_ZERO: f64 = 1e-10;

/// Where the progress is this many times the value reached, as under a large penalty, the default
/// tolerance no longer makes that value right to five digits.
const DWARFED: f64 = 1e3;

/// A point is near the distant box once it is this share of the way there.
const NEAR_BOX: f64 = 0.5;

pub struct Refined;

impl Method for Refined {
    fn name(&self) -> &str {
        "refined"
    }

    fn uses(&self) -> Uses {
        Uses::REGION.and(Uses::TOLERANCE).and(Uses::RANDOMNESS)
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        let space = task.space()?;
        let polytope = boxed(space);
        let ascent = scaled(1.0 / norm(&space.ascent), &space.ascent);
        let mut search = CuttingSearch::new(space, &polytope, &ascent, task)?;
        let (status, message) = loop {
            if let Some(ending) = search.round(task) {
                break ending;
            }
        };
        let answer = Answer::new(status, task.lift(&search.best), search.rounds);
        Ok(Answer { message, ..answer })
    }
}

/// The vertex that `start` snaps to in the metric of Dikin's ellipsoid there, unless rounding spoils
/// the path.
pub fn snap_from(
    polytope: &Polytope,
    ascent: &[f64],
    start: &[f64],
    deadline: Deadline,
) -> Result<Option<Vec<f64>>, Halt> {
    let shape = Shape::at(polytope, start, deadline)?;
    let snapped = with_simd!(|_| snap::snap(polytope, &shape, &shape.whiten(ascent), start));
    Ok(snapped.map(|(mut vertex, walls)| {
        // The rounding of a large coordinate can carry a small one past its bound.
        snap::settle_on_bounds(polytope, &walls, &mut vertex);
        vertex
    }))
}

/// How a search ends, and what its row should say.
type Ending = (Status, Option<String>);

/// The state that passes from one round to the next.
struct CuttingSearch<'a> {
    space: &'a Space,
    /// The region within its distant box.
    polytope: &'a Polytope,
    /// The unit vector along which the objective improves.
    ascent: &'a [f64],
    chords: Chords<'a>,
    shape: Shape,
    centre: Vec<f64>,
    /// The value below which the region is cut off.
    cut: f64,
    best: Vec<f64>,
    rounds: u64,
    /// The rounds in a row whose estimated gap was within the tolerance.
    calm_rounds: usize,
    /// Whether a vertex has seemed optimal only because some costs dwarf the others.
    has_uneven_costs: bool,
}

/// A round's step from the mean of its design to the boundary.
struct LineStep {
    start: Vec<f64>,
    reached: Vec<f64>,
    /// The objective's gradient in the round space.
    gradient: Vec<f64>,
    /// What the step gained, and no less than one standard deviation of the objective.
    gain: f64,
}

impl<'a> CuttingSearch<'a> {
    fn new(
        space: &'a Space,
        polytope: &'a Polytope,
        ascent: &'a [f64],
        task: &Task,
    ) -> Result<Self, Halt> {
        Ok(Self {
            space,
            polytope,
            ascent,
            chords: Chords::new(polytope, ascent, CHORDS * ascent.len()),
            shape: Shape::at(polytope, &space.interior, task.deadline)?,
            centre: space.interior.clone(),
            cut: f64::NEG_INFINITY,
            best: space.interior.clone(),
            rounds: 0,
            calm_rounds: 0,
            has_uneven_costs: false,
        })
    }

    fn value(&self, x: &[f64]) -> f64 {
        dot(self.ascent, x)
    }

    /// The chords' ends that join a design: half as many again as the n + 1 that span the model.
    fn design_size(&self) -> usize {
        3 * self.ascent.len() / 2 + 2
    }

    fn round(&mut self, task: &mut Task) -> Option<Ending> {
        // Once rounding has caught up, no room is left between the centre and a wall.
        let Some(start) = self.next_start(task) else {
            let message = "rounding stopped the search before it met its tolerance";
            return Some((Status::Converged, Some(message.into())));
        };
        self.rounds += 1;
        let mut step = self.step_from(start);
        let mut support = None;
        if task.options().snap && self.rounds.is_multiple_of(SNAP_EVERY) {
            support = self.snap(&mut step, task);
        }
        if let Some(recorded) = task.record(&step.start, &step.reached) {
            // The centre counts as one more point.
            recorded.design_size = self.design_size() + 1;
        }
        // In a region of very unequal scales, rounding can carry a long step through a wall.
        let is_wanted = support.is_some() || self.value(&step.reached) > self.value(&self.best);
        if is_wanted && self.is_feasible(&step.reached, task) {
            self.best = step.reached;
            if let Some(support) = support {
                return Some(self.ending_on(&support));
            }
        }
        match self.stop(step.gain, task)? {
            Status::Converged => Some((Status::Converged, self.caveat(task))),
            status => Some((status, None)),
        }
    }

    /// The problem's own test takes 1 for a small length. A region can be far smaller than that
    /// along some axes, so each wall is also judged by the size of the interior point.
    fn is_feasible(&self, x: &[f64], task: &Task) -> bool {
        let is_kept = |wall: &Wall| {
            let breach = -wall.slack(x);
            let size =
                || dot_of_sizes(&wall.normal, x) + dot_of_sizes(&wall.normal, &self.space.interior);
            breach <= 0.0 || breach <= FEASIBLE * size()
        };
        task.problem().is_feasible(&task.lift(x)) && self.space.polytope.walls().iter().all(is_kept)
    }

    /// Draws a design, learns the metric from it, and returns its mean.
    fn next_start(&mut self, task: &mut Task) -> Option<Vec<f64>> {
        let size = self.design_size();
        let weight = (LEARNING / self.ascent.len() as f64).min(MOST_WEIGHT);
        let Self {
            chords,
            shape,
            centre,
            cut,
            ..
        } = self;
        let scale = with_simd!(|simd| chords.draw(simd, centre, *cut, shape, task.rng()))?;
        let design = with_simd!(|simd| growth::grow(simd, chords, size));
        let start = along(centre, scale, &shape.apply(&design.mean));
        with_simd!(|_| shape.blend(design.covariance, weight, scale));
        Some(start)
    }

    /// Steps to the boundary, cuts the region at `start`, and moves the centre on.
    fn step_from(&mut self, start: Vec<f64>) -> LineStep {
        let gradient = self.shape.whiten(self.ascent);
        let direction = self.shape.apply(&gradient);
        let wall = self.polytope.first_wall(&start, &direction, |_| false);
        let length = wall.map_or(0.0, |(length, _)| length);
        let reached = along(&start, length, &direction);
        self.cut = self.value(&start);
        self.centre = along(&start, ADVANCE * length, &direction);
        LineStep {
            gain: (self.value(&reached) - self.cut).max(norm(&gradient)),
            start,
            reached,
            gradient,
        }
    }

    /// Moves the step's end to the vertex that its start snaps to, if that is better. Returns the
    /// walls that prove the vertex optimal, if some do.
    fn snap(&mut self, step: &mut LineStep, task: &Task) -> Option<Vec<usize>> {
        let (polytope, shape) = (self.polytope, &self.shape);
        let (mut vertex, walls) =
            with_simd!(|_| snap::snap(polytope, shape, &step.gradient, &step.start))?;
        let mut support = None;
        if self.value(&vertex) >= self.value(&self.best) - ROUNDING * norm(&self.best) {
            support = proof::support(polytope, shape, &walls, self.ascent, task.deadline);
        }
        if support
            .as_ref()
            .is_some_and(|found| !self.holds_up(found, &vertex, task))
        {
            // Under a large cost, even the rounding of a coordinate matters.
            self.has_uneven_costs = true;
            snap::settle_on_bounds(polytope, &walls, &mut vertex);
            support = support.filter(|found| self.holds_up(found, &vertex, task));
        }
        if support.is_some() || self.value(&vertex) > self.value(&step.reached) {
            step.reached = vertex;
        }
        support.map(|support| support.walls)
    }

    /// Whether what `support` leaves unexplained is too little to matter at `vertex`.
    fn holds_up(&self, support: &Support, vertex: &[f64], task: &Task) -> bool {
        let own_walls = self.space.polytope.walls().len();
        let gain = support.possible_gain(self.polytope, own_walls, self.ascent, vertex);
        let costs = task.problem().variables().iter().map(|v| v.cost.abs());
        let least_cost = costs.filter(|&cost| cost > 0.0).fold(1.0, f64::min);
        gain <= OPTIMAL * self.objective_size(vertex, task)
            + NEAR_ZERO * least_cost / norm(&self.space.ascent)
    }

    /// The size of the problem's own objective at `x`, in the units of [`Self::value`].
    fn objective_size(&self, x: &[f64], task: &Task) -> f64 {
        task.problem().objective(&task.lift(x)).abs() / norm(&self.space.ascent)
    }

    fn progress(&self) -> f64 {
        self.value(&self.best) - self.value(&self.space.interior)
    }

    /// Why a search that met its tolerance may still be short of the optimum.
    fn caveat(&self, task: &Task) -> Option<String> {
        let distant = &self.polytope.walls()[self.space.polytope.walls().len()..];
        let is_near = |wall: &Wall| wall.slack(&self.best) <= NEAR_BOX * wall.limit;
        if distant.iter().any(is_near) {
            Some(ended_on_box())
        } else if self.progress() > DWARFED * self.objective_size(&self.best, task) {
            Some("the search may have stopped short: its tolerance is a share of the objective's range, which dwarfs the value reached".into())
        } else if task.options().snap {
            Some("the search met its tolerance, but stopped short of a vertex that it could prove optimal".into())
        } else {
            None
        }
    }

    /// A vertex is the problem's optimum only if no wall of the distant box holds it up.
    fn ending_on(&self, support: &[usize]) -> Ending {
        let own_walls = self.space.polytope.walls().len();
        if support.iter().all(|&wall| wall < own_walls) {
            return (Status::Optimal, None);
        }
        (Status::Converged, Some(ended_on_box()))
    }

    fn stop(&mut self, gain: f64, task: &Task) -> Option<Status> {
        let (n, options) = (self.ascent.len(), task.options());
        // A convex body reaches about n + 1 standard deviations from its centroid at most (Kannan,
        // Lovász and Simonovits, Discrete & Computational Geometry 13, 1995), and the progress so
        // far is a lower bound on the objective's range.
        let mut scale = self.progress();
        if self.has_uneven_costs {
            scale = scale.min(self.objective_size(&self.best, task));
        }
        if (n + 1) as f64 * gain <= options.tolerance * scale {
            self.calm_rounds += 1;
        } else {
            self.calm_rounds = 0;
        }
        let most_rounds = options
            .max_iterations
            .unwrap_or(ROUNDS_PER_VARIABLE * (n as u64 + 1));
        if self.calm_rounds >= n {
            Some(Status::Converged)
        } else if self.rounds >= most_rounds {
            Some(Status::IterationLimit)
        } else if task.out_of_time() {
            Some(Status::TimeLimit)
        } else {
            None
        }
    }
}

fn ended_on_box() -> String {
    format!("the search was cut to a box of {FAR:e} times each variable's reach, and ended on it")
}

/// The region within a distant box, so that every chord has two ends. No LP is needed for it.
fn boxed(space: &Space) -> Polytope {
    let (n, mut polytope) = (space.dimension(), space.polytope.clone());
    for j in 0..n {
        for sign in [1.0, -1.0] {
            let normal = axis(n, j, sign);
            let is_its_bound = |wall: &Wall| wall.is_bound && wall.normal == normal;
            if !space.polytope.walls().iter().any(is_its_bound) {
                polytope.push(normal, FAR * space.reach(j), true);
            }
        }
    }
    polytope
}
