//! `report.html`: one file, with no scripts and nothing to fetch.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Report;
use super::figure::Figure;
use super::table::Table;
use crate::study::manifest::Manifest;

/// A table with more rows than this starts folded.
const OPEN_ROWS: usize = 40;

pub fn render(report: &Report) -> String {
    let mut figures = Vec::from_iter(&report.declared.figures);
    figures.extend(report.figures.iter().filter(|figure| !has_one_x(figure)));
    figures.retain(|figure| !figure.is_empty());
    let mut tables = Vec::from_iter(&report.declared.tables);
    tables.extend(report.tables.iter().filter(|table| !repeats_methods(table)));
    tables.retain(|table| !table.rows.is_empty());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="generator" content="inflow";
                link rel="icon" href="data:,";
                title { "inflow report" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "inflow report" }
                @if let Some((headline, causes)) = report.failures.split_first() {
                    div.caution.failures {
                        b { (headline) }
                        ul { @for cause in causes { li { (cause) } } }
                    }
                }
                @for caution in report.cautions.iter().chain(&report.declared.warnings) { p.caution { (caution) } }
                @for sentence in report.sentences.iter().take(1) { p { (sentence) } }
                div.figures {
                    div { b { (report.overview.title) } (report.overview.html()) }
                    @for figure in figures.iter().take(1) { (captioned(figure)) }
                }
                @for sentence in report.sentences.iter().skip(1) { p { (sentence) } }
                @if figures.len() > 1 { h2 { "Figures" } }
                div.figures {
                    @for figure in figures.iter().skip(1) { (captioned(figure)) }
                }
                @if !report.searches.is_empty() {
                    h2 { "Notable runs with two variables" }
                    div.figures { @for figure in &report.searches { (captioned(figure)) } }
                }
                h2 { "Tables" }
                @for table in tables {
                    details id=(table.name) open[table.rows.len() <= OPEN_ROWS] {
                        summary { (table.title) " " span.note { "(tables/" (table.name) ")" } }
                        (table.html())
                    }
                }
                @if !report.warnings.is_empty() {
                    h2 { "Warnings from the problem files" }
                    ul { @for warning in &report.warnings { li { (warning) } } }
                }
                h2 { "Reproducing this study" }
                @match &report.manifest {
                    Some(manifest) => (provenance(manifest)),
                    None => p { "The folder has no manifest.json, so the study and versions are not known." },
                }
            }
        }
    };
    page.into_string() + "\n"
}

/// Whether a built-in figure is against a factor that has only one value.
fn has_one_x(figure: &Figure) -> bool {
    let is_by_factor = figure.name.starts_with("gap-by-") || figure.name == "design-by-family";
    is_by_factor && figure.coordinates.distinct_labels(1) == 1
}

/// Whether a built-in table by method and by something else has only one row for each method.
fn repeats_methods(table: &Table) -> bool {
    let is_by_factor = ["size", "density", "design", "step"].contains(&table.name.as_str());
    is_by_factor && table.distinct_labels(0) == table.rows.len()
}

fn captioned(figure: &Figure) -> Markup {
    html! {
        figure id=(figure.name) class=[figure.is_wide().then_some("wide")] {
            div.scroll { (PreEscaped(&figure.svg)) }
            figcaption.note { b { (figure.title) "." } " " (figure.caption) }
        }
    }
}

fn provenance(manifest: &Manifest) -> Markup {
    html! {
        p { "Save this as a study file, beside any files that it names, and give it to " code { "inflow run" } "." }
        pre { (manifest.study) }
        @for machine in manifest.machines() {
            p.note {
                "CPU: " (machine.cpu) ". Threads: " (machine.threads) ". Versions: "
                (machine.versions.iter().map(|(name, version)| format!("{name} {version}")).collect::<Vec<_>>().join(", ")) "."
            }
        }
    }
}
