//! The analytic centre.

use super::Polytope;
use crate::base::linalg::{Cholesky, axpy, dot};
use crate::base::tiles::larger;
use crate::deadline::Deadline;
use crate::status::Halt;

/// The most steps towards the analytic centre. A point short of it is still inside.
const NEWTON_STEPS: usize = 100;

/// Below this squared decrement, a full step stays inside and doubles the digits.
const CLOSE: f64 = 0.01;

/// The share of the way to the first wall that a step may go, so that it stays strictly inside.
const SHORT_OF_WALL: f64 = 0.99;

/// The least rate at which a step is taken to close on a wall, which keeps its length finite.
const LEAST_CLOSING: f64 = 1e-6;

/// The halvings of a line search. They leave 6e-8 of its range.
const BISECTIONS: usize = 24;

/// Newton's method on −Σ log slack, until the squared decrement is below `decrement` (Boyd and
/// Vandenberghe, Convex Optimization, 8.5.3 and 9.5).
pub fn analytic_centre(
    polytope: &Polytope,
    mut x: Vec<f64>,
    decrement: f64,
    deadline: Deadline,
) -> Result<(Vec<f64>, Cholesky), Halt> {
    let mut steps = 0;
    loop {
        let hessian = polytope.barrier_hessian(&x, deadline)?;
        let mut newton = vec![0.0; x.len()];
        for wall in polytope.walls() {
            axpy(&mut newton, -1.0 / wall.slack(&x), &wall.normal);
        }
        hessian.forward(&mut newton);
        if dot(&newton, &newton) < decrement || steps == NEWTON_STEPS {
            return Ok((x, hessian));
        }
        let is_close = dot(&newton, &newton) < CLOSE;
        hessian.backward(&mut newton);
        let length = if is_close {
            1.0
        } else {
            best_step(polytope, &x, &newton)
        };
        axpy(&mut x, length, &newton);
        steps += 1;
    }
}

/// The multiple of `direction` that minimises the barrier, by bisection on its slope.
fn best_step(polytope: &Polytope, x: &[f64], direction: &[f64]) -> f64 {
    let mut closing = Vec::with_capacity(polytope.walls().len());
    let mut fastest = LEAST_CLOSING;
    for wall in polytope.walls() {
        let rate = dot(&wall.normal, direction) / wall.slack(x);
        fastest = larger(rate, fastest);
        closing.push(rate);
    }
    let (mut low, mut high) = (0.0, SHORT_OF_WALL / fastest);
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        let slope: f64 = closing
            .iter()
            .map(|rate| rate / (1.0 - middle * rate))
            .sum();
        if slope < 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
