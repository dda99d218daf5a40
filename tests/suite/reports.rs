mod baselines;
mod changes;
mod declared;
mod failures;
mod keeping;
mod kinds;
mod matching;
mod referee;
mod terminal;
mod timings;
mod verdicts;

use std::collections::BTreeMap;

use crate::support::*;

fn files(sandbox: &Sandbox, dir: &str) -> BTreeMap<String, Vec<u8>> {
    let within = |folder: &str| {
        std::fs::read_dir(sandbox.path(dir).join(folder))
            .unwrap()
            .map(Result::unwrap)
            .map(|entry| entry.path())
    };
    let all = within("tables")
        .chain(within("figures"))
        .chain([sandbox.path(dir).join("report.html")]);
    all.map(|path| {
        (
            path.file_name().unwrap().display().to_string(),
            std::fs::read(path).unwrap(),
        )
    })
    .collect()
}

fn reported(study: &str) -> Sandbox {
    let sandbox = Sandbox::with_study(study);
    sandbox.ok("run study.toml --out out");
    sandbox
}

/// A table of the report in `out`.
fn table(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    rows(&sandbox.path(&format!("out/tables/{name}.csv")))
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// What `inflow report out` prints, without its line breaks.
fn printed(sandbox: &Sandbox, flags: &str) -> String {
    let output = sandbox.ok(&format!("report out {flags}"));
    output.out.replace('\n', " ")
}

/// Rewrites `out/results.csv` with what `change` makes of each row and its number; it drops the row
/// by returning false.
fn rewrite(sandbox: &Sandbox, mut change: impl FnMut(usize, &mut Row) -> bool) {
    let path = sandbox.path("out/results.csv");
    let mut reader = csv::Reader::from_path(&path).unwrap();
    let header = reader.headers().unwrap().clone();
    let all: Vec<Row> = reader.deserialize().map(Result::unwrap).collect();
    let mut writer = csv::Writer::from_path(&path).unwrap();
    writer.write_record(&header).unwrap();
    for (k, mut row) in all.into_iter().enumerate() {
        if change(k, &mut row) {
            let cells = header.iter().map(|column| &row[column]);
            writer.write_record(cells).unwrap();
        }
    }
}

fn set(row: &mut Row, column: &str, value: impl ToString) {
    *row.get_mut(column).unwrap() = value.to_string();
}

/// A study that has been run into `out`, without a report.
fn ran(study: &str) -> Sandbox {
    let sandbox = Sandbox::with_study(study);
    sandbox.study("out", "");
    sandbox
}

#[test]
fn a_report_is_rebuilt_byte_for_byte() {
    let sandbox = reported(SMALL);
    sandbox.ok("report out --out again");
    let (first, second) = (files(&sandbox, "out"), files(&sandbox, "again"));
    assert!(first.len() > 50 && first == second);
    std::fs::remove_file(sandbox.path("out/manifest.json")).unwrap();
    sandbox.ok("report out --out bare");
    assert_eq!(
        files(&sandbox, "bare")["accuracy.tex"],
        first["accuracy.tex"]
    );
}

#[test]
fn the_figures_of_a_table_follow_from_the_rows() {
    // A coarse lattice in a thin region leaves some runs unsolved.
    let sandbox = reported(&SMALL.replace("\"tangent\"]", "\"thin\"]\ncondition = 8"));
    let runs = sandbox.rows("out");
    let table = rows(&sandbox.path("out/tables/accuracy.csv"));
    assert!(table.iter().any(|cell| cell["unsolved"] != "0"));
    for cell in &table {
        let own = runs.iter().filter(|run| {
            ["family", "n", "method"]
                .iter()
                .all(|&key| run[key] == cell[key])
        });
        let mut gaps: Vec<f64> = own
            .map(|run| run["gap_range"].parse().unwrap_or(f64::INFINITY))
            .collect();
        gaps.sort_by(f64::total_cmp);
        let value = |column: &str| cell[column].parse::<f64>().unwrap();
        let median = (gaps[gaps.len() / 2 - 1] + gaps[gaps.len() / 2]) / 2.0;
        assert!(value("median_gap") == median || (value("median_gap") - median).abs() < 1e-12);
        assert!(
            value("median_gap_low") <= value("median_gap")
                && value("median_gap") <= value("median_gap_high")
        );
        assert_eq!([value("runs"), value("problems")], [gaps.len() as f64, 6.0]);
        assert_eq!(
            value("solved_1e-2"),
            gaps.iter().filter(|&&gap| gap <= 1e-2).count() as f64 / gaps.len() as f64
        );
    }
    for name in ["accuracy.md", "accuracy.tex", "accuracy.csv"] {
        assert_has(
            &sandbox.read(&format!("out/tables/{name}")),
            &["Pooled over levels (5, 9)"],
        );
    }
}

#[test]
fn pairs_and_profiles_count_problems() {
    let sandbox = reported(SMALL);
    let pairs = rows(&sandbox.path("out/tables/paired.csv"));
    let against_simplex = pairs
        .iter()
        .find(|pair| pair["method"] == "mqcia" && pair["against"] == "simplex")
        .unwrap();
    assert_eq!(
        ["wins", "losses", "favours"].map(|column| &against_simplex[column]),
        ["0", "24", "simplex"]
    );
    // 24 losses out of 24 have the exact p-value 2 / 2²⁴, and this is the least of three.
    assert_eq!(
        against_simplex["p_holm"].parse::<f64>().unwrap(),
        3.0 * 2.0 / 2_f64.powi(24)
    );
    let profile = rows(&sandbox.path("out/figures/performance-profile.csv"));
    assert_eq!(
        profile
            .iter()
            .rfind(|point| point["method"] == "simplex")
            .unwrap()["share"],
        "1"
    );
    assert_has(&sandbox.read("out/figures/gap-by-size.svg"), &[">0</text>"]);
}

#[test]
fn rows_can_be_grouped_and_filtered_by_any_column() {
    let sandbox = reported(SMALL);
    let output = sandbox.ok(
        "report out --by repeat,levels --where family=packing --where n<3 --where method!=simplex",
    );
    assert_has(&output.out, &["Only rows with family = packing and n < 3"]);
    let table = rows(&sandbox.path("out/filtered/tables/by-repeat-levels.csv"));
    assert!(table.len() == 8 && table.iter().all(|cell| cell["runs"] == "6"));
    sandbox.refused("report out --by famly", &["did you mean `family`"]);
    sandbox.refused("report out --where n>77", &["none of the 216 rows"]);
}

#[test]
fn a_value_that_no_row_has_is_refused() {
    let sandbox = reported(SMALL);
    for (condition, cause) in [
        ("family=packing,tangnet", "did you mean `tangent`"),
        ("method!=simplx", "did you mean `simplex`"),
        ("n=2,77", "unknown n `77` (choose from 2, 3)"),
        ("status!=faild", "`faild`"),
        ("snap=true", "`snap` is empty"),
    ] {
        let command = format!("report out --where {condition}");
        sandbox.refused(&command, &["no row has that value", cause]);
    }
    sandbox.ok("report out --where status!=failed --where levels=5.0");
}

#[test]
fn unfinished_and_unverified_work_is_shown() {
    let sandbox = reported(SMALL);
    let text = sandbox.read("out/results.csv");
    sandbox.write(
        "out/results.csv",
        text[..text.len() - 20].replacen(",microlp,true,", ",microlp,false,", 9),
    );
    let cautions = [
        "unfinished: 215 of its 216",
        "unverified reference, left out of all gaps: 1.",
    ];
    sandbox.ok("report out");
    assert_has(&sandbox.read("out/report.html"), &cautions);
    assert_has(&sandbox.read("out/tables/accuracy.md"), &cautions);
    assert_eq!(
        rows(&sandbox.path("out/tables/accuracy.csv"))[0]["problems"],
        "5"
    );
}

#[test]
fn small_and_hopeless_studies_get_sensible_reports() {
    let one = "[[problems]]\nfamily = \"packing\"\nn = 2\ncount = 1\n[sweep]\nmethod = \"mqcia\"\n";
    let cases = [
        (one.to_owned(), "no other method"),
        (format!("{one}design_size = 1"), "no accuracy to compare"),
        (format!("time_limit = 1e-9\n{SMALL}"), "216 runs"),
    ];
    for (study, sentence) in cases {
        let sandbox = reported(&study);
        assert_has(&sandbox.read("out/report.html"), &[sentence]);
        for (name, bytes) in files(&sandbox, "out")
            .into_iter()
            .filter(|(name, _)| !name.ends_with(".pdf") && !name.ends_with(".png"))
        {
            assert!(!String::from_utf8(bytes).unwrap().contains("NaN"), "{name}");
        }
    }
}

#[test]
fn missing_and_foreign_results_are_named() {
    let sandbox = reported(SMALL);
    sandbox.refused("report nowhere", &["results.csv", "No such file"]);
    sandbox.write("theirs/results.csv", "name,score\na,1\n");
    sandbox.refused("report theirs", &["not a results file", "no column"]);
    sandbox.edit("out/results.csv", ",worsened,", ",worsend,");
    sandbox.refused("report out", &["line 2", "`worsend`"]);
}

#[cfg(unix)]
#[test]
fn names_stay_text_everywhere() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/names.toml", "study.toml");
    sandbox.copy("datasets/paper/example1.lp", "=1+1 <i>.lp");
    sandbox.ok("run study.toml --out out");
    let (page, figure) = (
        sandbox.read("out/report.html"),
        sandbox.read("out/figures/gap-distribution.svg"),
    );
    for markup in [&page, &figure] {
        assert_has(markup, &["a_b &amp; 50%", "&lt;b&gt;bold"]);
        assert!(!markup.contains("<b>bold") && !markup.contains("<i>"));
    }
    assert_has(
        &sandbox.read("out/tables/methods.tex"),
        &[
            r"a\_b \& 50\%",
            r"$<$b$>$bold",
            r"\textbackslash{}input\{x\}",
        ],
    );
    assert_has(
        &sandbox.read("out/tables/methods.md"),
        &[r"a\_b &amp; 50%", r"&lt;b&gt;bold\|"],
    );
    for name in [
        "results.csv",
        "tables/files.csv",
        "tables/paired.csv",
        "figures/gap-distribution.csv",
    ] {
        let cells: Vec<String> = rows(&sandbox.path("out").join(name))
            .into_iter()
            .flat_map(Row::into_values)
            .collect();
        assert!(
            cells.contains(&"'=1+1".to_owned()) && !cells.iter().any(|cell| cell.starts_with('=')),
            "{name}"
        );
    }
}

