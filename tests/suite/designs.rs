use inflow_bench::internals::Plain;
use inflow_bench::{Builtin, DesignRule, Family, Points, Problem, Sense, Source, Status};
use nalgebra::DMatrix;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

fn design(problem: &Problem, rule: DesignRule, size: &str, seed: u64) -> Vec<Vec<f64>> {
    run(problem, Builtin::Qcia, |options| {
        (
            options.design,
            options.design_size,
            options.seed,
            options.levels,
        ) = (Source::Rule(rule), size.parse().unwrap(), seed, Some(9))
    })
    .design
}

fn determinant(design: &[Vec<f64>]) -> f64 {
    let x = DMatrix::from_fn(design.len(), design[0].len(), |i, j| design[i][j]);
    (x.transpose() * x).determinant()
}

const ROUND: [Family; 4] = [
    Family::Packing,
    Family::Covering,
    Family::Tangent,
    Family::Textbook,
];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn designs_are_feasible_non_singular_and_blind_to_the_objective(family in select(&ROUND[..]), n in 2..5_usize, rule in select(DesignRule::ALL), extra in 0..4_usize, seed: u64) {
        let (problem, size) = (generated(family, n, seed), format!("n+{extra}"));
        let points = design(&problem, rule, &size, seed);
        prop_assert_eq!(points.len(), n + extra);
        prop_assert!(points.iter().all(|point| problem.is_feasible(point)) && determinant(&points) > 1e-12);
        let [low, high] = [Sense::Minimize, Sense::Maximize].map(|sense| design(&problem.clone().with_sense(sense), rule, &size, seed));
        prop_assert_eq!(low, high);
    }

    #[test]
    fn rules_choose_the_same_from_runs_as_from_points(family in select(&ROUND[..]), n in 1..5_usize, rule in select(&DesignRule::ALL[..5]), extra in 0..4_usize, seed: u64) {
        let (problem, size) = (generated(family, n, seed), format!("n+{extra}"));
        let lattice = Plain::new(&problem).unwrap().lattice(9);
        let listed = run(&problem, Builtin::Qcia, |options| {
            (options.design, options.design_size, options.seed) = (Source::Rule(rule), size.parse().unwrap(), seed);
            options.candidates = Points::new(lattice.as_slice().chunks(n)).unwrap().into();
        });
        prop_assert_eq!(design(&problem, rule, &size, seed), listed.design);
    }

    #[test]
    fn no_single_exchange_improves_a_fedorov_design(family in select(&ROUND[..]), seed: u64) {
        let problem = generated(family, 2, seed);
        let points = design(&problem, DesignRule::Fedorov, "3", seed);
        for candidate in Plain::new(&problem).unwrap().lattice(9).as_slice().chunks(2) {
            for k in 0..3 {
                let mut other = points.clone();
                other[k] = candidate.into();
                prop_assert!(determinant(&other) <= determinant(&points) * (1.0 + 1e-5));
            }
        }
    }
}

#[test]
fn each_rule_puts_its_points_where_it_says() {
    let strip = lp("max x + y\nbounds\n1 <= x <= 9\n1 <= y <= 2\nend");
    let walls = |point: &Vec<f64>| {
        [
            point[0] - 1.0,
            9.0 - point[0],
            point[1] - 1.0,
            2.0 - point[1],
        ]
        .iter()
        .filter(|slack| **slack < 1e-9)
        .count()
    };
    for seed in 0..20 {
        for (rule, expected) in [
            ("vertex", [2; 4]),
            ("boundary", [1; 4]),
            ("interior", [0; 4]),
            ("vertex+interior", [2, 0, 2, 0]),
        ] {
            assert_eq!(
                design(&strip, rule.parse().unwrap(), "4", seed)
                    .iter()
                    .map(walls)
                    .collect::<Vec<_>>(),
                expected,
                "{rule}"
            );
        }
        let slabs = design(&strip, DesignRule::Segmented, "4", seed)
            .into_iter()
            .map(|point| (((point[0] - 1.0) / 2.0) as usize).min(3));
        assert_eq!(slabs.collect::<Vec<_>>(), [0, 1, 2, 3]);
        let far = design(&strip, DesignRule::Maximin, "2", seed);
        assert!(walls(&far[1]) == 2 && (far[0][0] - far[1][0]).abs() >= 4.0);
    }
}

