//! A hit-and-run walk, whose points tend to the uniform distribution on the region.
//!
//! It starts at the analytic centre and steps along the axes of Dikin's ellipsoid there, so a
//! thin or slanted region is crossed as quickly as a round one.
//!
//! R. L. Smith, "Efficient Monte Carlo procedures for generating points uniformly distributed over
//! bounded regions", Operations Research 32(6), 1984.

use pulp::Simd;

use super::centre::analytic_centre;
use super::{Polytope, Region, Wall};
use crate::base::linalg::{along, axis, axpy, dot};
use crate::base::seed::Rng;
use crate::base::tiles::{REGISTER, with_simd};
use crate::deadline::Deadline;
use crate::status::Halt;

/// The sweeps over all axes that are made before the first point is kept. Each sweep draws every
/// coordinate anew across a whole chord, so a few forget the centre.
const BURN_IN: usize = 20;

/// The squared Newton decrement at which a walk may start: a tenth of Dikin's radius from the centre.
const CENTRED: f64 = 0.01;

/// The walk's state.
pub struct Walk<'a> {
    polytope: &'a Polytope,
    x: Vec<f64>,
    /// Each axis, with the rate at which it uses up the slack of each wall.
    axes: Vec<(Vec<f64>, Vec<WallGroup>)>,
    /// The walls' limits, and each coordinate of their normals.
    limits: Vec<WallGroup>,
    normals: Vec<Vec<WallGroup>>,
}

/// One number for each of as many walls as a register holds.
type WallGroup = [f64; REGISTER];

/// A `number` of each wall. The last group is filled up with the wall 0·x ≤ 1, which is never met.
fn grouped(polytope: &Polytope, filler: f64, number: impl Fn(&Wall) -> f64) -> Vec<WallGroup> {
    let mut groups = vec![[filler; REGISTER]; polytope.walls().len().div_ceil(REGISTER)];
    for (entry, wall) in groups.as_flattened_mut().iter_mut().zip(polytope.walls()) {
        *entry = number(wall);
    }
    groups
}

impl<'a> Walk<'a> {
    /// Centres, shapes and warms up a walk.
    pub fn new(region: &'a Region, rng: &mut Rng, deadline: Deadline) -> Result<Self, Halt> {
        let polytope = &region.polytope;
        let (x, hessian) = analytic_centre(polytope, region.interior.clone(), CENTRED, deadline)?;
        let shaped = |j: usize| {
            let mut direction = axis(x.len(), j, 1.0);
            hessian.backward(&mut direction);
            let rates = grouped(polytope, 0.0, |wall| dot(&wall.normal, &direction));
            (direction, rates)
        };
        let coordinate = |j: usize| grouped(polytope, 0.0, |wall| wall.normal[j]);
        let mut walk = Self {
            polytope,
            axes: (0..x.len()).map(shaped).collect(),
            limits: grouped(polytope, 1.0, |wall| wall.limit),
            normals: (0..x.len()).map(coordinate).collect(),
            x,
        };
        for _ in 0..BURN_IN {
            walk.advance(rng);
        }
        Ok(walk)
    }

    /// Moves to a uniform point on the chord along each axis in turn.
    pub fn advance(&mut self, rng: &mut Rng) -> &[f64] {
        with_simd!(|simd| self.sweep(simd, rng));
        &self.x
    }

    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, rng: &mut Rng) {
        let mut slacks = self.slacks();
        for (direction, rates) in &self.axes {
            let (ahead, behind) = fastest_closing(simd, rates, &slacks);
            let step = rng.uniform(1.0 / behind, 1.0 / ahead);
            if step.is_finite() {
                axpy(&mut self.x, step, direction);
                axpy(slacks.as_flattened_mut(), -step, rates.as_flattened());
            }
        }
    }

    /// Each sum runs in the order of [`Wall::slack`], and has its bits.
    #[inline(always)]
    fn slacks(&self) -> Vec<WallGroup> {
        let mut slacks = vec![[0.0; REGISTER]; self.limits.len()];
        let sums = slacks.as_flattened_mut();
        for (&x, normals) in self.x.iter().zip(&self.normals) {
            axpy(sums, x, normals.as_flattened());
        }
        for (sum, limit) in sums.iter_mut().zip(self.limits.as_flattened()) {
            *sum = limit - *sum;
        }
        slacks
    }

    /// The end of a chord through the next point, in a random direction of the walk's shape.
    pub fn boundary_point(&mut self, rng: &mut Rng) -> Vec<f64> {
        self.advance(rng);
        let mut direction = vec![0.0; self.x.len()];
        for (shaped, _) in &self.axes {
            axpy(&mut direction, rng.normal(), shaped);
        }
        let step = self
            .polytope
            .first_wall(&self.x, &direction, |_| false)
            .map_or(0.0, |(step, _)| step);
        along(&self.x, step, &direction)
    }
}

/// The largest and the least of rate / slack, and 0. A chord ends at their reciprocals.
#[inline(always)]
fn fastest_closing<S: Simd>(simd: S, rates: &[WallGroup], slacks: &[WallGroup]) -> (f64, f64) {
    let zero = simd.splat_f64s(0.0);
    let (mut ahead, mut behind) = (zero, zero);
    let (rates, _) = S::as_simd_f64s(rates.as_flattened());
    let (slacks, _) = S::as_simd_f64s(slacks.as_flattened());
    for (&rate, &slack) in rates.iter().zip(slacks) {
        // Comparisons pass over the NaN of 0 / 0 in every instruction set, and maxima may not.
        let slack = simd.select_f64s(simd.greater_than_f64s(slack, zero), slack, zero);
        let closing = simd.div_f64s(rate, slack);
        ahead = simd.select_f64s(simd.greater_than_f64s(closing, ahead), closing, ahead);
        behind = simd.select_f64s(simd.less_than_f64s(closing, behind), closing, behind);
    }
    (simd.reduce_max_f64s(ahead), simd.reduce_min_f64s(behind))
}
