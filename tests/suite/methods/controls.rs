//! The controls, against what defines them.

use inflow_bench::{Points, Problem};

use super::*;

/// Each finite side of a row or bound, as its outward normal and its slack at `x`.
fn walls(problem: &Problem, x: &[f64]) -> Vec<(Vec<f64>, f64)> {
    let bounds = problem.variables().iter().enumerate();
    let bounds = bounds.map(|(j, v)| (vec![(j, 1.0)], v.lower, v.upper));
    let rows = problem
        .rows()
        .iter()
        .map(|r| (r.terms.clone(), r.lower, r.upper));
    let mut walls = Vec::new();
    for (terms, lower, upper) in bounds.chain(rows) {
        for (sign, limit) in [(1.0, upper), (-1.0, lower)] {
            let mut normal = vec![0.0; x.len()];
            terms.iter().for_each(|&(j, a)| normal[j] = sign * a);
            let activity: f64 = normal.iter().zip(x).map(|(a, x)| a * x).sum();
            walls.push((normal, sign * limit - activity));
        }
    }
    walls.retain(|(_, slack)| slack.is_finite());
    walls
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_barrier_is_flat_at_the_centre(family in select(Family::ALL), n in 1..9_usize, seed: u64) {
        prop_assume!(family != Family::Transport);
        let problem = generated(family, n, seed);
        let walls = walls(&problem, &run(&problem, Builtin::Centre, |_| {}).x.unwrap());
        for j in 0..n {
            let terms = walls.iter().map(|(normal, slack)| normal[j] / slack);
            prop_assert!(terms.clone().sum::<f64>().abs() <= 1e-8 * terms.map(f64::abs).sum::<f64>());
        }
    }

    #[test]
    fn one_step_is_the_first_ratio_move_of_a_search(family in select(Family::ALL), n in 2..5_usize, seed: u64) {
        let problem = generated(family, n, seed);
        let first = run(&problem, Builtin::Mqcia, |options| (options.step, options.max_iterations) = (StepRule::Ratio, Some(1)));
        prop_assert_eq!(run(&problem, Builtin::OneStep, |_| {}).x.unwrap(), first.x.unwrap());
    }

    #[test]
    fn the_snap_ends_on_a_vertex_above_the_centre(family in select(&[Family::Packing, Family::Tangent, Family::Tall][..]), n in 2..9_usize, seed: u64) {
        let problem = generated(family, n, seed);
        let [snap, centre] = [Builtin::Snap, Builtin::Centre].map(|method| run(&problem, method, |_| {}));
        let walls = walls(&problem, &snap.x.unwrap());
        prop_assert_eq!(walls.iter().filter(|(_, slack)| slack.abs() < 1e-9).count(), n);
        prop_assert!(snap.gap_range.unwrap() < centre.gap_range.unwrap());
    }
}

#[test]
fn the_controls_have_known_answers() {
    let triangle = lp("max 3 x + y st x + 2 y <= 6 end");
    let answer = |method: Builtin| {
        let design = Points::new([[1.0, 0.0], [1.0, 2.0]]).unwrap();
        run(&triangle, method, |options| options.design = design.into())
            .x
            .unwrap()
    };
    assert_point(&answer(Builtin::Centre), &[2.0, 1.0]);
    assert_point(&answer(Builtin::OneStep), &[2.8, 1.6]);
    assert_point(&answer(Builtin::Snap), &[6.0, 0.0]);

    let plane = lp("min x st x + y + z = 3 end");
    assert_point(&run(&plane, Builtin::Centre, |_| {}).x.unwrap(), &[1.0; 3]);
    let open = run(&lp("min x + y st x + y >= 1 end"), Builtin::Snap, |_| {});
    assert_near(open.objective.unwrap(), 1.0, 1e-12);
    assert_has(&open.notices[0], &["cut"]);
}

/// The findings give this as the reason why the search stalls.
#[test]
fn the_points_that_mqcia_adds_do_not_depend_on_the_objective() {
    for sense in ["max", "min"] {
        let [first, second] = ["5 x + 4 y", "x - 7 y"].map(|objective| {
            let problem = lp(&format!(
                "{sense} {objective} st 6 x + 4 y <= 24 \n x + y >= 1 end"
            ));
            let solution = run(&problem, Builtin::Mqcia, |options| {
                (options.patience, options.max_iterations, options.trace) = (50, Some(30), true);
            });
            Vec::from_iter(
                solution
                    .trace
                    .into_iter()
                    .map(|step| (step.start, step.added)),
            )
        });
        assert_eq!((first.len(), first), (30, second));
    }
}

#[test]
fn the_snap_stays_inside_however_unequal_the_scales() {
    for n in 12..=22 {
        let solution = run(
            &generated(Family::KleeMintyClassic, n, 0),
            Builtin::Snap,
            |_| {},
        );
        assert!(solution.feasible, "n = {n}");
    }
}
