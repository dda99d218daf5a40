//! The geometry of a feasible region, in coordinates in which it has an interior.
//!
//! A problem passes through up to three stages, each built only if a method needs it: [`Space`]
//! removes equalities, [`Region`] makes it bounded, and [`Region::bounding_box`] measures it.

mod centre;
mod elimination;
mod extent;
mod interior;
mod polytope;
mod vertices;
mod walk;

pub use centre::analytic_centre;
pub use polytope::{Polytope, Wall};
pub use vertices::{random_vertex, vertices};
pub use walk::Walk;

use crate::base::linalg::{axis, largest, scaled};
use crate::deadline::Deadline;
use crate::problem::Problem;
use crate::reference::{is_badly_scaled, is_small, minimize, minimize_proved};
use crate::status::{Halt, Status};
use elimination::Elimination;
use interior::Interior;

/// The most entries that the dense form of a problem, with its bounds, may have: 160 MB a copy.
const MAX_DENSE_ENTRIES: usize = 20_000_000;

/// An unbounded region is cut at this many times each variable's [reach](Space::reach): far enough to
/// hold the region's corners, and near enough for a lattice to have points among them.
const CUT: f64 = 10.0;

/// A wall whose normal has less than this share along an axis meets it too far off to set a length.
const GRAZING: f64 = 1e-6;

/// The most cuts that a notice spells out, so that it stays one line.
const CUTS_NAMED: usize = 4;

/// The feasible region within its affine hull.
///
/// Its coordinates are those variables of the problem that the equalities leave free, so a
/// problem without equalities is not changed at all.
#[derive(Debug, Clone)]
pub struct Space {
    elimination: Elimination,
    /// The rows and bounds.
    pub polytope: Polytope,
    /// The objective's gradient, signed to improve.
    pub ascent: Vec<f64>,
    /// A point strictly inside.
    pub interior: Vec<f64>,
}

impl Space {
    /// Finds the equalities, stated and implied, and removes them.
    pub fn of(problem: &Problem, deadline: Deadline) -> Result<Self, Halt> {
        let entries = problem.n() * (problem.m() + 2 * problem.n());
        if entries > MAX_DENSE_ENTRIES {
            let cause = format!(
                "inflow methods work on dense rows, and n·(m + 2n) = {entries} is past the limit of {MAX_DENSE_ENTRIES}"
            );
            return Err(Halt::new(Status::TooLarge, cause));
        }
        let found = interior::find(problem, deadline);
        let has_implied = found.as_ref().is_ok_and(|found| found.implied > 0);
        let quick = found.and_then(|found| Self::around(problem, found, deadline));

        // A solver takes what is small for zero, so its word that a region is flat is checked. On
        // a large problem that costs too much, unless nothing would be left to search.
        let usable = quick.as_ref().ok().filter(|space| space.has_inside());
        let dimension = usable.map(Self::dimension);
        let is_doubtful =
            dimension.is_none_or(|dimension| has_implied && (dimension == 0 || is_small(problem)));
        if is_doubtful
            && let Some(found) = interior::find_proved(problem, deadline)
            && let Ok(proved) = Self::around(problem, found, deadline)
            && proved.has_inside()
            && Some(proved.dimension()) != dimension
        {
            return Ok(proved);
        }
        quick
    }

    fn around(problem: &Problem, found: Interior, deadline: Deadline) -> Result<Self, Halt> {
        let elimination = Elimination::new(problem.n(), &found.equalities, deadline)?;
        let mut polytope = Polytope::new(elimination.kept().len());
        for (i, row) in problem.rows_and_bounds().enumerate() {
            if row.lower == row.upper {
                continue;
            }
            let (a, shift) = elimination.restrict(&row.terms);
            let is_bound = i >= problem.m();
            for (sign, b) in row.sides() {
                polytope.push(scaled(sign, &a), b - sign * shift, is_bound);
            }
        }
        let gains = scaled(problem.sense().sign(), &problem.costs());
        let gains: Vec<(usize, f64)> = gains.into_iter().enumerate().collect();
        let (ascent, _) = elimination.restrict(&gains);
        Ok(Self {
            interior: elimination.project(&found.point),
            elimination,
            polytope,
            ascent,
        })
    }

    fn has_inside(&self) -> bool {
        let mut walls = self.polytope.walls().iter();
        walls.all(|wall| wall.slack(&self.interior) > 0.0)
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.interior.len()
    }

    /// Whether every point is as good as any other, as when there is only one.
    pub fn is_flat(&self) -> bool {
        largest(&self.ascent) == 0.0
    }

    /// The point of the original problem that has these coordinates.
    pub fn lift(&self, point: &[f64]) -> Vec<f64> {
        self.elimination.lift(point)
    }

    /// The coordinates of a feasible point of the original problem.
    pub fn project(&self, x: &[f64]) -> Vec<f64> {
        self.elimination.project(x)
    }

    /// A length that is natural for coordinate `j`, and owes nothing to the objective: the
    /// furthest that a wall meets its axis, the size of the interior point, or 1.
    pub fn reach(&self, j: usize) -> f64 {
        let mut reach = largest(&self.interior).max(1.0);
        for wall in self.polytope.walls() {
            if wall.normal[j].abs() > GRAZING * wall.length {
                reach = reach.max((wall.limit / wall.normal[j]).abs());
            }
        }
        reach
    }
}

/// A [`Space`] whose region is bounded, by a cut if need be.
#[derive(Debug, Clone)]
pub struct Region {
    /// The rows, the bounds and the cuts.
    pub polytope: Polytope,
    /// A point strictly inside.
    pub interior: Vec<f64>,
    /// What was cut, if anything.
    pub notice: Option<String>,
    /// The same region in the original, sparse variables, on which LPs are solved.
    sparse: Problem,
    kept: Vec<usize>,
}