#[test]
fn a_column_of_numbers_groups_in_bins() {
    let sandbox = reported(SMALL);
    let runs = sandbox.rows("out");
    for (by, name, edges) in [
        ("angle", "by-angle", &[0.0, 5.0, 10.0, 20.0, 40.0, 90.0][..]),
        ("angle:7.5:30", "by-angle-7-5-30", &[0.0, 7.5, 30.0, 90.0]),
    ] {
        let said = printed(
            &sandbox,
            &format!("--by {by} --where method=simplex --where angle<90"),
        );
        assert!(!said.contains("biases"));
        let count = |ends: &[f64]| {
            let angles = runs.iter().filter(|run| run["method"] == "simplex");
            let angles = angles.map(|run| number(run, "angle"));
            angles
                .filter(|&angle| ends[0] < angle && angle <= ends[1])
                .count() as f64
        };
        let expected = Vec::from_iter(edges.windows(2).map(count).filter(|&runs| runs > 0.0));
        let bins = rows(&sandbox.path(&format!("out/filtered/tables/{name}.csv")));
        assert_eq!(
            Vec::from_iter(bins.iter().map(|bin| number(bin, "runs"))),
            expected
        );
        assert_eq!(bins[0][by], format!("≤ {}", edges[1]));
    }
    sandbox.refused("report out --by angle:10:5", &["rising numbers"]);
    sandbox.refused("report out --by family:1", &["`packing` is not a number"]);
}
