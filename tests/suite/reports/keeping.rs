//! A report replaces only what inflow wrote.

use super::*;

#[test]
fn a_foreign_page_stops_a_run_before_it_starts() {
    let sandbox = Sandbox::with_study(SMALL);
    sandbox.write("out/report.html", "<p>Mine</p>");
    let cause = ["report.html", "did not write"];
    sandbox.refused("run study.toml --out out", &cause);
    assert!(!sandbox.path("out/results.csv").exists());
    sandbox.study("out", "");
    sandbox.refused("report out", &cause);
    assert_eq!(sandbox.read("out/report.html"), "<p>Mine</p>");
    sandbox.ok("report out --overwrite");
    assert_has(&sandbox.read("out/report.html"), &["inflow report"]);
}

#[test]
fn foreign_and_edited_tables_and_figures_stay() {
    let sandbox = reported(SMALL);
    for (k, name) in ["tables/size.csv", "figures/effects.pdf"]
        .iter()
        .enumerate()
    {
        sandbox.write(&format!("paper{k}/{name}"), "mine");
        let command = format!("report out --out paper{k}");
        sandbox.refused(&command, &[name, "did not write"]);
        assert_eq!(sandbox.read(&format!("paper{k}/{name}")), "mine");
        assert!(!sandbox.path(&format!("paper{k}/report.html")).exists());
    }
    sandbox.edit("out/tables/methods.tex", "Accuracy by", "Errors by");
    sandbox.refused("report out", &["methods.tex", "edited"]);
    assert_has(&sandbox.read("out/tables/methods.tex"), &["Errors by"]);
}

#[test]
fn a_report_without_a_ledger_is_known_by_its_look() {
    let sandbox = reported(SMALL);
    std::fs::remove_file(sandbox.path("out/.report-files")).unwrap();
    rewrite(&sandbox, |k, _| k < 100);
    sandbox.ok("report out");
    assert_has(&sandbox.read("out/tables/methods.md"), &["unfinished"]);
}

#[test]
fn a_condition_leaves_the_full_report_alone() {
    let sandbox = reported(SMALL);
    let before = files(&sandbox, "out");
    let output = sandbox.ok("report out --where n=2");
    assert!(before == files(&sandbox, "out"));
    assert_has(&output.err, &["filtered"]);
    let filtered = sandbox.read("out/filtered/tables/methods.md");
    assert_has(&filtered, &["Only rows with n = 2"]);
}

#[test]
fn a_user_s_png_of_a_built_in_figure_stays_and_stops_nothing() {
    let sandbox = reported(SMALL);
    sandbox.write("out/figures/gap-by-size.png", "mine");
    sandbox.ok("report out");
    assert_eq!(sandbox.read("out/figures/gap-by-size.png"), "mine");
}
