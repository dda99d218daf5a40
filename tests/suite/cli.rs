use inflow_bench::{Family, Generator, Model};

use crate::support::*;

const EXAMPLE: &str = "solve paper/example1.lp --candidates paper/example1-candidates.csv --design paper/example1-design.csv";

fn with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("datasets/paper", "paper");
    sandbox
}

#[test]
fn run_needs_no_arguments() {
    let sandbox = Sandbox::new();
    let output = sandbox.ok("run");
    assert_has(
        &output.out,
        &["Gap to the optimum", "packing", "median gap"],
    );
    assert_has(&output.err, &["5250/5250 runs"]);
    assert!(
        sandbox
            .rows("results/quick")
            .iter()
            .all(|row| row["verified"] == "true")
    );
    let manifest: serde_json::Value =
        serde_json::from_str(&sandbox.read("results/quick/manifest.json")).unwrap();
    assert!(
        ["format_version", "study", "versions", "cpu", "threads"]
            .iter()
            .all(|key| manifest.get(key).is_some())
    );

    // The published tables of this study are what the code gives today. A packaged crate has none.
    let is_packaged = root().join("Cargo.toml.orig").exists();
    for name in [
        "accuracy.md",
        "methods.md",
        "size.md",
        "paired.md",
        "iterations.md",
        "outcomes.md",
    ] {
        let published = root().join("reports/quick/tables").join(name);
        if !is_packaged {
            assert_eq!(
                std::fs::read_to_string(published).unwrap(),
                sandbox.read(&format!("results/quick/tables/{name}")),
                "run `cargo bench --bench accuracy`"
            );
        }
    }
}

#[test]
fn solve_prints_table_1() {
    let lines = [
        "move  N  det(M/N)    step                 x  variance  objective        then added",
        "   2  4   12.7500  0.6960  (3.0435, 1.4348)    1.6365    20.9565  (4.0000, 0.0000)",
        "status      worsened",
        "optimum     21 (microlp, verified)",
    ];
    assert_has(
        &with_examples().ok(&format!("{EXAMPLE} --trace")).out,
        &lines,
    );
}

#[test]
fn solve_prints_json() {
    let object: serde_json::Value =
        serde_json::from_str(&with_examples().ok(&format!("{EXAMPLE} --trace --json")).out)
            .unwrap();
    assert_eq!(
        (
            &object["status"],
            &object["iterations"],
            &object["feasible"]
        ),
        (&"worsened".into(), &4.into(), &true.into())
    );
    assert_near(object["x"][1].as_f64().unwrap(), 33.0 / 23.0, 1e-12);
    assert!(
        [
            "objective",
            "optimum",
            "gap_range",
            "gap_rel",
            "x_error",
            "violation"
        ]
        .iter()
        .all(|key| object[key].is_number())
    );
    assert!(
        ["start", "step", "x", "objective", "determinant", "variance"]
            .iter()
            .all(|key| !object["trace"][3][key].is_null())
    );
}

#[test]
fn a_verdict_is_success_and_the_sense_can_be_set() {
    let sandbox = Sandbox::new();
    sandbox.write("a.lp", "max x st x >= 1 end");
    assert_has(&sandbox.ok("solve a.lp").out, &["status      unbounded"]);
    assert_has(
        &sandbox.ok("solve a.lp --sense min --method SIMPLEX").out,
        &["objective   1\n"],
    );
}

#[test]
fn plots_show_the_plane_or_the_gap_by_move() {
    let sandbox = with_examples();
    sandbox.ok(&format!("{EXAMPLE} --plot a.csv"));
    let layers = rows(&sandbox.path("a.csv"));
    for (layer, count) in [
        ("region", 6),
        ("candidate", 13),
        ("design", 2),
        ("move", 4),
        ("optimum", 1),
    ] {
        assert_eq!(
            layers.iter().filter(|row| row["layer"] == layer).count(),
            count,
            "{layer}"
        );
    }
    sandbox.ok(&format!("{EXAMPLE} --plot a.PDF"));
    assert!(
        std::fs::read(sandbox.path("a.PDF"))
            .unwrap()
            .starts_with(b"%PDF-1.5")
    );
    sandbox.copy("datasets/models/diet.lp", "diet.lp");
    sandbox.ok("solve diet.lp --method refined --plot b.svg");
    assert_has(&sandbox.read("b.svg"), &[">move<", "extension"]);
}

#[test]
fn generate_writes_the_problems_of_a_study() {
    let sandbox = Sandbox::new();
    let arguments =
        "generate --family planted --n 3 --m 5 --count 2 --format mps --out made --seed";
    sandbox.ok(&format!("{arguments} 9"));
    let expected = Generator::new(Family::Planted, 3, Some(5))
        .unwrap()
        .generate(9, 1)
        .problem;
    assert_eq!(
        Model::read(sandbox.path("made/planted-n3-m5-0001.mps"))
            .unwrap()
            .problem,
        expected
    );
    sandbox.ok(&format!("{arguments} 9"));
    sandbox.refused(
        &format!("{arguments} 10"),
        &["planted-n3-m5-0000.mps", "--overwrite"],
    );
}

#[test]
fn help_has_examples_and_completions_know_the_choices() {
    let sandbox = Sandbox::new();
    for command in [
        "", "run", "solve", "generate", "report", "replay", "merge", "submit",
    ] {
        assert_has(&sandbox.ok(&format!("{command} --help")).out, &["Example"]);
    }
    assert_has(
        &sandbox.ok("completions bash").out,
        &["--candidates", "best-candidate"],
    );
}
