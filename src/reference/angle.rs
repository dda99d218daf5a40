//! How squarely the objective meets the walls at the optimum.

use super::proof::Optimum;
use crate::base::linalg::{Span, along, distance, dot, largest, norm, scaled, unit};
use crate::problem::{Problem, Row};

/// A wall is active if its slack is no more than this share of its terms. Rows that were written to
/// meet at one point, in ten digits or more, do so to within it.
const ACTIVE: f64 = 1e-9;

/// The most multiplications, which take about a second. Past that there is no angle.
const MOST_WORK: usize = 1_000_000_000;

/// In degrees, between the direction in which the objective improves and the nearest outward normal
/// of a wall that is active at the optimum. Both are taken within the equalities, since any multiple
/// of those can be added to either.
pub fn at(problem: &Problem, optimum: &Optimum) -> Option<f64> {
    let n = problem.n();
    let mut is_binding = vec![false; problem.m() + n];
    for &(i, _) in &optimum.binding {
        // Here the bounds come after the rows.
        is_binding[i.checked_sub(n).unwrap_or(problem.m() + i)] = true;
    }
    let (mut equalities, mut walls) = (Vec::new(), Vec::new());
    for (row, is_binding) in problem.rows_and_bounds().zip(is_binding) {
        if row.lower == row.upper {
            equalities.push(row);
        } else if let Some(sign) = active_side(&row, &optimum.x, is_binding) {
            walls.push((sign, row));
        }
    }
    if (equalities.len() + 1) * (equalities.len() + walls.len()) > MOST_WORK / n {
        return None;
    }
    let mut fixed = Span::default();
    for row in equalities.iter().filter(|row| !row.terms.is_empty()) {
        fixed.extend(&unit(&row.dense(n)));
    }
    let within = |sign: f64, vector: &[f64]| {
        let direction = (largest(vector) > 0.0).then(|| unit(&scaled(sign, vector)))?;
        fixed.outside(&direction)
    };
    let ascent = within(problem.sense().sign(), &problem.costs())?;
    let normals = walls
        .iter()
        .filter_map(|(sign, row)| within(*sign, &row.dense(n)));
    let normal = normals.max_by(|a, b| dot(a, &ascent).total_cmp(&dot(b, &ascent)))?;
    // Unlike the arc cosine, this keeps its digits near 0.
    let half = libm::atan2(
        distance(&ascent, &normal),
        norm(&along(&ascent, 1.0, &normal)),
    );
    Some((2.0 * half).to_degrees())
}

/// The sign of the nearer limit, if `x` is on it.
fn active_side(row: &Row, x: &[f64], is_binding: bool) -> Option<f64> {
    let slacks = row
        .sides()
        .map(|(sign, b)| (sign, (b - sign * row.activity(x)).abs()));
    let (sign, slack) = slacks.min_by(|a, b| a.1.total_cmp(&b.1))?;
    (is_binding || slack <= ACTIVE * row.magnitude(x)).then_some(sign)
}
