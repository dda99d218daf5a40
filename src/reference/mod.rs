//! The true answer to a problem, with its proof.

mod angle;
mod auxiliary;
mod backends;
mod finding;
mod last_digits;
mod proof;
mod scaling;
mod uniqueness;

pub use auxiliary::{is_badly_scaled, minimize, minimize_proved};
pub use backends::{Solver, SolverVerdict};
pub use finding::is_small;
pub use proof::{Proof, is_exactly_feasible};

use std::time::Duration;

use crate::base::guard;
use crate::base::linalg::scaled;
use crate::deadline::Deadline;
use crate::problem::Problem;
use crate::status::Status;
use finding::{Finding, Opinions};
use proof::{Conclusion, Insistence, ProofObjective, Prover};

/// How a reference is sought.
#[derive(Clone, Copy)]
pub struct ReferenceOptions<'a> {
    /// The time for all of it. What is not proved by then stays unverified.
    pub time_limit: Duration,
    /// Called as each stage begins, and with `None` at the end.
    pub progress: &'a (dyn Fn(Option<ReferenceStage>) + Sync),
}

impl ReferenceOptions<'_> {
    /// Ten times a run's default, since a reference is two solves and their proofs.
    pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(600);
}

impl Default for ReferenceOptions<'_> {
    fn default() -> Self {
        Self {
            time_limit: Self::DEFAULT_TIME_LIMIT,
            progress: &|_| {},
        }
    }
}

/// What the search for a reference is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReferenceStage {
    Solving,
    Proving,
    Uniqueness,
    Worst,
}

impl std::fmt::Display for ReferenceStage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Solving => "solving for the reference",
            Self::Proving => "proving the reference",
            Self::Uniqueness => "testing whether the optimum is unique",
            Self::Worst => "finding the worst value",
        })
    }
}

/// What is true of a problem, against which every answer is scored.
#[derive(Debug, Clone)]
pub struct Reference {
    /// `optimal`, `infeasible` or `unbounded`; `failed` if there is no verdict at all.
    pub status: Status,
    /// The weaker of the proofs of the status and of the worst value. Without one, the status and
    /// the optimum are only a solver's word.
    pub proof: Option<Proof>,
    /// The first solver that had this status, with a feasible point if it is `optimal`.
    pub solver: Option<Solver>,
    /// An optimal point.
    pub x: Option<Vec<f64>>,
    /// The optimal value.
    pub optimum: Option<f64>,
    /// Whether `x` is the only optimal point.
    pub unique: bool,
    /// In degrees, between the objective and the nearest normal that is active at `x`.
    pub angle: Option<f64>,
    /// The worst feasible value, if it is finite and proved.
    pub worst: Option<f64>,
    /// A point that has that value.
    pub worst_x: Option<Vec<f64>>,
    /// What the user should know about it.
    pub notice: Option<String>,
    /// Whether the problem as written is infeasible, and this is the reference of a widened one.
    pub is_widened: bool,
}

impl Reference {
    /// Nothing is known.
    pub const UNKNOWN: Self = Self {
        status: Status::Failed,
        proof: None,
        solver: None,
        x: None,
        optimum: None,
        unique: false,
        angle: None,
        worst: None,
        worst_x: None,
        notice: None,
        is_widened: false,
    };

    /// Solves `problem` and proves the verdict.
    pub fn of(problem: &Problem, options: ReferenceOptions) -> Self {
        let search = ReferenceSearch {
            problem,
            options,
            deadline: Deadline::after(options.time_limit),
        };
        let mut reference = guard::catch(|| search.run()).unwrap_or_else(|panic| Self {
            notice: Some(format!("the search for a reference ended in a {panic}")),
            ..Self::UNKNOWN
        });
        if search.deadline.passed() {
            let seconds = options.time_limit.as_secs_f64();
            let lacking = match reference.proof {
                None => "a proof",
                Some(_) => "the worst value, or a stronger proof",
            };
            let notice = format!(
                "the reference ran into its time limit of {seconds} s, and may lack {lacking}"
            );
            reference.notice = Some(match reference.notice {
                Some(earlier) => format!("{earlier}; {notice}"),
                None => notice,
            });
        }
        (options.progress)(None);
        reference
    }
}

