//! The kinds of table and figure, laid out otherwise than the built-in ones are.

use super::declared::{STUDY, like, mean, median};
use super::*;

fn figure(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    rows(&sandbox.path(&format!("out/figures/{name}.csv")))
}

/// A column of the runs that agree with `line` in `keys`; ∞ for those without a feasible answer.
fn values(runs: &[Row], line: &Row, keys: &[&str], column: &str) -> Vec<f64> {
    let own = runs
        .iter()
        .filter(|run| keys.iter().all(|&key| run[key] == line[key]));
    let value = |run: &Row| match run["feasible"].as_str() {
        "true" => number(run, column),
        _ => f64::INFINITY,
    };
    own.map(value).collect()
}

#[test]
fn figures_of_each_kind_follow_from_the_rows() {
    let declared = [
        like(
            "figure",
            "ecdf",
            "gap-distribution",
            "x = 'iterations'\npanels = 'n'",
        ),
        like(
            "figure",
            "grid",
            "design-by-family",
            "series = 'n'\ny = 'mean(gap)'",
        ),
        like(
            "figure",
            "cost",
            "time-by-accuracy",
            "x = 'median(iterations)'\nalong = 'family'",
        ),
    ];
    let sandbox = reported(&format!("{STUDY}{}", declared.concat()));
    let runs = sandbox.rows("out");
    let [ecdf, grid, cost] = ["ecdf", "grid", "cost"].map(|name| figure(&sandbox, name));
    assert!(ecdf.len() > 6 && grid.len() == 4 && cost.len() == 6);
    for point in &ecdf {
        let all = values(&runs, point, &["n", "method"], "iterations");
        let within = all
            .iter()
            .filter(|&&count| count <= number(point, "iterations"));
        assert_near(number(point, "share"), within.count() as f64 / 12.0, 1e-12);
    }
    for cell in &grid {
        assert_eq!(cell["method"], "mqcia");
        let gaps = values(&runs, cell, &["method", "n", "family"], "gap_range");
        let capped = Vec::from_iter(gaps.iter().map(|gap| gap.min(1.0)));
        assert_near(number(cell, "mean_gap"), mean(&capped), 1e-12);
    }
    for point in &cost {
        let counts = values(&runs, point, &["method", "family"], "iterations");
        assert_eq!(number(point, "median_iterations"), median(&counts));
    }
    assert!(!sandbox.read("out/figures/cost.svg").contains("set-up"));
}

#[test]
fn pairs_within_a_factor_are_those_of_its_rows_alone() {
    let within =
        "[[table]]\nname = 'within'\nkind = 'paired'\nrows = 'n'\nagainst = 'method = qcia'\n";
    let sandbox = reported(&format!("{STUDY}{within}"));
    let lines = table(&sandbox, "within");
    assert_eq!(lines.len(), 4);
    for line in lines.iter().filter(|line| line["method"] == "mqcia") {
        sandbox.ok(&format!("report out --where n={}", line["n"]));
        let alone = &rows(&sandbox.path("out/filtered/tables/paired.csv"))[0];
        for column in ["against", "mean_difference", "wins", "losses", "p"] {
            assert_eq!(line[column], alone[column]);
        }
    }
}

#[test]
fn a_built_in_table_loses_the_words_that_a_change_makes_false() {
    let own = like("table", "ms", "time", "unit = 'ms'\nrows = 'family'");
    let sandbox = reported(&format!("{STUDY}{own}"));
    let text = sandbox.read("out/tables/ms.md");
    assert_has(
        &text,
        &["by family", "Times are in ms", "by 0.01 ms", "median total"],
    );
    assert!(!text.contains("microseconds") && !sandbox.read("out/tables/ms.csv").contains("_us"));
}

#[test]
fn a_forest_plot_draws_the_pair_that_is_asked_for() {
    let pair = "where = 'method = qcia'\nagainst = 'method = simplex'";
    let sandbox = reported(&format!(
        "{STUDY}{}",
        like("figure", "own", "difference-by-factor", pair)
    ));
    let drawn = &figure(&sandbox, "own")[0];
    assert_eq!(
        drawn["mean_difference"],
        table(&sandbox, "paired")[2]["mean_difference"]
    );
}
