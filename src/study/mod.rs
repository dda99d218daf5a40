//! Study file → plan → runs → scored rows on disk.

mod backfill;
mod changes;
mod command_rows;
mod commands;
mod configuration;
mod contents;
mod default_study;
pub mod document;
mod execute;
mod failures;
mod find_method;
mod fingerprint;
mod folder;
mod foresight;
mod index;
mod inputs;
mod journal;
pub mod manifest;
mod merge;
mod methods;
mod options;
mod outline;
mod plan;
mod problems;
mod replay;
mod stored_rows;

mod shard;
mod shorthand;
pub mod spec;
mod stored;
mod sweep;
mod timing;
mod unused;
mod workload;

pub use default_study::{DEFAULT_STUDY, default_study};
pub use find_method::find_method;
pub use merge::merge;
pub use methods::standard_names;
pub use options::{RunOptions, StudyProgress, Tally};
pub use outline::Outline;
pub use replay::{Replay, StoredRuns, replay, replay_tracing};
pub use shard::Shard;
pub use stored_rows::StoredRows;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::files;

use crate::formats::text;
use crate::methods::Method;
use contents::FolderContents;
use folder::Folder;
use inputs::Inputs;
use manifest::Manifest;
use plan::Plan;
use spec::StudyFile;

/// Problems, methods and the settings to sweep, as a study file describes them.
///
/// ```
/// use inflow_bench::{RunOptions, Study};
///
/// let study = Study::from_toml(
///     r#"[[problems]]
///        family = "packing"
///        n = [2, 3]
///        count = 10
///
///        [sweep]
///        method = ["mqcia", "simplex"]
///        levels = [5, 11]"#,
/// );
/// let folder = tempfile::tempdir().unwrap();
/// let tally = study.run(folder.path(), &RunOptions::default())?;
/// assert_eq!(tally.runs, 20 * (2 + 1));
/// # Ok::<(), inflow_bench::Error>(())
/// ```
#[derive(Clone)]
pub struct Study {
    pub(crate) file: StudyFile,
}

impl Study {
    /// Loads a study file. Its content is checked when it is run or tallied.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = text::decode(path, &text::read_bytes(path)?)?;
        Ok(Self {
            file: StudyFile::new(path.into(), text),
        })
    }

    /// A study from the text of a study file, with paths relative to the working directory.
    pub fn from_toml(text: impl Into<String>) -> Self {
        Self {
            file: StudyFile::new("study".into(), text.into()),
        }
    }

    /// The built-in quick study.
    pub fn quick() -> Self {
        Self::from_toml(include_str!("../../datasets/studies/quick.toml"))
    }

    /// Adds a method of your own to the sweep.
    pub fn with_method(mut self, method: impl Method + 'static) -> Self {
        self.file.custom.push(Arc::new(method));
        self
    }

    /// Runs whatever the folder `out` still lacks. After any interruption, the same call carries on.
    pub fn run(&self, out: impl AsRef<Path>, options: &RunOptions) -> Result<Tally> {
        self.run_observed(out.as_ref(), options, &|_| {})
    }

    /// Checks the study against the folder `out` and counts its runs, without writing anything.
    pub fn tally(&self, out: impl AsRef<Path>, options: &RunOptions) -> Result<Tally> {
        Ok(FolderContents::of(out.as_ref(), &self.plan()?, options)?.tally)
    }

    /// As [`Study::tally`], with warnings of the runs that could not start.
    pub(crate) fn foresee(&self, out: &Path, options: &RunOptions) -> Result<Tally> {
        let plan = self.plan()?;
        let mut tally = FolderContents::of(out, &plan, options)?.tally;
        tally.warnings.extend(foresight::warnings(&plan));
        Ok(tally)
    }

    /// As [`Study::run`], telling `progress` of each run.
    pub(crate) fn run_observed(
        &self,
        out: &Path,
        options: &RunOptions,
        progress: &(dyn Fn(StudyProgress) + Sync),
    ) -> Result<Tally> {
        let plan = self.plan()?;
        let (folder, mut tally) = Folder::open(out, &plan, options, &[])?;
        let (_, _lock) = folder.fill(&plan, |journal| {
            execute::run(&plan, journal, options, &mut tally, progress)
        })?;
        if tally.rounds_due > 0 {
            let tell = |done, runs| progress(StudyProgress::Timing { done, runs });
            tally
                .warnings
                .extend(timing::make_rounds(out, &plan, &tell)?);
        }
        Ok(tally)
    }

    /// As [`Study::tally`], for each of `count` shards in the folder that `dir_of` gives it, with
    /// whether that folder is ready to be merged.
    pub(crate) fn tally_shards(
        &self,
        count: u32,
        options: &RunOptions,
        dir_of: impl Fn(u32) -> PathBuf,
    ) -> Result<Vec<(Tally, bool)>> {
        let plan = self.plan()?;
        let tally = |index: u32| {
            let options = RunOptions {
                shard: Some(Shard::new(index, count)?),
                ..options.clone()
            };
            let FolderContents {
                tally, manifest, ..
            } = FolderContents::of(&dir_of(index), &plan, &options)?;
            let is_current = |manifest: Manifest| {
                Some(manifest.shard) == options.shard
                    && changes::differences(&manifest, &plan.resolved, plan.inputs.hashes())
                        .is_empty()
            };
            let is_ready = tally.is_complete() && manifest.is_some_and(is_current);
            Ok((tally, is_ready))
        };
        (0..count).map(tally).collect()
    }

    pub(crate) fn outline(&self) -> Result<Outline> {
        Ok(Outline::of(&self.plan()?))
    }

    fn plan(&self) -> Result<Plan> {
        self.file
            .plan(Inputs::beside(files::folder_of(&self.file.origin)))
    }
}
