//! The outcome of a run, scored.

use std::time::Duration;

use super::accuracy::Yardstick;
use crate::candidates::CandidateKind;
use crate::methods::{Answer, MOST_TABLED_CANDIDATES, Move, Prepared};
use crate::problem::{FEASIBLE, Problem, Written};
use crate::reference::{Proof, Reference, Solver, is_exactly_feasible};
use crate::region::Space;
use crate::status::{Halt, Status};

/// The most candidates that are kept for a plot. A table needs all of its own.
const SKETCHED: u64 = MOST_TABLED_CANDIDATES;

/// What a method answered, how good that is, and what it cost.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// How the run ended.
    pub status: Status,
    /// Why, where the status does not say enough.
    pub message: Option<String>,
    /// What the set-up chose or changed on the user's behalf.
    pub notices: Vec<String>,
    /// The answer, in the problem's variables.
    pub x: Option<Vec<f64>>,
    /// The objective at `x`.
    pub objective: Option<f64>,
    /// The optimum, f*.
    pub optimum: Option<f64>,
    /// The worst feasible value, f°, if it is finite.
    pub worst: Option<f64>,
    /// The angle in degrees between the objective and the nearest normal of a wall that is active at
    /// the optimum.
    pub angle: Option<f64>,
    /// Whether the reference's verdict was proved, and the answer does not contradict it.
    pub verified: bool,
    /// The kind of that proof.
    pub proof: Option<Proof>,
    /// |f* − f| / |f* − f°|, for a feasible answer.
    pub gap_range: Option<f64>,
    /// |f* − f| / |f*|, for a feasible answer; the absolute gap where f* = 0.
    pub gap_rel: Option<f64>,
    /// ‖x − x*‖ / ‖x*‖, for a feasible answer where the optimum is unique.
    pub x_error: Option<f64>,
    /// The largest scaled breach of a row or bound.
    pub violation: Option<f64>,
    /// Whether there is an answer, its violation is at most 1e-7, and no proof rules it out.
    pub feasible: bool,
    /// The method's count of its own iterations.
    pub iterations: Option<u64>,
    /// The size of the candidate set.
    pub candidate_count: Option<u64>,
    /// The initial design, in the problem's variables.
    pub design: Vec<Vec<f64>>,
    /// Every move, if [`Options::trace`](crate::Options::trace) was set.
    pub trace: Vec<Move>,
    /// The time for the region, the candidates and the design.
    pub setup_time: Duration,
    /// The time in the method itself.
    pub solve_time: Duration,
    pub(crate) reference_status: Status,
    pub(crate) reference_solver: Option<Solver>,
    pub(crate) optimal_x: Option<Vec<f64>>,
    pub(crate) dimension: Option<usize>,
    pub(crate) candidate_kind: Option<CandidateKind>,
    pub(crate) sketched_candidates: Vec<Vec<f64>>,
    /// The best point after some numbers of moves.
    pub(super) milestones: Vec<(u64, Vec<f64>)>,
    /// The gap of those that are feasible: `gap_range`, or `gap_rel` where there is none.
    pub(crate) gap_by_move: Vec<(u64, f64)>,
    pub(crate) bad_input: bool,
    pub(super) is_fatal: bool,
}

impl Solution {
    /// A run that has not started.
    pub(super) fn new(reference: &Reference) -> Self {
        Self {
            status: Status::Failed,
            message: None,
            notices: reference.notice.iter().cloned().collect(),
            x: None,
            objective: None,
            optimum: reference.optimum,
            worst: reference.worst,
            angle: reference.angle,
            verified: reference.proof.is_some(),
            proof: reference.proof,
            gap_range: None,
            gap_rel: None,
            x_error: None,
            violation: None,
            feasible: false,
            iterations: None,
            candidate_count: None,
            design: Vec::new(),
            trace: Vec::new(),
            setup_time: Duration::ZERO,
            solve_time: Duration::ZERO,
            reference_status: reference.status,
            reference_solver: reference.solver,
            optimal_x: reference.x.clone(),
            dimension: None,
            candidate_kind: None,
            sketched_candidates: Vec::new(),
            milestones: Vec::new(),
            gap_by_move: Vec::new(),
            bad_input: false,
            is_fatal: false,
        }
    }

    /// Keeps an even sample of the candidates, for a plot.
    pub(super) fn sketch(&mut self, space: &Space, prepared: &Prepared) {
        if let Some(set) = prepared.candidates {
            let indices = (0..set.count()).step_by(set.count().div_ceil(SKETCHED) as usize);
            self.sketched_candidates = indices.map(|index| space.lift(&set.point(index))).collect();
        }
    }

    /// Puts every point that the method saw into the variables of the original problem.
    pub(super) fn restore(&mut self, written: &Written) {
        let milestones = self.milestones.iter_mut().map(|(_, point)| point);
        let sets = self.design.iter_mut().chain(&mut self.sketched_candidates);
        sets.chain(milestones)
            .for_each(|point| written.restore(point));
        for step in &mut self.trace {
            let ends = [&mut step.start, &mut step.x].into_iter();
            let changes = step.added.iter_mut().chain(&mut step.dropped);
            ends.chain(changes).for_each(|point| written.restore(point));
            step.objective = written.original.objective(&step.x);
        }
    }

    /// Scores the outcome. A verdict that the reference refutes becomes `failed`.
    pub(super) fn conclude(
        &mut self,
        outcome: Result<Answer, Halt>,
        problem: &Problem,
        reference: &Reference,
    ) {
        let mut is_optimal = false;
        match outcome.and_then(|answer| well_formed(answer, problem)) {
            Ok(answer) => is_optimal = self.score(answer, problem, reference),
            Err(halt) => {
                self.status = halt.status;
                self.bad_input = halt.bad_input;
                self.is_fatal = halt.is_fatal;
                self.message = Some(halt.message).filter(|message| !message.is_empty());
            }
        }
        if matches!(
            self.status,
            Status::Optimal | Status::Infeasible | Status::Unbounded
        ) {
            self.judge_verdict(is_optimal, reference);
        }
    }

