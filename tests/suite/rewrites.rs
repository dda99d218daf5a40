//! The same problem, written another way.

use std::sync::Mutex;

use inflow_bench::{
    Answer, Builtin, Family, Halt, Method, Options, Points, Problem, Rewrite, Status, StepRule,
    Task, solve,
};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

/// Keeps the problem that it is given, and answers with the origin.
#[derive(Default)]
struct Witness(Mutex<Option<Problem>>);

impl Method for Witness {
    fn name(&self) -> &str {
        "witness"
    }

    fn solve(&self, task: &mut Task) -> Result<Answer, Halt> {
        *self.0.lock().unwrap() = Some(task.problem().clone());
        Ok(Answer::new(
            Status::Converged,
            vec![0.0; task.problem().n()],
            0,
        ))
    }
}

/// What a method is given, and the gap of its origin.
fn seen(problem: &Problem, rewrite: Rewrite) -> (Problem, Option<f64>) {
    let (witness, mut options) = (Witness::default(), Options::default());
    options.rewrite = rewrite;
    let gap = solve(problem, &witness, &options).unwrap().gap_range;
    (witness.0.into_inner().unwrap().unwrap(), gap)
}

#[test]
fn a_method_is_given_what_the_manual_says() {
    let text = "max 3 x + y + 1 \n st \n r: x + y <= 5 \n bounds \n 1 <= x <= 4 \n y >= -2 end";
    for (rewrite, expected, gap) in [
        (
            Rewrite::Negate,
            "min -3 x - y - 1 \n st \n r: x + y <= 5 \n bounds \n 1 <= x <= 4 \n y >= -2 end",
            None,
        ),
        (
            Rewrite::OriginAtOptimum,
            "max 3 x + y + 14 \n st \n r: x + y <= 0 \n bounds \n -3 <= x <= 0 \n y >= -3 end",
            Some(0.0),
        ),
        (
            Rewrite::OriginAtWorst,
            "max 3 x + y + 2 \n st \n r: x + y <= 6 \n bounds \n x <= 3 end",
            Some(1.0),
        ),
        (
            Rewrite::BoundsAsRows,
            "max 3 x + y + 1 \n st \n r: x + y <= 5 \n x_lower: x >= 1 \n x_upper: x <= 4 \n y_lower: y >= -2 \n bounds \n y free end",
            None,
        ),
    ] {
        assert_eq!(seen(&lp(text), rewrite), (lp(expected), gap));
    }
    let (scaled, _) = seen(&lp(text), Rewrite::Rescale);
    let (x, unit) = (&scaled.variables()[0], scaled.rows()[0].terms[0].1);
    assert!((1.0..=5.0).contains(&unit.log2().abs()));
    assert_eq!(
        [x.cost / unit, x.lower * unit, x.upper * unit],
        [3.0, 1.0, 4.0]
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_optimum_is_the_same_however_it_is_written(family in select(Family::ALL), n in 2..7_usize, rewrite in select(Rewrite::ALL), method in select(&[Builtin::Simplex, Builtin::Refined][..]), seed: u64) {
        let solution = run(&generated(family, n, seed), method, |options| (options.rewrite, options.seed) = (rewrite, seed));
        prop_assert!(solution.gap_range.is_some_and(|gap| gap < 1e-6), "{:?}", solution);
    }

    /// A lattice moves with its region. The centre does too, unless a redundant wall is added.
    #[test]
    fn what_cannot_depend_on_the_writing_does_not(family in select(&[Family::Packing, Family::Tangent, Family::Transport][..]), rewrite in select(Rewrite::ALL), seed: u64) {
        let problem = generated(family, 5, seed);
        for method in [Builtin::Centre, Builtin::BestCandidate] {
            if (method, family, rewrite) == (Builtin::Centre, Family::Tangent, Rewrite::BoundsAsRows) {
                continue;
            }
            let [plain, other] = [Rewrite::None, rewrite].map(|rewrite| run(&problem, method, |options| (options.rewrite, options.levels) = (rewrite, Some(4))).gap_range);
            // Other units may leave other variables free.
            let is_comparable = family != Family::Transport || method == Builtin::Centre;
            prop_assert!(!is_comparable || (plain.unwrap() - other.unwrap()).abs() < 1e-8);
        }
    }
}

#[test]
fn given_points_and_the_trace_are_in_the_original_variables() {
    let problem = lp("max 5 x + 4 y st 6 x + 4 y <= 24 \n x + 2 y <= 6 bounds x >= 0.5 end");
    for &rewrite in Rewrite::ALL {
        let solution = run(&problem, Builtin::Mqcia, |options| {
            (options.rewrite, options.trace) = (rewrite, true);
            options.design = Points::new([[1.0, 2.0], [3.0, 0.0]]).unwrap().into();
            options.candidates = Points::new([[1.0, 1.0]]).unwrap().into();
        });
        let first = &solution.trace[0];
        assert_point(&solution.design[1], &[3.0, 0.0]);
        assert_point(&first.start, &[2.0, 1.0]);
        assert_point(first.added.as_ref().unwrap(), &[1.0, 1.0]);
        assert_near(first.objective, 5.0 * first.x[0] + 4.0 * first.x[1], 1e-12);
    }
}

#[test]
fn the_literal_step_stays_inside_once_bounds_are_rows() {
    let leaves = |rewrite: Rewrite| {
        let answers = (0..60).map(|seed| {
            run(
                &generated(Family::Tangent, 3, seed),
                Builtin::Mqcia,
                |options| {
                    (options.rewrite, options.step) = (rewrite, StepRule::NearestRows);
                },
            )
        });
        answers.filter(|solution| !solution.feasible).count()
    };
    assert!(leaves(Rewrite::None) > 0 && leaves(Rewrite::BoundsAsRows) == 0);
}

#[test]
fn a_study_keeps_the_rows_of_one_problem_paired() {
    let sandbox = Sandbox::with_study(SMALL);
    let before = sandbox.study("out", "");
    sandbox.write("study.toml", format!("{SMALL}rewrite = 'all'"));
    let after = sandbox.study("out", "");
    assert_eq!(after.len(), 6 * before.len());
    assert!(
        after
            .iter()
            .filter(|row| row["rewrite"] == "none")
            .eq(&before)
    );
    for row in &after {
        let original = before.iter().find(|old| old["problem"] == row["problem"]);
        for column in ["problem_hash", "sense", "m", "optimum", "angle"] {
            assert_eq!(row[column], original.unwrap()[column]);
        }
    }
    assert!(!sandbox.ok("report out").out.contains("variants"));
    let again = sandbox.ok(&format!("replay out {}", after[20]["run"]));
    assert_has(&again.err, &["under `origin-at-optimum`"]);

    sandbox.write("empty.lp", "min x st x <= -1 end");
    for method in ["mqcia", "simplex"] {
        let command = format!("solve empty.lp --rewrite origin-at-optimum --method {method}");
        sandbox.refused(&command, &["needs an optimum"]);
    }
    sandbox.write("open.lp", "min x st x >= 1 end");
    sandbox.refused(
        "solve open.lp --rewrite origin-at-worst",
        &["needs a worst point"],
    );
}

/// A lattice in a thin region is often one line, which a shift can put through the origin.
#[test]
fn rows_stay_paired_where_auto_chooses_anew() {
    let study = "[[problems]]\nfamily = 'thin'\nn = 2\ncount = 12\n[sweep]\nmethod = 'mqcia'\nrewrite = 'all'";
    let sandbox = Sandbox::with_study(study);
    let rows = sandbox.study("out", "");
    assert!(
        rows.chunks(6)
            .any(|own| own[0]["candidates"] != own[2]["candidates"])
    );
    let table = sandbox.ok("table out --rows rewrite --cell problems --format csv");
    assert_eq!(table.out.matches(",12\n").count(), 6);
    assert!(!sandbox.ok("report out").out.contains("candidates = walk"));
}
