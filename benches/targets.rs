//! The speed targets, each a ratio of two timings that are taken in turn within this run.

mod common;

use std::hint::black_box;
use std::time::Instant;

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};
use inflow_bench::internals::{Plain, cloud, unscored, variances};
use inflow_bench::{Builtin, Extreme, Family, Generator, Options, Problem, Sense, solve};

fn main() {
    let Some(full) = common::at_full_size("targets") else {
        return;
    };
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .expect("a thread starts");
    one_thread.install(|| {
        dense_grid(if full { 101 } else { 11 });
        explicit_points(if full { 4_000_000 } else { 10_000 });
        simplex(if full { 200 } else { 2 });
        proofs(if full { 50 } else { 3 }, if full { 30 } else { 1 });
    });
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median over `rounds` of each timing that `round` takes.
fn medians<const N: usize>(rounds: usize, mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    let timings: Vec<[f64; N]> = (0..rounds).map(|_| round()).collect();
    std::array::from_fn(|k| median(timings.iter().map(|timing| timing[k]).collect()))
}

fn tangent(n: usize, index: u64) -> Problem {
    Generator::new(Family::Tangent, n, None)
        .expect("the size is valid")
        .generate(1, index)
        .problem
}

fn dense_grid(levels: u32) {
    let mut options = Options::default();
    options.levels = Some(levels);
    let ratio = |index| {
        let problem = tangent(4, index);
        let solution = solve(&problem, &Builtin::Mqcia, &options).expect("the options are valid");
        let [tuned] = medians(9, || {
            [seconds(|| unscored(&problem, &Builtin::Mqcia, &options))]
        });
        let plain = seconds(|| {
            let plain = Plain::new(&problem).expect("the region is bounded");
            let course = plain.mqcia(
                &plain.lattice(levels),
                &solution.design,
                options.step,
                0,
                1000,
            );
            assert!(
                (problem.objective(&course.answer)
                    - solution.objective.expect("there is an answer"))
                .abs()
                    < 1e-9
            );
        });
        println!(
            "  problem {index}: plain {plain:.2} s, tuned {:.2} ms",
            1e3 * tuned
        );
        plain / tuned
    };
    println!(
        "mqcia, tangent, n = 4, {levels} levels: {:.0}x the plain version (target 50x)",
        median((0..5).map(ratio).collect())
    );
}

fn explicit_points(count: usize) {
    const N: usize = 8;
    let set = cloud(N, count);
    let mut search = variances(&set);
    let mut chosen = search.find(Extreme::Largest);
    let mut step = |skipping: bool| {
        let point = chosen
            .and_then(|index| set.get(index))
            .expect("the set is not empty");
        seconds(|| {
            search.add(&point);
            if !skipping {
                search.forget_ceilings();
            }
            chosen = search.find(Extreme::Largest);
        })
    };
    // The same bytes: N coordinates and one variance for each point.
    let bytes: Vec<u64> = (0..(count * (N + 1)) as u64).collect();
    let stream = || {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || black_box(&bytes).iter().fold(0, |all, word| all ^ word),
        )
    };
    let [streaming, every_block] = medians(31, || [seconds(stream), step(false)]);
    let [skipping] = medians(31, || [step(true)]);
    println!(
        "  streaming {:.2} ms, every block {:.2} ms, with skipping {:.2} ms",
        1e3 * streaming,
        1e3 * every_block,
        1e3 * skipping
    );
    println!(
        "update and search, {count} points, n = {N}: {:.0}% of streaming speed, {:.0}% with skipping (target 70%)",
        100.0 * streaming / every_block,
        100.0 * streaming / skipping
    );
}

fn bare_good_lp(problem: &Problem) -> Vec<f64> {
    let mut all = ProblemVariables::new();
    let variables: Vec<_> = problem
        .variables()
        .iter()
        .map(|v| all.add(variable().min(v.lower).max(v.upper)))
        .collect();
    let sum = |terms: &mut dyn Iterator<Item = (usize, f64)>| {
        let mut sum = Expression::with_capacity(variables.len());
        terms.for_each(|(j, a)| sum.add_mul(a, variables[j]));
        sum
    };
    let objective = sum(&mut problem.variables().iter().map(|v| v.cost).enumerate());
    let unsolved = if problem.sense() == Sense::Maximize {
        all.maximise(objective)
    } else {
        all.minimise(objective)
    };
    let mut model = unsolved.using(good_lp::microlp);
    for row in problem.rows() {
        model.add_constraint(sum(&mut row.terms.iter().copied()).leq(row.upper));
    }
    let solution = model.solve().expect("the problem has an optimum");
    variables
        .iter()
        .map(|&variable| solution.value(variable))
        .collect()
}

fn simplex(count: u64) {
    let (problems, options): (Vec<Problem>, _) = (
        (0..count).map(|index| tangent(20, index)).collect(),
        Options::default(),
    );
    let both = |problem: &Problem| {
        medians(9, || {
            [
                seconds(|| bare_good_lp(problem)),
                seconds(|| unscored(problem, &Builtin::Simplex, &options)),
            ]
        })
    };
    let [bare, harness] = problems.iter().map(both).fold([0.0; 2], |sum, times| {
        [sum[0] + times[0], sum[1] + times[1]]
    });
    println!(
        "  bare {:.0} µs, through the harness {:.0} µs",
        1e6 * bare / count as f64,
        1e6 * harness / count as f64
    );
    println!(
        "simplex, n = 20, m = 60: {:.2}x a bare good_lp call (target 1.15x)",
        harness / bare
    );
}

/// A scored run less the method is the reference: a solve for each sense, and their proofs.
fn proofs(n: usize, count: u64) {
    let options = Options::default();
    let mut worst: f64 = 0.0;
    for &family in Family::ALL {
        let Ok(generator) = Generator::new(family, n, None) else {
            continue;
        };
        let problems: Vec<Problem> = (0..count)
            .map(|index| generator.generate(1, index).problem)
            .collect();
        if problems[0].m() != 3 * n {
            continue;
        }
        let [mut simplex, mut reference, mut proofs] = [0.0; 3];
        for problem in &problems {
            let [least, most] =
                [Sense::Minimize, Sense::Maximize].map(|sense| problem.clone().with_sense(sense));
            let [scored, own, least, most] = medians(3, || {
                [
                    seconds(|| solve(problem, &Builtin::Simplex, &options)),
                    seconds(|| unscored(problem, &Builtin::Simplex, &options)),
                    seconds(|| unscored(&least, &Builtin::Simplex, &options)),
                    seconds(|| unscored(&most, &Builtin::Simplex, &options)),
                ]
            });
            simplex += own;
            reference += scored - own;
            proofs += scored - own - least - most;
        }
        println!(
            "  {family}: simplex {:.2} ms, both proofs {:.2}x, the whole reference {:.2}x",
            1e3 * simplex / count as f64,
            proofs / simplex,
            reference / simplex
        );
        worst = worst.max(proofs / simplex);
    }
    println!(
        "proofs, n = {n}, m = {}: at most {worst:.2}x the simplex's solve (target 3x)",
        3 * n
    );
}
