use inflow_bench::{Builtin, Family, Format, Generator, Problem, Sense, Status, Variable};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

fn with_costs(problem: &Problem, sense: Sense, cost: impl Fn(usize) -> f64) -> Problem {
    let variable =
        |(j, v): (usize, &Variable)| Variable::new(&v.name, cost(j)).between(v.lower, v.upper);
    Problem::new(
        sense,
        problem
            .variables()
            .iter()
            .enumerate()
            .map(variable)
            .collect(),
        problem.rows().to_vec(),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_family_is_feasible_bounded_and_has_an_inside(family in select(Family::ALL), n in 1..9_usize, extra in 1..12_usize, seed: u64) {
        prop_assume!(n > 1 || family != Family::Transport);
        let problem = Generator::new(family, n, Some(n + extra)).unwrap().generate(seed, 0).problem;
        // With lower bounds, the region is bounded exactly if the sum of the variables is.
        prop_assert!(problem.variables().iter().all(|v| v.lower.is_finite()));
        prop_assert!(family == Family::Chebyshev || problem.variables().iter().all(|v| v.lower >= 0.0));
        prop_assert_eq!(simplex(&with_costs(&problem, Sense::Maximize, |_| 1.0)).status, Status::Optimal);
        // A walk's point is strictly inside every row only if there is an inside.
        let inside = run(&problem, Builtin::Qcia, |options| options.design = inflow_bench::Source::Rule("interior".parse().unwrap()));
        let dimension = if family == Family::Transport { n + 1 - problem.m() } else { n };
        prop_assert_eq!(inside.design.len(), dimension);
        for row in problem.rows().iter().filter(|_| family != Family::Transport) {
            let activity: f64 = row.terms.iter().map(|&(j, a)| a * inside.design[0][j]).sum();
            prop_assert!(row.lower < activity && activity < row.upper);
        }
    }

    #[test]
    fn planted_optima_match_the_simplex(family in select(&[Family::Planted, Family::Degenerate, Family::KleeMinty, Family::KleeMintyClassic][..]), n in 1..13_usize, seed: u64) {
        let made = Generator::new(family, n, None).unwrap().generate(seed, 0);
        let (solution, planted) = (simplex(&made.problem), made.optimum.unwrap());
        prop_assert!(solution.verified);
        assert_near(solution.objective.unwrap(), made.problem.objective(&planted), 1e-9);
        solution.x.unwrap().iter().zip(&planted).for_each(|(&x, &known)| assert_near(x, known, 1e-7));
    }

    #[test]
    fn the_original_minilp_finds_the_same_optimum(family in select(Family::ALL), n in 1..7_usize, seed: u64) {
        use minilp::{ComparisonOp, OptimizationDirection};
        let problem = generated(family, n, seed);
        let maximise = problem.sense() == Sense::Maximize;
        let mut model = minilp::Problem::new(if maximise { OptimizationDirection::Maximize } else { OptimizationDirection::Minimize });
        let variables: Vec<_> = problem.variables().iter().map(|v| model.add_var(v.cost, (v.lower, v.upper))).collect();
        for row in problem.rows() {
            let (relation, limit) = if row.lower == row.upper { (ComparisonOp::Eq, row.upper) } else if row.upper.is_finite() { (ComparisonOp::Le, row.upper) } else { (ComparisonOp::Ge, row.lower) };
            model.add_constraint(row.terms.iter().map(|&(j, a)| (variables[j], a)), relation, limit);
        }
        assert_near(simplex(&problem).optimum.unwrap(), model.solve().unwrap().objective(), 1e-7);
    }
}

#[test]
fn families_have_the_traits_that_they_are_named_for() {
    let made = Generator::new(Family::Degenerate, 4, None)
        .unwrap()
        .generate(1, 0);
    let vertex = made.optimum.unwrap();
    let slack = |row: &&inflow_bench::Row| {
        row.upper - row.terms.iter().map(|&(j, a)| a * vertex[j]).sum::<f64>()
    };
    assert_eq!(
        made.problem
            .rows()
            .iter()
            .filter(|row| slack(row).abs() < 1e-12)
            .count(),
        8
    );
    assert!(!generated(Family::Tangent, 3, 1).is_feasible(&[0.0; 3]));
    assert!(
        generated(Family::Textbook, 3, 1)
            .rows()
            .iter()
            .flat_map(|row| &row.terms)
            .all(|(_, a)| a.fract() == 0.0)
    );
    let filled = |condition: f64| {
        let problem = Generator::new(Family::Thin, 2, None)
            .unwrap()
            .with_condition(condition)
            .unwrap()
            .generate(1, 0)
            .problem;
        run(&problem, Builtin::BestCandidate, |options| {
            options.levels = Some(2001)
        })
        .candidate_count
        .unwrap()
    };
    assert!(filled(1.0) > 50 * filled(1e3));
}

#[test]
fn the_harder_families_are_what_the_manual_says() {
    assert_eq!(generated(Family::Tall, 4, 1).m(), 200);
    let sparse = generated(Family::Sparse, 20, 1);
    assert!(sparse.rows().iter().all(|row| row.terms.len() == 3));

    let classic = lp(
        "max 4 x1 + 2 x2 + x3 st r1: x1 <= 5 r2: 4 x1 + x2 <= 25 r3: 8 x1 + 4 x2 + x3 <= 125 end",
    );
    assert_eq!(generated(Family::KleeMintyClassic, 3, 1), classic);
    assert!(Generator::new(Family::KleeMintyClassic, 23, None).is_err());

    // Each route leaves one of three sources and reaches one of four sinks, and the totals agree.
    let transport = generated(Family::Transport, 13, 1);
    let totals = [&transport.rows()[..3], &transport.rows()[3..]].map(|rows| {
        let mut routes = Vec::from_iter(rows.iter().flat_map(|row| row.terms.clone()));
        routes.sort_by_key(|&(j, _)| j);
        assert_eq!(routes, Vec::from_iter((0..13).map(|j| (j, 1.0))));
        assert!(rows.iter().all(|row| row.lower == row.upper));
        rows.iter().map(|row| row.upper).sum::<f64>()
    });
    assert_eq!((transport.m(), totals[0]), (7, totals[1]));

    // By Chebyshev's theorem, the best fit's error peaks at n points, with alternating signs.
    let fit = generated(Family::Chebyshev, 4, 1);
    let x = simplex(&fit).x.unwrap();
    let mut signs = Vec::new();
    for row in fit.rows().iter().step_by(2) {
        let value: f64 = row.terms[..3].iter().map(|&(j, a)| a * x[j]).sum();
        if (value - row.upper).abs() > x[3] - 1e-9 {
            signs.push(value > row.upper);
        }
    }
    assert!(signs.len() == 4 && signs.windows(2).all(|pair| pair[0] != pair[1]));

    // `tangent` gives every variable the same width.
    let spread = |condition: f64| {
        let generator = Generator::new(Family::Scaled, 30, None).unwrap();
        let problem = generator
            .with_condition(condition)
            .unwrap()
            .generate(1, 0)
            .problem;
        let widths = problem.variables().iter().map(|v| v.upper - v.lower);
        widths.clone().fold(0.0, f64::max) / widths.fold(f64::MAX, f64::min)
    };
    assert_near(spread(1.0), 1.0, 1e-12);
    assert!((1e5..=1e6).contains(&spread(1e6)));
}

/// Stored studies and published seeds rely on these. They must never change.
#[test]
fn the_same_seed_gives_the_same_problem_in_every_release() {
    let digest = |&family: &Family| {
        let text: String = [1, 2, 7]
            .map(|n| {
                Format::Lp.write(
                    &Generator::new(family, n, None)
                        .unwrap()
                        .generate(42, 3)
                        .problem,
                )
            })
            .concat();
        format!("{:016x}", xxhash_rust::xxh3::xxh3_64(text.as_bytes()))
    };
    let pinned = [
        "4aa87886f333d1bd",
        "e4512b34ce8d552e",
        "09d5445e4f2a3125",
        "838a102268103476",
        "602963c30e2662d6",
        "50bddf7d3ce1d314",
        "31a3a2fd37b10ded",
        "900da2e5352fcf06",
        "0379398f1c098554",
        "ae9c00c9626da224",
        "c5dd05cd86e276ea",
        "31d74ad08f2e97bc",
        "2266212e9f2b5f85",
        "83c10e64fe70c579",
    ];
    assert_eq!(Family::ALL.iter().map(digest).collect::<Vec<_>>(), pinned);
}

#[test]
fn generate_warns_of_sizes_that_a_family_does_not_use() {
    let command = "generate --family transport --n 7 --m 3 --condition 5 --out made";
    assert_has(
        &Sandbox::new().ok(command).err,
        &["--m is not", "use --condition"],
    );
}