struct ReferenceSearch<'a> {
    problem: &'a Problem,
    options: ReferenceOptions<'a>,
    deadline: Deadline,
}

impl ReferenceSearch<'_> {
    fn begin(&self, stage: ReferenceStage) {
        (self.options.progress)(Some(stage));
    }

    fn run(&self) -> Reference {
        let problem = self.problem;
        let costs = problem.costs_to_minimize();
        let objective = ProofObjective {
            costs: &costs,
            constant: -problem.sense().sign() * problem.constant(),
        };
        self.begin(ReferenceStage::Solving);
        let opinions = Opinions::gather(problem, &costs, self.deadline);

        self.begin(ReferenceStage::Proving);
        let prover = Prover::new(problem, self.deadline);
        let Some(finding) = opinions.settle(&prover, objective, Insistence::AnyProof) else {
            return self.unproved(&opinions);
        };
        if let Conclusion::Infeasible(vertex) = &finding.conclusion
            && let Some(loosened) =
                last_digits::loosened(problem, opinions.point().unwrap_or(vertex), self.deadline)
        {
            let prover = Prover::new(&loosened, self.deadline);
            let Some(finding) = opinions.settle(&prover, objective, Insistence::AnyProof) else {
                return self.unproved(&opinions);
            };
            return Reference {
                proof: Some(Proof::Tolerance),
                notice: Some(last_digits::NOTICE.into()),
                is_widened: true,
                ..self.complete(finding, &opinions, &prover, objective)
            };
        }
        self.complete(finding, &opinions, &prover, objective)
    }

    /// Adds to an optimum whether it is unique, and the worst value.
    fn complete(
        &self,
        finding: Finding,
        opinions: &Opinions,
        prover: &Prover,
        objective: ProofObjective,
    ) -> Reference {
        let (problem, sign) = (self.problem, self.problem.sense().sign());
        let mut reference = Reference {
            status: finding.status(),
            proof: Some(finding.proof),
            solver: opinions.first_with(finding.status()),
            ..Reference::UNKNOWN
        };
        let Conclusion::Optimal(best) = finding.conclusion else {
            return reference;
        };
        self.begin(ReferenceStage::Uniqueness);
        reference.unique = uniqueness::is_unique(problem, &best, self.deadline);
        reference.angle = angle::at(problem, &best);
        // Adding zero turns −0 into 0.
        reference.optimum = Some(-sign * best.value + 0.0);
        reference.x = Some(
            finding
                .solver_point
                .filter(|x| !reference.unique || uniqueness::is_same_point(x, &best.x))
                .unwrap_or(best.x),
        );

        self.begin(ReferenceStage::Worst);
        let reversed = ProofObjective {
            costs: &scaled(-1.0, objective.costs),
            constant: -objective.constant,
        };
        let opinions = Opinions::gather(problem, reversed.costs, self.deadline);
        if let Some(finding) = opinions.settle(prover, reversed, Insistence::IfCheap)
            && let Conclusion::Optimal(worst) = finding.conclusion
        {
            reference.worst = Some(sign * worst.value + 0.0);
            reference.worst_x = Some(worst.x);
            reference.proof = reference.proof.max(Some(finding.proof));
        }
        reference
    }

    fn unproved(&self, opinions: &Opinions) -> Reference {
        let x = opinions.point();
        let status = opinions.status();
        Reference {
            status,
            solver: opinions.first_with(status),
            optimum: x.map(|x| self.problem.objective(x)),
            x: x.map(<[f64]>::to_vec),
            notice: (!self.deadline.passed())
                .then(|| "the reference could not be proved within the range of doubles".into()),
            ..Reference::UNKNOWN
        }
    }
}
