//! Declared tables, figures and numbers, against plain arithmetic on the rows.

use super::*;

/// One run of each method on each problem, some of them unsolved.
pub const STUDY: &str = r#"seed = 5
[[problems]]
family = ["packing", "thin"]
condition = 8
n = [2, 3]
count = 6
[sweep]
method = ["mqcia", "qcia", "simplex"]
levels = 5
"#;

const DECLARED: &str = r#"
[report]
prefix = "a-"
names = { mqcia = "M & co", x_error = "error" }
[[table]]
name = "errors"
caption = "Errors"
rows = "n"
columns = "method"
cells = ["mean_sd(x_error)", "mean(iterations)"]
bold = "best"
[[figure]]
name = "mine"
x = "family"
y = "mean_ci(gap)"
panels = "n"
width = 7
[[number]]
name = "thinRuns"
cell = "runs"
where = ["family = thin", "method = qcia", "n = 2,3"]
"#;

pub fn printed_table(sandbox: &Sandbox, flags: &str) -> (Vec<Row>, String) {
    let output = sandbox.ok(&format!("table out --format csv {flags}"));
    sandbox.write("printed.csv", output.out);
    (
        rows(&sandbox.path("printed.csv")),
        output.err.replace('\n', " "),
    )
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn sd(values: &[f64]) -> f64 {
    let squares: f64 = values.iter().map(|x| (x - mean(values)).powi(2)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
}

pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0
}

#[test]
fn cells_follow_from_the_rows() {
    let sandbox = ran(STUDY);
    let runs = sandbox.rows("out");
    assert!(runs.iter().any(|run| run["feasible"] == "false"));
    type Statistic = fn(&[f64]) -> f64;
    // Each with what an unsolved run counts as, and the words that say so.
    let cases: [(&str, &str, Statistic, Option<f64>, &str); 5] = [
        ("mean", "gap_range", mean, Some(1.0), "count as 1"),
        ("sd", "gap_range", sd, Some(1.0), "count as 1"),
        ("mean", "x_error", mean, None, "† Runs left out"),
        ("sd", "x_error", sd, None, "† Runs left out"),
        (
            "median",
            "x_error",
            median,
            Some(f64::INFINITY),
            "rank worst",
        ),
    ];
    for (name, measure, statistic, unsolved, note) in cases {
        let flags = format!("--rows n --columns method --cell {name}({measure})");
        let (table, notes) = printed_table(&sandbox, &flags);
        assert_has(&notes, &[note]);
        assert_eq!(table.len(), 2);
        for line in &table {
            assert!(line.keys().eq(["mqcia", "n", "qcia", "simplex"]));
            for method in ["mqcia", "qcia", "simplex"] {
                let is_own = |run: &&Row| run["n"] == line["n"] && run["method"] == method;
                let value = |run: &Row| run[measure].parse().ok().or(unsolved);
                let values: Vec<f64> = runs.iter().filter(is_own).filter_map(value).collect();
                let (actual, expected) = (number(line, method), statistic(&values));
                assert!(
                    actual == expected || (actual - expected).abs() < 1e-12,
                    "{flags}"
                );
            }
        }
    }
}

#[test]
fn leaving_runs_out_wins_no_bold() {
    let sandbox = ran(&STUDY.replace(", \"thin\"]\ncondition = 8", "]"));
    rewrite(&sandbox, |k, row| {
        let error = ["0.1", "0.2", "0.3"][k % 3];
        set(row, "x_error", if k == 0 { "" } else { error });
        true
    });
    let text = sandbox.ok("table out --rows n --columns method --cell mean(x_error) --bold best");
    assert_has(&text.out, &["0.100†", "1 in mean x_error (2, mqcia)"]);
    let starred: Vec<&str> = text.out.lines().filter(|line| line.contains('*')).collect();
    assert!(matches!(starred[..], [line] if line.starts_with('3') && line.contains("*0.100")));
}

#[test]
fn declarations_change_without_a_run() {
    let sandbox = reported(STUDY);
    let before = sandbox.read("out/results.csv");
    sandbox.write("study.toml", format!("{STUDY}{DECLARED}"));
    sandbox.ok("run study.toml --out out");
    assert_eq!(sandbox.read("out/results.csv"), before);
    assert_has(
        &sandbox.read("out/tables/errors.tex"),
        &[
            r"\caption{Errors}\label{tab:a-errors}",
            r"{2}{c}{M \& co}",
            r"mean error",
            r"\pm",
            r"\boldmath",
        ],
    );
    assert_has(&sandbox.read("out/tables/size.tex"), &["{tab:a-size}"]);
    assert!(table(&sandbox, "errors")[0].contains_key("mqcia_mean_x_error_sd"));
    assert_has(
        &sandbox.read("out/numbers.tex"),
        &[r"\newcommand{\thinRuns}{\ensuremath{12}}"],
    );
    assert_eq!(rows(&sandbox.path("out/figures/mine.csv")).len(), 12);
    let png = std::fs::read(sandbox.path("out/figures/mine.png")).unwrap();
    assert_eq!(png[16..20], (7 * 300_u32).to_be_bytes(), "the width");

    let filtered = sandbox.ok("report out --where family=packing");
    assert_has(&filtered.err, &["do not give the number `thinRuns`"]);
}

#[test]
fn slips_are_refused_before_the_run() {
    for (right, wrong, message) in [
        ("sd(x_error)", "sd(x_eror)", ["line 19", "`x_error`?"]),
        ("mean_sd(", "mean_ds(", ["line 19", "`mean_sd`?"]),
        ("rows = \"n\"", "rows = \"method\"", ["line 14", "twice"]),
        ("\"mine\"", "\"../mine\"", ["line 22", "small letters"]),
        (
            "mean_ci(gap)",
            "mean_ci(setup_s)",
            ["line 24", "too narrow"],
        ),
        ("width = 7", "width = 252", ["line 26", "inches"]),
        ("method = qcia", "method = qica", ["line 30", "`qcia`?"]),
        ("family = thin", "n = 7", ["line 30", "from 2, 3"]),
        ("family = thin", "n <= 1", ["line 30", "no row will"]),
        ("family = thin", "n = 2 and m = 6", ["line 30", "in a list"]),
        ("family = thin", "gap < 0.1", ["line 30", "gap_range"]),
        ("\"errors\"", "\"by-n\"", ["line 15", "kept for"]),
        ("family = thin", "levels = 7", ["line 30", "from 5"]),
        (
            "mean(iterations)",
            "mean(status)",
            ["line 19", "no measure"],
        ),
        (
            "bold = \"best\"",
            "against = 'n = 2'",
            ["line 20", "not by `n`"],
        ),
        (
            "cell = ",
            "against = 'first'\ncell = ",
            ["line 29", "must name"],
        ),
        ("thinRuns", "endRuns", ["line 28", "starts with `end`"]),
        ("thinRuns", "thin2", ["line 28", "only letters"]),
    ] {
        let sandbox = Sandbox::with_study(&format!("{STUDY}{DECLARED}").replace(right, wrong));
        sandbox.refused("run study.toml --out out", &message);
        assert!(!sandbox.path("out").exists());
    }
    ran(STUDY).refused("table out --cell mean(status)", &["no measure"]);
}

#[test]
fn progress_follows_from_the_recorded_gaps() {
    let sandbox = reported(STUDY);
    let runs = sandbox.rows("out");
    let best = |run: &Row, moves: f64| {
        let pairs = run["gap_by_move"]
            .split(' ')
            .filter_map(|pair| pair.split_once('='));
        let by_then = pairs.filter(|(at, _)| at.parse::<f64>().unwrap() <= moves);
        let gaps = by_then.map(|(_, gap)| gap.parse().unwrap());
        gaps.fold(f64::INFINITY, f64::min)
    };
    let reached = |gap: &f64| {
        let targets = (1..=30).map(|k| 10_f64.powf(-0.2 * f64::from(k)));
        targets.filter(|target| gap <= target).count() as f64 / 30.0
    };
    let [gaps, targets] = ["gap", "targets"]
        .map(|name| rows(&sandbox.path(&format!("out/figures/{name}-by-move.csv"))));
    assert!(gaps.len() > 4 && gaps.len() == targets.len());
    for (point, share) in gaps.iter().zip(&targets) {
        assert_ne!(point["method"], "simplex");
        let own = runs.iter().filter(|run| run["method"] == point["method"]);
        let by_then: Vec<f64> = own.map(|run| best(run, number(point, "moves"))).collect();
        assert_near(number(point, "median_gap"), median(&by_then), 1e-12);
        let shares: Vec<f64> = by_then.iter().map(reached).collect();
        assert_near(number(share, "share"), mean(&shares), 1e-12);
    }
}

#[test]
fn a_time_has_an_interval_only_if_it_covers_the_rounds() {
    let flags = "--rows method,n --cell median_ci(time) --cell mean_ci(time)";
    let study = STUDY.replace(", \"thin\"]\ncondition = 8", "]");
    let sandbox = ran(&study);
    let (single, notes) = printed_table(&sandbox, flags);
    assert_has(&notes, &["single shots"]);
    assert_eq!(single.len(), 6);
    assert!(single.iter().all(|row| row["mean_time_low"].is_empty()));

    sandbox.ok("run study.toml --out out --timing-rounds 3");
    let (careful, built_in) = (printed_table(&sandbox, flags).0, table(&sandbox, "time"));
    assert_eq!([careful.len(), built_in.len()], [6, 6]);
    for (declared, built_in) in careful.iter().zip(&built_in) {
        for statistic in ["median", "mean"] {
            for end in ["", "_low", "_high"] {
                let seconds = number(declared, &format!("{statistic}_time{end}"));
                let expected = number(built_in, &format!("{statistic}_total_us{end}"));
                assert_near(1e6 * seconds / expected, 1.0, 1e-12);
            }
        }
    }
}

pub fn like(kind: &str, name: &str, built_in: &str, rest: &str) -> String {
    format!("[[{kind}]]\nname = '{name}'\nlike = '{built_in}'\n{rest}\n")
}

#[test]
fn every_built_in_table_and_figure_can_be_declared() {
    let study = format!("{STUDY}model = ['origin', 'intercept']\n");
    let study = study.replace("\"qcia\"", "\"variant\"");
    let sandbox = reported(&study);
    let (mut declared, mut pairs) = (study.clone(), Vec::new());
    for kind in ["table", "figure"] {
        for entry in std::fs::read_dir(sandbox.path(&format!("out/{kind}s"))).unwrap() {
            let file = entry.unwrap().file_name().into_string().unwrap();
            if let Some(name) = file.strip_suffix(".csv") {
                declared += &like(kind, &format!("my-{name}"), name, "");
                pairs
                    .push([&file, &format!("my-{file}")].map(|file| format!("out/{kind}s/{file}")));
            }
        }
    }
    assert_has(
        &declared,
        &["'paired-model'", "'gap-by-model'", "'performance-profile'"],
    );
    sandbox.write("study.toml", declared);
    sandbox.ok("run study.toml --out out");
    for [built_in, own] in pairs {
        assert_eq!(sandbox.read(&own), sandbox.read(&built_in), "{own}");
    }
    assert!(sandbox.path("out/figures/my-gap-distribution.png").exists());
}

#[test]
fn a_built_in_one_takes_the_author_s_rows_and_names() {
    let own = "where = 'family = packing'\ncaption = 'Pairs'\nlabel = 'tab:p'\ndigits = 1";
    let names = "[report]\nnames = { simplex = 'Dantzig' }\n";
    let declared =
        like("table", "paired", "paired", own) + &like("figure", "ecdf", "gap-distribution", "");
    let sandbox = reported(&format!("{STUDY}{names}{declared}"));
    let tex = sandbox.read("out/tables/paired.tex");
    assert_has(&tex, &[r"\caption{Pairs}\label{tab:p}", "Dantzig ahead"]);
    assert_has(&sandbox.read("out/figures/ecdf.svg"), &["Dantzig"]);

    sandbox.ok("report out --where family=thin");
    assert!(!sandbox.path("out/filtered/tables/paired.csv").exists());

    sandbox.write("study.toml", STUDY);
    sandbox.ok("run study.toml --out plain");
    sandbox.ok("report plain --where family=packing");
    assert_eq!(
        sandbox.read("out/tables/paired.csv"),
        sandbox.read("plain/filtered/tables/paired.csv")
    );

    for (wrong, message) in [
        (like("table", "a", "pared", ""), ["line 12", "`paired`?"]),
        (
            like("figure", "a", "gap-by-levls", ""),
            ["line 12", "built-in figure"],
        ),
        (
            like("table", "a", "ranking", "rows = 'n'"),
            ["line 13", "`ranking` has no `rows`"],
        ),
    ] {
        Sandbox::with_study(&format!("{STUDY}{wrong}")).refused("run study.toml", &message);
    }
}

#[test]
fn what_is_no_longer_declared_is_removed_unless_edited() {
    let sandbox = reported(&format!("{STUDY}{DECLARED}"));
    sandbox.ok("report out --by repeat");
    sandbox.write("out/tables/errors.md", "mine");
    sandbox.write("study.toml", STUDY);
    sandbox.ok("run study.toml --out out");
    for gone in ["numbers.tex", "tables/errors.tex", "figures/mine.png"] {
        assert!(!sandbox.path("out").join(gone).exists(), "{gone}");
    }
    assert_eq!(sandbox.read("out/tables/errors.md"), "mine");
    assert!(sandbox.path("out/tables/by-repeat.csv").exists());
}

#[test]
fn a_figure_marks_the_points_that_leave_runs_out() {
    let figure = "[[figure]]\nname = 'errors'\nx = 'n'\ny = 'mean_sd(x_error)'\n";
    let sandbox = reported(&format!("{STUDY}{figure}"));
    let points = rows(&sandbox.path("out/figures/errors.csv"));
    let left_out = Vec::from_iter(
        points
            .iter()
            .map(|point| number(point, "left_out") as usize),
    );
    let mut lacking = sandbox.rows("out");
    lacking.retain(|run| run["x_error"].is_empty() || run["feasible"] == "false");
    assert!(!lacking.is_empty());
    assert_eq!(left_out.iter().sum::<usize>(), lacking.len());
    let svg = sandbox.read("out/figures/errors.svg");
    let marked = left_out.iter().filter(|&&runs| runs > 0).count();
    assert_eq!(svg.matches(">†<").count(), marked);
    assert_has(&svg, &["standard deviation"]);
}

#[test]
fn geometric_means_and_units_follow_from_the_rows() {
    let sandbox = ran(&STUDY.replace(", \"thin\"]\ncondition = 8", "]"));
    rewrite(&sandbox, |k, row| {
        set(row, "solve_s", [0.0, 3e-5][k % 2]);
        set(row, "iterations", [1, 7][k % 2]);
        true
    });
    for (cell, expected) in [
        ("geomean(solve_s) --unit us", 10.0),
        ("geomean(solve_s) --unit ms", 0.01),
        ("share(solve_s<=20) --unit us", 0.5),
        ("geomean(iterations,1)", 3.0),
        ("geomean(iterations)", 7_f64.sqrt()),
    ] {
        let csv = sandbox.ok(&format!("table out --format csv --cell {cell}"));
        let value = csv.out.lines().nth(1).unwrap();
        assert_near(value.parse().unwrap(), expected, 1e-12);
    }
}

#[test]
fn a_slip_in_a_name_and_an_empty_table_get_warnings() {
    let declared = "[report]\nnames = { mqcai = 'M', thin = 'T' }\n";
    let declared = declared.to_owned() + &like("table", "grids", "paired-density", "");
    let output = Sandbox::with_study(&format!("{STUDY}{declared}")).ok("run study.toml");
    let warnings = output.err.replace('\n', " ");
    assert_has(&warnings, &["`mqcai`", "`mqcia`?", "`grids` is empty"]);
    assert!(!warnings.contains("`thin`"));
}

#[test]
fn values_that_print_alike_are_all_bold() {
    let sandbox = ran(&STUDY.replace(", \"thin\"]\ncondition = 8", "]"));
    rewrite(&sandbox, |k, row| {
        set(row, "x_error", ["0.101", "0.104", "0.3"][k % 3]);
        true
    });
    let text = sandbox.ok("table out --rows method --cell mean(x_error) --bold best --digits 2");
    assert_eq!(text.out.matches("*0.10").count(), 2);
}

#[test]
fn the_best_move_is_the_first_with_the_last_gap() {
    let sandbox = ran(&STUDY.replace(", \"thin\"]\ncondition = 8", "]"));
    rewrite(&sandbox, |k, row| {
        set(
            row,
            "gap_by_move",
            ["1=3e-1 4=2e-1 9=2e-1", "1=3e-1", ""][k % 3],
        );
        true
    });
    let (table, _) = printed_table(&sandbox, "--rows method --cell max(best_move)");
    assert!(
        table
            .iter()
            .map(|line| &line["max_best_move"])
            .eq(["4", "1", ""])
    );
}
