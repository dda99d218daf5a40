//! The tuned engine against the plain version: the same candidates, and the same choices.

mod parts;

use inflow_bench::internals::{Plain, cloud, variances};
use inflow_bench::{
    Builtin, CandidateKind, Extreme, Family, Generator, Options, Points, Problem, Sense, Source,
    StepRule,
};
use nalgebra::DMatrix;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

const MOVES: usize = 150;

fn columns(points: &DMatrix<f64>) -> Points {
    Points::new(points.as_slice().chunks(points.nrows())).unwrap()
}

/// Compares a long search on the lattice, or on the same points as an explicit list.
fn compare(problem: &Problem, levels: u32, explicit: bool, step: StepRule, seed: u64) {
    let plain = Plain::new(problem).unwrap();
    let lattice = plain.lattice(levels);
    let set = |options: &mut Options| {
        (options.step, options.seed, options.trace) = (step, seed, true);
        (options.patience, options.max_iterations) = (1000, Some(MOVES as u64));
        if explicit {
            options.candidates = columns(&lattice).into()
        } else {
            options.levels = Some(levels)
        }
    };
    let solution = run(problem, Builtin::Mqcia, set);
    assert_eq!(solution.candidate_count, Some(lattice.ncols() as u64));
    let Some(answer) = solution.x else {
        // A coarse lattice can miss a thin region, or hold no design in it.
        let n = problem.n();
        let has_no_design = lattice.ncols() < n || lattice.rank(1e-9) < n;
        assert!(has_no_design, "{:?}", solution.message);
        return;
    };

    let course = plain.mqcia(&lattice, &solution.design, step, 1000, MOVES);
    let added: Vec<Vec<f64>> = solution
        .trace
        .into_iter()
        .filter_map(|step| step.added)
        .collect();
    let expected: Vec<Vec<f64>> = course
        .moves
        .into_iter()
        .filter_map(|made| made.added)
        .collect();
    assert_eq!(added, expected);
    assert_near(
        problem.objective(&answer),
        problem.objective(&course.answer),
        1e-8,
    );

    let sign = if problem.sense() == Sense::Maximize {
        1.0
    } else {
        -1.0
    };
    let best = lattice
        .as_slice()
        .chunks(problem.n())
        .map(|x| sign * problem.objective(x))
        .fold(f64::MIN, f64::max);
    assert_near(
        run(problem, Builtin::BestCandidate, set).objective.unwrap(),
        sign * best,
        1e-12,
    );
}

/// The plain version takes no equalities.
fn families() -> impl Strategy<Value = Family> {
    select(Family::ALL).prop_filter("has equalities", |&family| family != Family::Transport)
}

fn senses() -> impl Strategy<Value = Sense> {
    select(Sense::ALL)
}

fn steps() -> impl Strategy<Value = StepRule> {
    select(&[StepRule::Nearest, StepRule::Ratio][..])
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn on_every_family(family in families(), n in 1..5_usize, levels in 2..14_u32, sense in senses(), step in steps(), explicit: bool, seed: u64) {
        compare(&generated(family, n, seed).with_sense(sense), levels, explicit, step, seed);
    }

    #[test]
    fn in_thin_regions(condition in select(&[30.0, 300.0, 1e4][..]), levels in 150..300_u32, sense in senses(), explicit: bool, seed: u64) {
        let problem = Generator::new(Family::Thin, 2, None).unwrap().with_condition(condition).unwrap().generate(seed, 0).problem;
        compare(&problem.with_sense(sense), levels, explicit, StepRule::Nearest, seed);
    }

    /// Symmetric regions make exact ties, round the origin too; a far one makes near ties.
    #[test]
    fn with_ties(region in select(&[(-1.0, 1.0), (0.0, 1.0), (1.0, 2.0), (1e3, 1e3 + 1e-2)][..]), levels in 2..12_u32, sense in senses(), step in steps(), explicit: bool, seed: u64) {
        let (low, high) = region;
        let bounds = ["x", "y", "z"].map(|name| format!("{low} <= {name} <= {high}")).join("\n");
        compare(&lp(&format!("{sense} x + y + z\nbounds\n{bounds}\nend")), levels, explicit, step, seed);
    }
}

#[test]
fn a_lattice_that_is_built_and_searched_on_many_threads() {
    for sense in Sense::ALL {
        let problem = generated(Family::Tangent, 4, 2).with_sense(*sense);
        let on = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| {
                run(&problem, Builtin::Mqcia, |options| {
                    (
                        options.levels,
                        options.patience,
                        options.max_iterations,
                        options.trace,
                    ) = (Some(90), 50, Some(20), true)
                })
            })
        };
        assert_eq!(on(1).trace, on(4).trace);
    }
}

#[test]
fn skipping_blocks_changes_no_choice() {
    let set = cloud(6, 30_000);
    for extreme in [Extreme::Largest, Extreme::Smallest] {
        let (mut skipping, mut thorough) = (variances(&set), variances(&set));
        for _ in 0..200 {
            thorough.forget_ceilings();
            let chosen = skipping.find(extreme);
            assert_eq!(chosen, thorough.find(extreme));
            let point = set.get(chosen.unwrap()).unwrap();
            skipping.add(&point);
            thorough.add(&point);
        }
    }
}

#[test]
fn vertices_are_listed_once_each() {
    let count = |problem: &Problem, kind| {
        run(problem, Builtin::BestCandidate, |options| {
            (options.candidates, options.levels) = (Source::Rule(kind), Some(2))
        })
        .candidate_count
        .unwrap()
    };
    let pyramid = lp(
        "max z st x + z <= 1 \n -x + z <= 1 \n y + z <= 1 \n -y + z <= 1 \n bounds x free \n y free end",
    );
    for (problem, vertices) in [(pyramid, 5), (generated(Family::KleeMinty, 6, 0), 64)] {
        assert_eq!(
            count(&problem, CandidateKind::LatticeAndVertices)
                - count(&problem, CandidateKind::Lattice),
            vertices
        );
    }
    for &family in Family::ALL {
        let best = run(
            &generated(family, 5, 1),
            Builtin::BestCandidate,
            |options| options.candidates = Source::Rule(CandidateKind::LatticeAndVertices),
        );
        assert!(best.gap_range.unwrap() < 1e-8, "{family}");
    }
}

#[test]
fn sampled_sets_fill_the_region_evenly() {
    // In this triangle the mean of x is 1/3, and that of y is 1/3000.
    let problem = lp("max x + y st x + 1000 y <= 1 end");
    for kind in [CandidateKind::Sobol, CandidateKind::Walk] {
        let all = run(&problem, Builtin::Qcia, |options| {
            (options.candidates, options.points, options.design_size) =
                (Source::Rule(kind), 4000, "4000".parse().unwrap())
        });
        assert!(all.design.iter().all(|point| problem.is_feasible(point)));
        let mean = |j: usize| all.design.iter().map(|point| point[j]).sum::<f64>() / 4000.0;
        assert_near(3.0 * mean(0), 1.0, 0.06);
        assert_near(3000.0 * mean(1), 1.0, 0.06);
    }
}