    fn judge_verdict(&mut self, is_optimal: bool, reference: &Reference) {
        let said = self.status;
        if said == Status::Infeasible && reference.is_widened {
            self.message = Some(
                "this is true of the problem as written, though only in its last digits".into(),
            );
            return;
        }
        let (status, objection) = if self.verified && said != reference.status {
            (
                Status::Failed,
                format!("the verified status is `{}`", reference.status),
            )
        } else if said == Status::Optimal && !self.feasible {
            (Status::Failed, "its point is infeasible".into())
        } else if said == Status::Optimal && !self.verified {
            // The method has a feasible point, and is not to blame for the lack of a proof.
            (
                Status::Converged,
                "there is no verified optimum to bear that out".into(),
            )
        } else if !self.verified {
            (
                Status::Failed,
                "no certificate of that could be found".into(),
            )
        } else if said == Status::Optimal && !is_optimal {
            (
                Status::Failed,
                "its point falls short of the verified optimum".into(),
            )
        } else {
            return;
        };
        self.message = Some(format!("the method said `{said}`, but {objection}"));
        self.status = status;
    }

    /// Says whether the answer is optimal.
    fn score(&mut self, answer: Answer, problem: &Problem, reference: &Reference) -> bool {
        let (objective, violation) = (problem.objective(&answer.x), problem.violation(&answer.x));
        self.status = answer.status;
        self.message = answer.message;
        self.iterations = answer.is_counted.then_some(answer.iterations);
        self.objective = Some(objective);
        self.violation = Some(violation);
        self.feasible = violation <= FEASIBLE;

        let yardstick = Yardstick::of(problem, reference);
        let is_impossible = match &yardstick {
            Some(yardstick) => yardstick.is_impossible(objective),
            None => reference.status == Status::Infeasible,
        };
        if let Some(yardstick) = &yardstick {
            self.score_milestones(yardstick, problem);
        }
        let mut is_optimal = false;
        if self.feasible && is_impossible {
            self.resolve_contradiction(&answer.x, problem);
        } else if self.feasible
            && let Some(yardstick) = yardstick
        {
            self.gap_range = yardstick.gap_range(objective);
            self.gap_rel = Some(yardstick.gap_rel(objective));
            self.x_error = yardstick.x_error(&answer.x);
            is_optimal = yardstick.is_optimal(objective);
        }
        if answer.is_tentative && answer.status == Status::Optimal {
            if is_optimal && self.verified {
                self.message = None;
            } else {
                self.status = Status::Converged;
            }
        }
        self.x = Some(answer.x);
        is_optimal
    }

    fn score_milestones(&mut self, yardstick: &Yardstick, problem: &Problem) {
        for (moves, x) in &self.milestones {
            let objective = problem.objective(x);
            if problem.is_feasible(x) && !yardstick.is_impossible(objective) {
                let gap = yardstick.gap_range(objective);
                self.gap_by_move
                    .push((*moves, gap.unwrap_or_else(|| yardstick.gap_rel(objective))));
            }
        }
    }

    /// The point `x` is within the tolerance of every row, yet by the reference no feasible point
    /// has its value. A rigorous proof prevails only if exact arithmetic finds a breach.
    fn resolve_contradiction(&mut self, x: &[f64], problem: &Problem) {
        let is_rigorous = matches!(self.proof, Some(Proof::Exact | Proof::Bounds));
        let notice = if is_rigorous && !is_exactly_feasible(problem, x) {
            self.feasible = false;
            "the answer breaks a limit only slightly, but gains by it a value that no feasible point has"
        } else {
            self.verified = false;
            self.proof = None;
            "the answer is feasible and contradicts the reference, which is therefore not verified"
        };
        self.notices.push(notice.into());
    }
}

fn well_formed(answer: Answer, problem: &Problem) -> Result<Answer, Halt> {
    if answer.x.len() != problem.n() {
        return Err(Halt::failed(format!(
            "the answer has {} values for {} variables",
            answer.x.len(),
            problem.n()
        )));
    }
    if answer.x.iter().any(|value| !value.is_finite()) || !problem.objective(&answer.x).is_finite()
    {
        return Err(Halt::failed("the answer holds a value that is not finite"));
    }
    Ok(answer)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Format;

    /// Scores the claim that `x` is optimal for max x ≤ 2, against a reference that says 1.
    fn against_a_false_reference(proof: Proof, x: f64) -> Solution {
        let problem = Format::Lp.parse("max x st x <= 2 end").unwrap().problem;
        let reference = Reference {
            status: Status::Optimal,
            proof: Some(proof),
            x: Some(vec![1.0]),
            optimum: Some(1.0),
            ..Reference::UNKNOWN
        };
        let mut solution = Solution::new(&reference);
        solution.conclude(
            Ok(Answer::new(Status::Optimal, vec![x], 1)),
            &problem,
            &reference,
        );
        solution
    }

    #[test]
    fn a_feasible_answer_withdraws_a_reference_that_it_contradicts() {
        for (proof, x) in [
            (Proof::Exact, 2.0),
            (Proof::Bounds, 1.5),
            (Proof::Tolerance, 2.00000001),
        ] {
            let solution = against_a_false_reference(proof, x);
            assert_eq!((solution.verified, solution.proof), (false, None));
            assert_eq!(
                (solution.status, solution.feasible),
                (Status::Converged, true)
            );
            assert_eq!(solution.gap_rel, None);
        }
    }
}
