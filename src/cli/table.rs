//! `inflow table`

use std::path::PathBuf;

use super::choice;
use super::output::{fitted, note, paragraph, print};
use crate::base::error::Result;
use crate::base::names::named_enum;
use crate::report::declared::{
    Bold, Formula, Omission, Scope, TableDeclaration, TimeUnit, checked_digits, checked_label,
    one_table,
};
use crate::report::{Baseline, Filter};

named_enum! {
    /// How a table is written.
    pub enum TableFormat as "table format" {
        /// For the terminal.
        Text = "text",
        /// At full precision.
        Csv = "csv",
        /// Markdown.
        Markdown = "md",
        /// A float for booktabs.
        Latex = "tex",
    }
}

#[derive(clap::Args)]
#[command(after_help = "\
Statistics: median, mean, geomean, sd, mean_sd, min, max, quantile(M, 0.9), share(M <= 0.01), and with 95% \
intervals median_ci, mean_ci, share_ci. Counts: runs, problems, unsolved.
With --against: difference, median_ratio and mean_ratio, each also with _ci; wins, ties, losses.
Measures: any column of numbers, and gap, time, targets, left_region, best_move.

Examples:
  inflow table results/quick --rows n --columns method --cell 'mean_sd(x_error)'
  inflow table results/quick --rows family --columns method --against method=qcia --cell 'difference(gap)'")]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// The columns of results.csv whose values go down the table
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    rows: Vec<String>,
    /// Those whose values go across it
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    columns: Vec<String>,
    /// A statistic of a measure; may be repeated
    #[arg(long = "cell", value_name = "FORMULA", default_value = "median(gap)")]
    cells: Vec<Formula>,
    /// Keep only rows that meet this, such as family=packing,thin or 'n<=5'; may be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    filters: Vec<Filter>,
    /// Pair each line with this, such as method=qcia; or with the first or previous value of the last column
    #[arg(long, value_name = "BASELINE")]
    against: Option<Baseline>,
    /// Leave out the runs that failed or could not start, or the problems with no verified optimum
    #[arg(long, value_name = "RUNS", value_delimiter = ',', value_parser = choice!(Omission))]
    leave_out: Vec<Omission>,
    /// How to write it. The notes of a CSV table go to standard error
    #[arg(long, default_value = "text", value_parser = choice!(TableFormat))]
    format: TableFormat,
    /// Which of the methods' values to set in bold
    #[arg(long, value_name = "WHICH", value_parser = choice!(Bold))]
    bold: Option<Bold>,
    /// The number of significant digits [default: 3]
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// The unit of times
    #[arg(long, default_value = "s", value_parser = choice!(TimeUnit))]
    unit: TimeUnit,
    /// The caption
    #[arg(long, value_name = "TEXT")]
    caption: Option<String>,
    /// The label in LaTeX [default: tab:table]
    #[arg(long, value_name = "TEXT", value_parser = checked_label)]
    label: Option<String>,
}

impl Arguments {
    pub fn run(mut self) -> Result<()> {
        for cell in &mut self.cells {
            cell.set_unit(self.unit);
        }
        let declared = TableDeclaration {
            name: "table".into(),
            caption: self.caption,
            label: self.label,
            scope: Scope {
                filters: self.filters,
                using: None,
                omissions: self.leave_out,
                against: self.against,
            },
            rows: self.rows,
            columns: self.columns,
            cells: self.cells,
            digits: self.digits.map(checked_digits).transpose()?,
            bold: self.bold,
            ..TableDeclaration::default()
        };
        let mut table = one_table(&self.dir, &declared)?;
        match self.format {
            TableFormat::Text => print(fitted(&table)),
            TableFormat::Markdown => print(table.markdown()),
            TableFormat::Latex => print(table.latex()),
            TableFormat::Csv => {
                let notes = std::mem::take(&mut table.notes);
                note(paragraph(&notes.join(" ")));
                print(table.csv())
            }
        }
    }
}
