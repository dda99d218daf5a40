mod controls;
mod parts;

use std::time::Duration;

use inflow_bench::{
    Answer, Builtin, CandidateKind, DesignRule, Family, Halt, Method, Options, Source, Status,
    StepRule, Task, solve,
};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

const HEURISTICS: [Builtin; 8] = [
    Builtin::Mqcia,
    Builtin::Qcia,
    Builtin::RandomInflow,
    Builtin::BestCandidate,
    Builtin::Refined,
    Builtin::Centre,
    Builtin::OneStep,
    Builtin::Snap,
];

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn answers_are_feasible_and_never_beat_the_optimum(
        family in select(Family::ALL), n in 1..5_usize, seed: u64, method in select(&HEURISTICS[..]),
        candidates in select(CandidateKind::ALL), design in select(DesignRule::ALL), step in select(StepRule::ALL), patience in 0..4_u32,
    ) {
        prop_assume!((family, n) != (Family::Transport, 1), "a single point has no range");
        let problem = generated(family, n, seed);
        let solution = run(&problem, method, |options| {
            (options.candidates, options.design) = (Source::Rule(candidates), Source::Rule(design));
            (options.step, options.patience, options.points, options.seed) = (step, patience, 40, seed);
        });
        prop_assert!(solution.verified);
        match solution.objective {
            // A lattice or a box can miss a thin region, and some problems have no row that is a wall.
            None if family == Family::Transport || (family, n) == (Family::KleeMinty, 1) => prop_assert_eq!(step, StepRule::NearestRows),
            None => prop_assert!(family == Family::Thin, "{:?}", solution.message),
            Some(objective) if solution.feasible => {
                let (optimum, worst) = (solution.optimum.unwrap(), solution.worst.unwrap());
                let share = (optimum - objective) / (optimum - worst);
                prop_assert!((-1e-7..=1.0 + 1e-7).contains(&share), "{share}");
                assert_near(solution.gap_range.unwrap(), share, 1e-7);
            }
            Some(_) => prop_assert_eq!(step, StepRule::NearestRows),
        }
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn refined_converges_with_and_without_its_snap(family in select(Family::ALL), n in 1..9_usize, seed: u64, snap: bool) {
        let solution = run(&generated(family, n, seed), Builtin::Refined, |options| (options.snap, options.seed) = (snap, seed));
        prop_assert!(solution.gap_range.unwrap() <= 1e-6, "{:?}", solution.gap_range);
        prop_assert!(matches!(solution.status, Status::Optimal | Status::Converged));
    }

    #[test]
    fn qcia_is_no_better_than_one_ratio_step(family in select(Family::ALL), n in 2..5_usize, seed: u64) {
        let problem = generated(family, n, seed);
        let one_step = run(&problem, Builtin::Qcia, |options| (options.step, options.max_iterations) = (StepRule::Ratio, Some(1)));
        let whole = run(&problem, Builtin::Qcia, |_| {});
        prop_assert!(whole.gap_range.unwrap() >= one_step.gap_range.unwrap() - 1e-7);
    }
}

/// In these, every point of some round's design lies on one wall.
#[test]
fn refined_does_not_strand_its_centre_on_a_wall() {
    for (n, index) in [(2, 82), (3, 79)] {
        let problem = inflow_bench::Generator::new(Family::Thin, n, None)
            .unwrap()
            .generate(777, index)
            .problem;
        assert_eq!(
            run(&problem, Builtin::Refined, |options| options.seed = index).status,
            Status::Optimal
        );
    }
}

#[test]
fn a_looser_tolerance_stops_refined_sooner() {
    let problem = generated(Family::Tangent, 6, 1);
    let [loose, tight] = [1e-2, 1e-9].map(|tolerance| {
        run(&problem, Builtin::Refined, |options| {
            (options.tolerance, options.snap) = (tolerance, false)
        })
    });
    assert!(2 * loose.iterations.unwrap() < tight.iterations.unwrap());
    assert!(loose.gap_range.unwrap() <= 1e-2 && tight.gap_range.unwrap() <= 1e-9);
}

#[test]
fn the_methods_of_a_cell_share_their_design() {
    let problem = generated(Family::Covering, 3, 1);
    let designs = HEURISTICS[..3]
        .iter()
        .map(|&method| run(&problem, method, |_| {}).design)
        .collect::<Vec<_>>();
    assert!(designs[0].len() == 3 && designs.iter().all(|design| *design == designs[0]));
    assert_ne!(
        run(&problem, Builtin::Mqcia, |options| options.repeat = 1).design,
        designs[0]
    );
}

#[test]
fn the_time_limit_covers_the_set_up() {
    let solution = run(
        &generated(Family::Tangent, 3, 1),
        Builtin::Mqcia,
        |options| {
            (options.levels, options.time_limit) = (Some(9001), Duration::from_millis(1));
        },
    );
    assert_eq!((solution.status, solution.x), (Status::TimeLimit, None));
}

struct Claims(fn() -> Result<Answer, Halt>);

impl Method for Claims {
    fn name(&self) -> &str {
        "claims"
    }

    fn solve(&self, _: &mut Task) -> Result<Answer, Halt> {
        self.0()
    }
}

#[test]
fn no_method_is_believed() {
    let problem = lp("max x + y st x + 2 y <= 4 \n x <= 2 end");
    let cases = [
        (
            Claims(|| Ok(Answer::new(Status::Optimal, vec![1.0, 1.0], 1))),
            "falls short",
        ),
        (
            Claims(|| Ok(Answer::new(Status::Optimal, vec![3.0, 0.0], 1))),
            "infeasible",
        ),
        (
            Claims(|| Ok(Answer::new(Status::Converged, vec![1.0], 1))),
            "1 values for 2 variables",
        ),
        (
            Claims(|| Ok(Answer::new(Status::Converged, vec![1.0, f64::NAN], 1))),
            "not finite",
        ),
        (
            Claims(|| Err(Halt::new(Status::Infeasible, ""))),
            "verified status is `optimal`",
        ),
        (Claims(|| panic!("on purpose")), "panic: on purpose"),
    ];
    for (method, message) in cases {
        let solution = solve(&problem, &method, &Options::default()).unwrap();
        assert_eq!(solution.status, Status::Failed);
        assert_has(&solution.message.unwrap(), &[message]);
    }
}
