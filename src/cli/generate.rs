//! `inflow generate`

use std::path::PathBuf;

use super::choice;
use super::output::{note, print, warn};
use crate::base::error::Result;
use crate::base::files;
use crate::base::linear_size::LinearSize;
use crate::families::{Family, Generator};
use crate::formats::Format;
use crate::methods::Options;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  inflow generate --family tangent --n 5 --count 10 --format mps --out models

A study with the same seed holds the same problems under the same names.")]
pub struct Arguments {
    /// The family
    #[arg(long, value_parser = choice!(Family))]
    family: Family,
    /// The number of variables
    #[arg(long)]
    n: usize,
    /// The number of rows, such as 12 or 2n [default: 3n]
    #[arg(long)]
    m: Option<LinearSize>,
    /// The condition number of `thin` and `scaled`
    #[arg(long, default_value_t = Generator::DEFAULT_CONDITION)]
    condition: f64,
    /// The number of problems
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    count: u64,
    /// The master seed
    #[arg(long, default_value_t = Options::default().seed)]
    seed: u64,
    /// The file format
    #[arg(long, default_value_t = Format::Lp, value_parser = choice!(Format))]
    format: Format,
    /// The folder for the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace files that hold other problems, instead of refusing
    #[arg(long)]
    overwrite: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let generator = Generator::new(self.family, self.n, self.m.map(|m| m.at(self.n)))?
            .with_condition(self.condition)?;
        let family = self.family;
        if self.m.is_some() && family.fixed_rows(self.n).is_some() {
            warn(&[format!(
                "--m is not used, since n settles the rows of `{family}`"
            )]);
        }
        if self.condition != Generator::DEFAULT_CONDITION && !family.has_condition() {
            warn(&[format!("`{family}` does not use --condition")]);
        }
        files::create_dir(&self.out)?;
        let mut caveat = None;
        for index in 0..self.count {
            let path = self
                .out
                .join(format!("{}.{}", generator.name(index), self.format));
            let problem = generator.generate(self.seed, index).problem;
            caveat = self
                .format
                .save(&problem, &path, self.overwrite)?
                .or(caveat);
            print(path.display())?;
        }
        if let Some(caveat) = caveat {
            note(format!("note: {caveat}"));
        }
        Ok(())
    }
}