impl Region {
    /// Cuts the region of `problem` wherever a coordinate can run to infinity.
    pub fn of(problem: &Problem, space: &Space, deadline: Deadline) -> Result<Self, Halt> {
        let kept = space.elimination.kept().to_vec();
        let mut polytope = space.polytope.clone();
        let mut variables = problem.variables().to_vec();
        let mut cuts = Vec::new();
        for (j, sign) in open_sides(problem, &kept, deadline)? {
            // Two digits, so that the notice can state the cut exactly.
            let limit = format!("{:.1e}", CUT * space.reach(j))
                .parse()
                .unwrap_or(f64::MAX);
            let variable = &mut variables[kept[j]];
            polytope.push(axis(kept.len(), j, sign), limit, true);
            if sign > 0.0 {
                variable.upper = limit;
                cuts.push(format!("{} <= {limit}", variable.name));
            } else {
                variable.lower = -limit;
                cuts.push(format!("{} >= {}", variable.name, -limit));
            }
        }
        let notice = cut_notice(&cuts);
        let sparse = Problem::auxiliary(variables, problem.rows().to_vec());
        Ok(Self {
            polytope,
            interior: space.interior.clone(),
            notice,
            sparse,
            kept,
        })
    }

    /// The least and greatest value of each coordinate.
    pub fn bounding_box(&self, deadline: Deadline) -> Result<Vec<[f64; 2]>, Halt> {
        if !is_badly_scaled(&self.sparse)
            && let Some(bounds) = extent::extent(&self.polytope, &self.interior)
        {
            return Ok(bounds);
        }
        self.box_by_lps(deadline)
    }

    fn box_by_lps(&self, deadline: Deadline) -> Result<Vec<[f64; 2]>, Halt> {
        let declared = |j: usize| {
            let variable = &self.sparse.variables()[j];
            [variable.lower, variable.upper]
        };
        let mut found = vec![[None; 2]; self.kept.len()];
        // The upper sides go first: their solutions tend to rest on lower bounds, and a declared
        // bound that any feasible point attains needs no LP of its own.
        for (side, cost) in [(1, -1.0), (0, 1.0)] {
            for (position, &j) in self.kept.iter().enumerate() {
                if found[position][side].is_some() {
                    continue;
                }
                deadline.check()?;
                let x = extreme_point(
                    &self.sparse,
                    &axis(self.sparse.n(), j, cost),
                    false,
                    deadline,
                )?
                .ok_or_else(|| Halt::failed("the region is still unbounded after its cut"))?;
                found[position][side] = Some(x[j]);
                for (ends, &k) in found.iter_mut().zip(&self.kept) {
                    for (end, bound) in ends.iter_mut().zip(declared(k)) {
                        if end.is_none() && x[k] == bound {
                            *end = Some(bound);
                        }
                    }
                }
            }
        }
        Ok(found
            .into_iter()
            .map(|ends| ends.map(Option::unwrap_or_default))
            .collect())
    }
}

fn cut_notice(cuts: &[String]) -> Option<String> {
    if cuts.is_empty() {
        return None;
    }
    let (named, rest) = cuts.split_at(cuts.len().min(CUTS_NAMED));
    let mut notice = format!(
        "the region is unbounded, so the search is cut to the box {}",
        named.join(", ")
    );
    if !rest.is_empty() {
        notice += &format!(" and {} more", rest.len());
    }
    Some(notice)
}

/// The point that minimises `costs`, or `None` if there is no least value. A solver's word for it is
/// checked if the problem is badly scaled, or if it says `None` and the region is not known to be
/// open, since a long edge can pass for an endless one.
fn extreme_point(
    problem: &Problem,
    costs: &[f64],
    is_open: bool,
    deadline: Deadline,
) -> Result<Option<Vec<f64>>, Halt> {
    let said = minimize(problem, costs, deadline)?;
    let is_doubtful =
        (said.is_none() && !is_open) || (is_small(problem) && is_badly_scaled(problem));
    if is_doubtful && let Some(proved) = minimize_proved(problem, costs, deadline) {
        return Ok(proved);
    }
    Ok(said)
}

/// Each coordinate and sign in which the region is unbounded.
fn open_sides(
    problem: &Problem,
    kept: &[usize],
    deadline: Deadline,
) -> Result<Vec<(usize, f64)>, Halt> {
    let bounds = |j: usize| {
        let variable = &problem.variables()[j];
        [(-1.0, variable.lower), (1.0, variable.upper)]
    };
    // One LP clears all the variables with a single bound: their distances from it have a
    // bounded sum exactly when each is bounded.
    let mut together = vec![0.0; problem.n()];
    for &j in kept {
        for (sign, bound) in bounds(j) {
            if bound.is_finite() {
                together[j] += sign;
            }
        }
    }
    let any_open =
        largest(&together) > 0.0 && extreme_point(problem, &together, false, deadline)?.is_none();
    let mut open = Vec::new();
    for (position, &j) in kept.iter().enumerate() {
        if !any_open && together[j] != 0.0 {
            continue;
        }
        for (sign, bound) in bounds(j) {
            if bound.is_finite() {
                continue;
            }
            deadline.check()?;
            let is_open = any_open || !open.is_empty();
            if extreme_point(problem, &axis(problem.n(), j, -sign), is_open, deadline)?.is_none() {
                open.push((position, sign));
            }
        }
    }
    Ok(open)
}
