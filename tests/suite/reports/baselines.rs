//! Cells that set runs against a baseline, against plain arithmetic on the rows.

use super::declared::{mean, median, printed_table};
use super::*;

const STUDY: &str = r#"seed = 5
[[problems]]
family = ["packing", "tangent"]
n = 2
count = 9
[sweep]
method = ["mqcia", "qcia", "best-candidate"]
step = ["nearest", "ratio"]
"#;

/// A column of the runs that have these values, or do not use the setting, in the order of problems.
fn column(runs: &[Row], wanted: &[(&str, &str)], name: &str) -> Vec<f64> {
    let has = |run: &&Row| {
        let mut wanted = wanted.iter();
        wanted.all(|&(key, value)| ["", value].contains(&run[key].as_str()))
    };
    runs.iter()
        .filter(has)
        .map(|run| number(run, name))
        .collect()
}

#[test]
fn each_line_is_paired_with_its_own_baseline() {
    let sandbox = ran(STUDY);
    let runs = sandbox.rows("out");
    let cells = "--cell difference_ci(gap) --cell wins(gap) --cell ties(gap) --cell losses(gap) \
                 --cell median_ratio(iterations) --cell mean_ratio(iterations)";
    let flags = format!("--rows method,step,family --against method=qcia {cells}");
    let (table, notes) = printed_table(&sandbox, &flags);
    assert_has(&notes, &["baseline is method = qcia"]);
    assert_eq!(table.len(), 8);
    for line in &table {
        let of = |method: &str, name: &str| {
            let place = ["step", "family"].map(|key| (key, line[key].as_str()));
            column(&runs, &[place[0], place[1], ("method", method)], name)
        };
        let paired = |name: &str, join: fn(f64, f64) -> f64| -> Vec<f64> {
            let sides = of(&line["method"], name).into_iter().zip(of("qcia", name));
            sides.map(|(own, other)| join(own, other)).collect()
        };
        let gains = paired("gap_range", |own, other| own - other);
        let count = |counts: fn(&&f64) -> bool| gains.iter().filter(counts).count() as f64;
        let means = [&line["method"], "qcia"].map(|method| mean(&of(method, "iterations")));
        for (name, expected) in [
            ("difference_gap", mean(&gains)),
            ("wins_gap", count(|&&gain| gain < -1e-9)),
            ("ties_gap", count(|gain| gain.abs() <= 1e-9)),
            ("losses_gap", count(|&&gain| gain > 1e-9)),
            ("mean_ratio_iterations", means[0] / means[1]),
            (
                "median_ratio_iterations",
                median(&paired("iterations", |own, other| own / other)),
            ),
        ] {
            assert_near(number(line, name), expected, 1e-9);
        }
    }
}

#[test]
fn a_difference_is_that_of_the_paired_tables() {
    let sandbox = reported(STUDY);
    let cell = "--cell difference_ci(gap) --where method=mqcia";
    for (flags, name) in [
        ("--against method=qcia", "paired"),
        ("--against step=nearest", "paired-step"),
        ("--rows step --against previous", "paired-step"),
    ] {
        let (own, _) = printed_table(&sandbox, &format!("{cell} {flags}"));
        assert_eq!(own.len(), 1);
        for end in ["", "_low", "_high"] {
            let expected = number(&table(&sandbox, name)[0], &format!("mean_difference{end}"));
            let actual = number(&own[0], &format!("difference_gap{end}"));
            assert_near(actual, expected, 1e-12);
        }
    }
}

#[test]
fn a_baseline_that_cannot_serve_is_refused() {
    let sandbox = ran(STUDY);
    for (flags, cause) in [
        ("--cell wins(gap)", "needs `against`"),
        (
            "--against method=qcia --cell wins(objective)",
            "to be better",
        ),
        ("--against method=qica", "`qcia`?"),
        ("--against qcia", "no baseline"),
        ("--against method=qcia,mqcia", "no baseline"),
        ("--against family=packing", "not by `family`"),
        ("--rows family --against first", "not by `family`"),
        ("--rows method --against every", "one baseline"),
        (
            "--against method=qcia --cell difference_ci(time)",
            "too narrow",
        ),
    ] {
        sandbox.refused(&format!("table out {flags}"), &[cause]);
    }
}

#[test]
fn a_condition_does_not_change_which_value_is_first() {
    let sandbox = ran(STUDY);
    let flags = "--rows method --against first --cell wins(gap) --where step=ratio";
    let (table, notes) = printed_table(&sandbox, flags);
    assert_has(&notes, &["baseline is method = mqcia"]);
    let methods = Vec::from_iter(table.iter().map(|line| &line["method"]));
    assert_eq!(methods, ["qcia", "best-candidate"]);
}

#[test]
fn lines_that_pool_other_settings_say_so_and_win_no_bold() {
    let sandbox = ran(&format!(
        "{STUDY}levels = [5, 7]\ndesign = ['random', 'vertex']"
    ));
    let table = |against: &str| {
        let flags = "--rows method --cell difference(gap) --bold best";
        let text = sandbox
            .ok(&format!("table out {flags} --against {against}"))
            .out;
        text.replace('\n', " ")
    };
    let by_levels = table("levels=5");
    assert_has(&by_levels, &["runs of qcia that do not use levels"]);
    assert!(!by_levels.contains('*') && table("method=qcia").contains('*'));
}

#[test]
fn a_run_without_a_value_takes_its_problem_out_of_a_pair() {
    let sandbox = ran(STUDY);
    rewrite(&sandbox, |k, row| {
        let error = if row["step"] == "ratio" { "0.1" } else { "0.9" };
        set(row, "x_error", if k == 0 { "" } else { error });
        true
    });
    let flags = "--where method=mqcia --against method=qcia --cell difference(x_error)";
    let (table, notes) = printed_table(&sandbox, flags);
    assert_eq!(number(&table[0], "difference_x_error"), 0.0);
    assert_has(&notes, &["4 in difference in x_error"]);
}
