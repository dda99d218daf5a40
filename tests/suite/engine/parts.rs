//! Every combination of parts, on the engine and in the plain version.

use inflow_bench::internals::Plain;
use inflow_bench::{
    AddRule, Builtin, CandidateKind, DirectionRule, DropRule, Family, Generator, Options, Problem,
    Source, StepRule, VarianceModel, solve,
};
use nalgebra::DMatrix;
use proptest::prelude::*;
use proptest::sample::select;

use super::{columns, families, senses, steps};
use crate::support::*;

/// The two round differently, and a search that feeds on its own moves magnifies that.
const NEAR: f64 = 1e-6;

fn every_combination(base: &Options) -> Vec<Options> {
    let mut all = Vec::new();
    for &add in AddRule::ALL {
        for &drop in DropRule::ALL {
            for &direction in DirectionRule::ALL {
                for &model in VarianceModel::ALL {
                    let mut options = base.clone();
                    (options.add, options.drop) = (add, drop);
                    (options.direction, options.model) = (direction, model);
                    all.push(options);
                }
            }
        }
    }
    all
}

/// Holds `variant` to the plain version's moves.
fn compare(problem: &Problem, plain: &Plain, candidates: &DMatrix<f64>, options: &Options) {
    let name = format!(
        "{:?}",
        (options.add, options.drop, options.direction, options.model)
    );
    let solution = solve(problem, &Builtin::Variant, options).unwrap();
    let Some(answer) = &solution.x else {
        // A coarse lattice can miss a thin region.
        let is_too_few =
            candidates.ncols() < 4 * problem.n() || candidates.rank(1e-9) < problem.n();
        assert!(is_too_few, "{name}: {:?}", solution.message);
        return;
    };
    assert!(solution.feasible, "{name}");
    let drawn: Vec<Vec<f64>> = solution
        .trace
        .iter()
        .filter_map(|made| made.added.clone())
        .collect();
    let course = plain.variant(candidates, &solution.design, options, &drawn);

    let widths: Vec<f64> = candidates
        .row_iter()
        .map(|row| row.max() - row.min())
        .collect();
    let is_near =
        |a: &[f64], b: &[f64]| (0..a.len()).all(|j| (a[j] - b[j]).abs() <= NEAR * widths[j]);
    let origin = vec![0.0; problem.n()];
    for (k, (made, expected)) in solution.trace.iter().zip(&course.moves).enumerate() {
        assert!(
            is_near(&made.x, &expected.x),
            "{name}, move {k}: {made:?} is not {expected:?}"
        );
        // Convergence is relative to the size of the point, so at the origin rounding decides it.
        if is_near(&made.x, &origin) && made.added.is_some() != expected.added.is_some() {
            return;
        }
        for pair in [
            (&made.added, &expected.added),
            (&made.dropped, &expected.dropped),
        ] {
            let agree = match pair {
                (Some(a), Some(b)) => is_near(a, b),
                (a, b) => a == b,
            };
            assert!(agree, "{name}, move {k}: {made:?} is not {expected:?}");
        }
    }
    assert_eq!(solution.trace.len(), course.moves.len(), "{name}");
    assert!(is_near(answer, &course.answer), "{name}");
}

/// Compares all combinations on the lattice, or on the same points as an explicit list.
fn compare_all(problem: &Problem, levels: u32, explicit: bool, mut base: Options) {
    let plain = Plain::new(problem).unwrap();
    let lattice = plain.lattice(levels);
    (base.trace, base.patience, base.max_iterations) = (true, 1000, Some(12));
    if explicit {
        base.candidates = columns(&lattice).into();
    } else {
        (base.candidates, base.levels) = (Source::Rule(CandidateKind::Lattice), Some(levels));
    }
    for options in every_combination(&base) {
        compare(problem, &plain, &lattice, &options);
    }
}

fn sizes() -> impl Strategy<Value = &'static str> {
    select(&["n", "n+2", "4n"][..])
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn on_every_family(family in families(), n in 1..5_usize, levels in 4..7_u32, sense in senses(), step in steps(), size in sizes(), explicit: bool, seed: u64) {
        let mut base = Options::default();
        (base.step, base.seed, base.design_size) = (step, seed, size.parse().unwrap());
        compare_all(&generated(family, n, seed).with_sense(sense), levels, explicit, base);
    }

    /// Symmetric regions make exact ties in variance and in objective, and singular designs.
    #[test]
    fn with_ties(region in select(&[(-1.0, 1.0), (0.0, 1.0), (1.0, 2.0)][..]), objective in select(&["x + y + z", "x - z + 0 y", "y + 0 x + 0 z"][..]), levels in 3..6_u32, sense in senses(), step in steps(), size in sizes(), explicit: bool, seed: u64) {
        let (low, high) = region;
        let bounds = ["x", "y", "z"].map(|name| format!("{low} <= {name} <= {high}")).join("\n");
        let mut base = Options::default();
        (base.step, base.seed, base.design_size) = (step, seed, size.parse().unwrap());
        compare_all(&lp(&format!("{sense} {objective}\nbounds\n{bounds}\nend")), levels, explicit, base);
    }
}

/// Long searches by variance that drop points. With a large design, most blocks are skipped.
fn compare_long_searches(problem: &Problem, levels: u32, size: &str) {
    let plain = Plain::new(problem).unwrap();
    let lattice = plain.lattice(levels);
    let mut base = Options::default();
    (base.trace, base.patience, base.max_iterations) = (true, 1000, Some(30));
    (base.step, base.design_size) = (StepRule::Ratio, size.parse().unwrap());
    let by_variance = [AddRule::Largest, AddRule::Smallest, AddRule::Improving];
    for mut options in every_combination(&base) {
        let is_wanted = by_variance.contains(&options.add) && options.drop != DropRule::None;
        if is_wanted && options.direction == DirectionRule::Gradient {
            options.levels = Some(levels);
            compare(problem, &plain, &lattice, &options);
            (options.candidates, options.levels) = (columns(&lattice).into(), None);
            compare(problem, &plain, &lattice, &options);
        }
    }
}

#[test]
fn with_many_blocks() {
    compare_long_searches(&generated(Family::Tangent, 4, 3), 13, "12");
}

#[test]
fn far_from_the_origin() {
    let bounds = ["x", "y", "z", "w"].map(|name| format!("1000 <= {name} <= 1000.1"));
    let text = format!("max x + 2 y - z + 3 w\nbounds\n{}\nend", bounds.join("\n"));
    compare_long_searches(&lp(&text), 4, "n+2");
}

#[test]
fn in_a_thin_region() {
    let thin = Generator::new(Family::Thin, 2, None).unwrap();
    let problem = thin.with_condition(300.0).unwrap().generate(1, 0).problem;
    compare_long_searches(&problem, 400, "n");
}

#[test]
fn when_the_design_closes_in_on_a_wall() {
    let seed = 7759588856864685632;
    let problem = generated(Family::Degenerate, 2, seed).with_sense(inflow_bench::Sense::Maximize);
    let mut base = Options::default();
    (base.seed, base.design_size) = (seed, "n+2".parse().unwrap());
    compare_all(&problem, 6, false, base);
}
