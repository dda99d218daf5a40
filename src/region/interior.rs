//! A point in the relative interior of a region, and the equalities that hold throughout it.

use crate::base::deadline::Deadline;
use crate::base::linalg::{largest, norm};
use crate::base::status::Halt;
use crate::problem::{Problem, Row, Variable};
use crate::reference::minimize;

/// A relative slack below this is taken for zero.
const TIGHT: f64 = 1e-10;

/// Returns a point that is strictly inside every inequality that has an inside, and all the
/// equalities: those stated, then the inequalities that can never be slack.
pub fn find(problem: &Problem, deadline: Deadline) -> Result<(Vec<f64>, Vec<Row>), Halt> {
    let mut system = System { problem, equalities: Vec::new(), inequalities: Vec::new(), deadline };
    for row in problem.rows_and_bounds().filter(|row| !row.terms.is_empty()) {
        if row.lower == row.upper {
            system.equalities.push(row.into_owned());
            continue;
        }
        for (sign, b) in row.sides() {
            system.inequalities.push(Row::at_most(
                "",
                row.terms.iter().map(|&(j, a)| (j, sign * a)),
                b,
            ));
        }
    }
    let mut x = system.widest(|_| Some(0), 1.0)?;
    let mut suspects: Vec<usize> = (0..system.inequalities.len()).collect();
    // Each pass clears the suspects that some feasible point leaves slack.
    for pass in 0.. {
        let before = suspects.len();
        suspects.retain(|&i| is_tight(&system.inequalities[i], &x));
        if suspects.is_empty() || (pass > 0 && suspects.len() == before) {
            if pass > 0 {
                for &i in suspects.iter().rev() {
                    let row = system.inequalities.remove(i);
                    system.equalities.push(Row { lower: row.upper, ..row });
                }
                x = system.widest(|_| Some(0), 1.0)?;
            }
            break;
        }
        x = system.widest(|i| suspects.binary_search(&i).ok(), 1e-3)?;
    }
    Ok((x, system.equalities))
}

fn is_tight(row: &Row, x: &[f64]) -> bool {
    let size: f64 = row.terms.iter().map(|&(j, a)| (a * x[j]).abs()).sum();
    row.upper - row.activity(x) <= TIGHT * size.max(0.01 * row.largest() * largest(x))
}

struct System<'a> {
    problem: &'a Problem,
    equalities: Vec<Row>,
    inequalities: Vec<Row>,
    deadline: Deadline,
}

impl System<'_> {
    /// Maximises a sum of margins, where inequality i must keep the distance `margin(i)`. With
    /// one margin for all, this is the centre of the largest ball. No margin exceeds `share` of
    /// the problem's own scale, so the LP is bounded even if the region is not.
    fn widest(
        &self,
        margin: impl Fn(usize) -> Option<usize>,
        share: f64,
    ) -> Result<Vec<f64>, Halt> {
        self.deadline.check()?;
        let n = self.problem.n();
        let length = |row: &Row| norm(&row.terms.iter().map(|&(_, a)| a).collect::<Vec<_>>());
        let distances = self
            .inequalities
            .iter()
            .chain(&self.equalities)
            .map(|row| row.upper.abs() / length(row));
        let mut distances: Vec<f64> = distances.filter(|distance| distance.is_normal()).collect();
        distances.sort_by(f64::total_cmp);
        let cap = share * distances.get(distances.len().saturating_sub(1) / 2).unwrap_or(&1.0);

        let without_cost = |v: &Variable| Variable::new("", 0.0).between(v.lower, v.upper);
        let mut variables: Vec<Variable> =
            self.problem.variables().iter().map(without_cost).collect();
        let mut rows = self.equalities.clone();
        for (i, row) in self.inequalities.iter().enumerate() {
            let term = margin(i).map(|k| (n + k, length(row)));
            if let Some((j, _)) = term.filter(|&(j, _)| j >= variables.len()) {
                variables.resize(j + 1, Variable::new("", -1.0).between(0.0, cap));
            }
            rows.push(Row::at_most("", row.terms.iter().copied().chain(term), row.upper));
        }
        let widest = Problem::auxiliary(variables, rows);
        let mut x = minimize(&widest, &widest.costs(), self.deadline)?
            .ok_or_else(|| Halt::failed("no interior point was found"))?;
        x.truncate(n);
        Ok(x)
    }
}
