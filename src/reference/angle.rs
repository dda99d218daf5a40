//! How squarely the objective meets the walls at the optimum.

use std::borrow::Cow;

use super::proof::Optimum;
use crate::base::linalg::{along, distance, largest, norm, scaled, unit};
use crate::problem::{Problem, Row};

/// A wall is active if its slack is no more than this share of its terms. Rows that were written to
/// meet at one point, in ten digits or more, do so to within it.
const ACTIVE: f64 = 1e-9;

/// In degrees, between the direction in which the objective improves and the nearest outward normal
/// of a wall that is active at the optimum. An equality is two walls.
pub fn at(problem: &Problem, optimum: &Optimum) -> Option<f64> {
    let gains = scaled(problem.sense().sign(), &problem.costs());
    if largest(&gains) == 0.0 {
        return None;
    }
    let (ascent, x) = (unit(&gains), &optimum.x);
    let mut is_binding = vec![false; problem.m() + problem.n()];
    for &(i, _) in &optimum.binding {
        // Here the bounds come after the rows.
        is_binding[i.checked_sub(problem.n()).unwrap_or(problem.m() + i)] = true;
    }
    let mut nearest: Option<(f64, f64, Cow<Row>)> = None;
    for (row, is_binding) in problem.rows_and_bounds().zip(is_binding) {
        let slack = |(sign, b): (f64, f64)| (b - sign * row.activity(x)).abs();
        let least = row.sides().map(slack).fold(f64::INFINITY, f64::min);
        let reach = if is_binding {
            least
        } else {
            ACTIVE * row.magnitude(x)
        };
        for (sign, _) in row
            .sides()
            .filter(|&side| slack(side) <= reach && !row.terms.is_empty())
        {
            let entries: Vec<f64> = row.terms.iter().map(|&(_, a)| a).collect();
            let cosine = sign * row.activity(&ascent) / norm(&entries);
            if nearest.as_ref().is_none_or(|&(most, ..)| cosine > most) {
                nearest = Some((cosine, sign, row.clone()));
            }
        }
    }
    let (_, sign, row) = nearest?;
    let normal = unit(&scaled(sign, &row.dense(problem.n())));
    // Unlike the arc cosine, this keeps its digits near 0 (Kahan, "How futile are mindless
    // assessments of roundoff in floating-point computation?", 2006, section 12).
    let half = libm::atan2(
        distance(&ascent, &normal),
        norm(&along(&ascent, 1.0, &normal)),
    );
    Some((2.0 * half).to_degrees())
}
