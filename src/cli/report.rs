//! `inflow report` and `inflow merge`

use std::path::{Path, PathBuf};

use super::output::{fitted, note, paragraph, print, warn};
use crate::base::error::Result;
use crate::report::table::Table;
use crate::report::{Filter, Report, ReportOptions};
use crate::study::{RunOptions, merge};

/// The lines of a screen, less those that say how the run went and where its report is.
const SCREEN_LINES: usize = 36;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  inflow report results/quick
  inflow report results/quick --by family,status --where 'n<=3' --out results/small")]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// Add an accuracy table grouped by these columns, and print that one
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    by: Vec<String>,
    /// Keep only rows that meet this, such as family=packing,thin or 'n<=5'; may be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    filters: Vec<Filter>,
    /// The gap within which the performance profile counts a problem as solved
    #[arg(long, value_name = "GAP", default_value_t = ReportOptions::default().tolerance)]
    tolerance: f64,
    /// The difference in mean gap within which methods are equivalent [default: the study's, or 0.01]
    #[arg(long, value_name = "GAP", allow_negative_numbers = true)]
    margin: Option<f64>,
    /// Put this into every table's LaTeX label, as in tab:PREFIXmethods [default: the study's]
    #[arg(long, value_name = "PREFIX")]
    prefix: Option<String>,
    /// Write the report here [default: the results folder, or with --where, its folder `filtered`]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace tables, figures and a page that inflow did not write, or that have been edited
    #[arg(long)]
    overwrite: bool,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  inflow merge results/part0 results/part1 --out results/whole")]
pub struct MergeArguments {
    /// The shards' folders
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// The folder for the whole study
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Discard rows in that folder that do not belong to this study, instead of refusing
    #[arg(long)]
    overwrite: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let out = match self.out {
            Some(out) => out,
            None if self.filters.is_empty() => self.dir.clone(),
            None => self.dir.join("filtered"),
        };
        let options = ReportOptions {
            by: self.by,
            filters: self.filters,
            tolerance: self.tolerance,
            margin: self.margin,
            prefix: self.prefix,
        };
        let report = Report::build(&self.dir, &options)?;
        report.write_files(&out, self.overwrite)?;
        tell(&report, &report.tables[0], usize::MAX, &out)
    }
}

impl MergeArguments {
    pub fn run(self) -> Result<()> {
        let options = RunOptions {
            overwrite: self.overwrite,
            ..RunOptions::default()
        };
        let tally = merge(&self.dirs, &self.out, &options)?;
        warn(&tally.warnings);
        note(format!(
            "merged {} runs: {}",
            tally.runs,
            self.out.join("results.csv").display()
        ));
        publish(&self.out)
    }
}

/// Writes the report of a study into its own folder, and tells of it in one screen.
pub fn publish(dir: &Path) -> Result<()> {
    let report = Report::build(dir, &ReportOptions::default())?;
    report.write(dir)?;
    tell(&report, &report.overview, SCREEN_LINES, dir)
}

/// Prints a report's failures, one table, and the findings that fit into `most_lines`. The first
/// finding is printed in any case, and none in part.
fn tell(report: &Report, table: &Table, most_lines: usize, out: &Path) -> Result<()> {
    warn(&report.declared.warnings);
    let mut text = String::new();
    if let Some((headline, causes)) = report.failures.split_first() {
        text += &paragraph(headline);
        for cause in causes {
            text += &format!("\n{}", paragraph(&format!("- {cause}")));
        }
        text += "\n\n";
    }
    text += &fitted(table);
    for (k, sentence) in report.sentences.iter().enumerate() {
        let longer = format!("{text}\n{}", paragraph(sentence));
        if k > 0 && longer.lines().count() > most_lines {
            text += "\nThe findings go on in the report.";
            break;
        }
        text = longer;
    }
    print(text)?;
    note(format!("report: {}", out.join("report.html").display()));
    Ok(())
}
