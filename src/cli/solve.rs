//! `inflow solve`

use std::path::PathBuf;
use std::process::ExitCode;

use super::choice;
use super::output::warn;
use super::show::{ShowArguments, exit_status};
use crate::base::error::{Error, Result};
use crate::base::names::spells;
use crate::base::size::Memory;

use super::progress::Progress;
use super::settings::{ListedChoices, SettingFlags};
use crate::formats::{Model, SET_SENSE};
use crate::methods::{Builtin, Options, Source};
use crate::problem::Sense;
use crate::runs::solve_observed;
use crate::study::{default_study, find_method, standard_names};

const EXAMPLES: &str = "\
Examples:
  inflow solve model.mps.gz --method simplex
  inflow solve model.lp --levels 101 --design fedorov --step ratio --json
  inflow solve model.lp --candidates grid.csv --design start.csv --trace --plot search.svg
  inflow solve model.lp --study study.toml --method my-rule --param share=0.5 --trace

The method `refined` is inflow's own extension, not the paper's. The method `exchange` is a reading \
of the abstract of Iwundu and Ndiyo (2015), whose steps were not available. The method `variant` \
takes --add, --drop, --direction and --model.

The methods `glpsol`, `clp` and `highspy` are not part of inflow, and must be installed.";

fn after_help() -> String {
    if cfg!(feature = "highs") {
        return EXAMPLES.into();
    }
    format!(
        "{EXAMPLES} This build lacks the cargo feature `highs`, so `highs` needs the program of that name, or else highspy."
    )
}

#[derive(clap::Args)]
#[command(after_help = after_help())]
pub struct Arguments {
    /// A CPLEX LP or MPS file, which may be gzipped
    file: PathBuf,
    /// The method, which may also be a command that the study declares
    #[arg(long, default_value = Builtin::Mqcia.name(), value_parser = ListedChoices(standard_names()))]
    method: String,
    /// The study that declares the command; its settings are not read [default: as for `run`]
    #[arg(long, value_name = "STUDY.toml")]
    study: Option<PathBuf>,
    /// A value for one of the command's `params`, in place of the first that the study lists
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = name_and_value)]
    parameters: Vec<(String, String)>,
    /// Optimise in this sense, whatever the file says
    #[arg(long, value_parser = choice!(Sense))]
    sense: Option<Sense>,
    #[command(flatten)]
    settings: SettingFlags,
    /// The seed of the design, the walk and the method
    #[arg(long, default_value_t = Options::default().seed)]
    seed: u64,
    /// The time allowed, set-up included
    #[arg(long, value_name = "SECONDS", default_value_t = Options::default().time_limit.as_secs_f64())]
    time_limit: f64,
    /// The time allowed for finding and proving the reference
    #[arg(long, value_name = "SECONDS", default_value_t = Options::default().reference_time_limit.as_secs_f64())]
    reference_time_limit: f64,
    /// The memory allowed for the candidates
    #[arg(long, value_name = "SIZE", default_value_t = Memory::default())]
    memory: Memory,
    /// Print the moves, as the paper's Table 1 does
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    display: ShowArguments,
}

fn name_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as in share=0.5")?;
    Ok((name.trim().into(), value.trim().into()))
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode> {
        self.display.check()?;
        let mut study = self.study;
        if standard_names()
            .iter()
            .all(|name| !spells(&self.method, name))
        {
            study = study.or_else(default_study);
        }
        let method = find_method(&self.method, study.as_deref())?;
        let mut options = Options {
            seed: self.seed,
            time_limit: Options::seconds("time_limit", self.time_limit)?,
            reference_time_limit: Options::seconds(
                "reference_time_limit",
                self.reference_time_limit,
            )?,
            memory: self.memory,
            trace: self.trace || self.display.wants_trace(),
            trace_variances: self.display.wants_variances(),
            ..self.settings.options()?
        };
        if options.design == Source::All {
            return Err(Error::input(
                "--design: `all` is many runs, so it needs a study; see `inflow run`",
            ));
        }
        for (name, value) in &self.parameters {
            options.set_parameter(name, value);
        }
        let model = Model::read(&self.file)?.with_sense(self.sense);
        let with_flag = |warning: &String| warning.replace(SET_SENSE, "pass `--sense max`");
        warn(&model.warnings.iter().map(with_flag).collect::<Vec<_>>());

        let name = self.file.display().to_string();
        let (solution, _) = Progress::during(|progress| {
            solve_observed(&model.problem, &*method, &options, &|stage| {
                progress.reference(&name, stage)
            })
        });
        let solution = solution?;
        warn(
            &self
                .settings
                .unused(method.uses(), &options, solution.candidate_kind),
        );
        self.display
            .show(&name, &model, method.name(), &solution, self.trace)?;
        Ok(exit_status(&solution))
    }
}