#[test]
fn rounding_at_the_origin_is_no_direction() {
    let points = Points::new([[1e-17, 3e-17], [1.0, 1.0], [1.0, 0.9]]).unwrap();
    for (&rule, seed) in DesignRule::ALL[..5]
        .iter()
        .flat_map(|rule| (0..8).map(move |seed| (rule, seed)))
    {
        let solution = run(
            &lp("max x + y st x + y <= 2 end"),
            Builtin::Qcia,
            |options| {
                (options.candidates, options.design, options.seed) =
                    (points.clone().into(), Source::Rule(rule), seed)
            },
        );
        assert!(
            solution.design.len() == 2 && solution.design.iter().all(|point| point[0] == 1.0),
            "{rule}"
        );
    }
}

#[test]
fn the_few_points_off_a_line_are_found() {
    let problem = lp("max x + y st x + y <= 9000 end");
    let mostly_collinear = (1..4000).map(|k| [f64::from(k); 2]).chain([[1.0, 2.0]]);
    for &rule in &DesignRule::ALL[..5] {
        let on = |points: Points| {
            run(&problem, Builtin::Qcia, |options| {
                (options.candidates, options.design) = (points.into(), Source::Rule(rule))
            })
        };
        assert!(
            on(Points::new(mostly_collinear.clone()).unwrap())
                .design
                .contains(&vec![1.0, 2.0]),
            "{rule}"
        );
        assert_eq!(
            on(Points::new(mostly_collinear.clone().take(50)).unwrap()).status,
            Status::SingularDesign,
            "{rule}"
        );
    }
}

const ALL_DESIGNS: &str = "[[problems]]\nfiles = 'paper/example1.lp'\n[sweep]\n\
    method = ['mqcia', 'refined']\ncandidates = 'paper/example1-candidates.csv'\ndesign = 'all'\n";

#[test]
fn all_designs_are_the_non_singular_subsets_each_once() {
    let sandbox = Sandbox::with_study(ALL_DESIGNS);
    sandbox.copy("datasets/paper", "paper");
    let text = sandbox.read("paper/example1-candidates.csv");
    let numbers = |line: &str| line.split(',').map(|x| x.trim().parse().ok()).collect();
    let points: Vec<Vec<f64>> = text.lines().filter_map(numbers).collect();
    let mut expected = Vec::new();
    for (i, a) in points.iter().enumerate() {
        for (j, b) in points.iter().enumerate().skip(i + 1) {
            if a[0] * b[1] != a[1] * b[0] {
                expected.push(format!("the design is the candidates {}, {}", i + 1, j + 1));
            }
        }
    }
    assert_eq!(expected.len(), 58);
    let rows = sandbox.study("out", "");
    let (own, others): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row["method"] == "mqcia");
    assert!(own.iter().map(|row| &row["notice"]).eq(&expected) && others.len() == 1);
    assert_eq!(sandbox.study("out", ""), rows);
    sandbox.ok(&format!("replay out {}", own[57]["run"]));
    assert!(!sandbox.ok("report out").out.contains("unfinished"));
    assert!(
        !sandbox
            .ok("run study.toml --dry-run")
            .err
            .contains("cannot start")
    );

    sandbox.edit(
        "study.toml",
        "candidates = 'paper/example1-candidates.csv'",
        "levels = 41",
    );
    let refused = &sandbox.study("large", "")[..];
    assert!(refused.len() == 2 && refused[0]["status"] == "too-large");
    assert_has(&refused[0]["message"], &["limit of 5000"]);
    sandbox.refused("solve paper/example1.lp --design all", &["needs a study"]);
    sandbox.refused("solve paper/example1.lp --candidates all", &["for designs"]);
}

#[test]
fn all_designs_of_each_set_survive_sharding() {
    let study = "[[problems]]\nfamily = 'tangent'\nn = 2\ncount = 4\n[sweep]\nmethod = 'one-step'\n\
                 candidates = 'walk'\npoints = [4, 6]\ndesign = 'all'\ndesign_size = 3\n";
    let sandbox = Sandbox::with_study(study);
    let whole = sandbox.study("whole", "");
    assert_eq!(whole.len(), 4 * (4 + 20));
    sandbox.study("a", "--shard 0/2");
    sandbox.study("b", "--shard 1/2");
    sandbox.ok("merge a b --out merged");
    assert_eq!(sandbox.rows("merged"), whole);
}
