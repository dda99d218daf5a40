//! The traps of microlp, and the verdicts.

mod angle;
mod cases;
mod limits;
mod oracle;
mod scaled;
mod scoring;

use inflow_bench::{Builtin, Problem, Row, Sense, Status, Variable};

use crate::support::*;

#[test]
fn traps_give_the_right_optimum() {
    let cases = [
        ("max x + 0 y st x <= 1 bounds x free \n y free end", 1.0),
        ("max x + y st x + y <= 1 bounds x free \n y free end", 1.0),
        ("max 1e-11 x + 2e-11 y st x + y <= 4 \n y <= 3 end", 7e-11),
        ("max x + 2 y st x + y <= 4e-12 \n y <= 3e-12 end", 7e-12),
        (
            "max x + 2 y st 1e12 x + 1e12 y <= 4e12 \n 1e-12 y <= 3e-12 end",
            7.0,
        ),
        ("max 1e-9 x + y st 1e-9 x + y <= 4 \n y <= 3 end", 4.0),
        (
            "max 50x + 40y + 45z st 3x + 2y + z <= 20 \n 2x + y + 3z <= 15 bounds x >= 2 \n y <= 7 \n z <= 1e19 end",
            420.0,
        ),
        (
            "min x + 2 y st x + y >= 0.1 \n x - y <= 0.3 bounds \n -1e15 <= x <= 1e15 \n -1e15 <= y <= 1e15 end",
            0.0,
        ),
        (
            "max x + y st x - y <= 1 \n y - x <= 1 bounds x <= 1e12 end",
            2e12 + 1.0,
        ),
        (
            "min 3 x + y + 2 z st y = 0 \n x + 3 z - y >= 300 \n z - y <= 100 bounds y free \n -inf <= z <= 1e9 end",
            200.0,
        ),
        ("min x end", 0.0),
    ];
    for (text, optimum) in cases {
        let solution = simplex(&lp(text));
        assert_eq!(
            (solution.status, solution.verified),
            (Status::Optimal, true),
            "{text}: {:?}",
            solution.message
        );
        assert!(
            (solution.objective.unwrap() - optimum).abs() <= 1e-9 * optimum + 1e-16,
            "{text}: {:?}",
            solution.objective
        );
    }
}

#[test]
fn verdicts_are_verified_and_shared_by_every_method() {
    let cases = [
        ("max x + y st x - y <= 1 end", Status::Unbounded),
        ("min x bounds x free end", Status::Unbounded),
        (
            "max x st x + y <= 1 \n x + y >= 1.001 end",
            Status::Infeasible,
        ),
        ("max x bounds 2 <= x <= 1 end", Status::Infeasible),
        ("max x st r: >= 1 \n x <= 1 end", Status::Infeasible),
    ];
    for (text, status) in cases {
        for method in [
            Builtin::Simplex,
            Builtin::Clarabel,
            Builtin::Mqcia,
            Builtin::Refined,
        ] {
            let solution = run(&lp(text), method, |_| {});
            assert_eq!(
                (solution.status, solution.verified),
                (status, true),
                "{method} on {text}: {:?}",
                solution.message
            );
        }
    }
}

#[test]
fn numbers_that_are_not_finite_never_reach_a_solver() {
    let build = |cost: f64, entry: f64, limit: f64| {
        Problem::new(
            Sense::Maximize,
            vec![Variable::new("x", cost)],
            vec![Row::at_most("cap", [(0, entry)], limit)],
        )
    };
    let refusals = [
        (build(f64::NAN, 1.0, 1.0), "`x`"),
        (build(1.0, f64::NAN, 1.0), "`cap`"),
        (build(1.0, f64::INFINITY, 1.0), "`cap`"),
        (build(1.0, 1.0, f64::NAN), "`cap`"),
    ];
    for (outcome, place) in refusals {
        assert_has(&outcome.unwrap_err().to_string(), &[place]);
    }
}

#[test]
fn the_measures_have_their_edge_cases() {
    let best = |text: &str| {
        run(&lp(text), Builtin::BestCandidate, |options| {
            options.candidates = inflow_bench::Points::new([[1.0, 1.0]]).unwrap().into()
        })
    };
    let at_zero = best("min x + y st x + y <= 4 end");
    assert_eq!((at_zero.gap_rel, at_zero.gap_range), (Some(2.0), Some(0.5)));
    assert_eq!(
        best("min x + y + 100 \n st x + y <= 4 end").gap_range,
        Some(0.5)
    );
    assert_eq!(best("min x + y st x + y >= 1 end").gap_range, None);
    assert_eq!(best("min x + y st x + y = 2 end").gap_range, Some(0.0));
    // The optimum is zero but for rounding, which must not pass for a range.
    let flat = lp(
        "min -3 x st 2 x - y - 3 z <= 0 \n x + 2 y - z <= 2 \n x + z <= 0 bounds x <= 3 \n y free \n z <= 5 end",
    );
    assert_eq!(run(&flat, Builtin::Mqcia, |_| {}).gap_range, Some(0.0));
    // The optimum is degenerate, with a zero multiplier, and still unique.
    assert!(best("max x st x + y <= 2 \n x <= 2 end").x_error.is_some());
    assert!(best("max x st y <= 2 \n x <= 2 end").x_error.is_none());
}

#[cfg(feature = "highs")]
#[test]
fn highs_solves_every_family() {
    for &family in inflow_bench::Family::ALL {
        assert_eq!(
            run(&generated(family, 6, 1), Builtin::Highs, |_| {}).status,
            Status::Optimal
        );
    }
}

#[test]
fn when_microlp_is_wrong_the_reference_falls_back_and_the_simplex_row_says_so() {
    let sandbox =
        Sandbox::with_study("[[problems]]\nfiles = \"a.lp\"\n[sweep]\nmethod = \"simplex\"");
    sandbox.copy("tests/fixtures/trips-microlp.lp", "a.lp");
    let row = &sandbox.study("out", "")[0];
    assert_eq!(
        ["status", "reference_solver", "verified"].map(|column| &row[column]),
        ["failed", "clarabel", "true"]
    );
    assert_near(row["optimum"].parse().unwrap(), 1.0, 1e-7);
}

#[test]
fn a_vertex_on_which_solvers_drift_is_still_unique() {
    // An error in the last coordinate of this cube is 3⁴⁹ times as large in the first.
    let solution = simplex(&generated(inflow_bench::Family::KleeMinty, 50, 1));
    assert_eq!(solution.x_error, Some(0.0));
}
