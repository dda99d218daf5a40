//! Writing a report's files without replacing any that inflow did not write.
//!
//! A ledger beside the page holds a hash of each file as it was written. Reports from before there
//! was a ledger are known by their look.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::base::error::{Error, Result};
use crate::base::files;

pub const PAGE: &str = "report.html";
pub const NUMBERS: &str = "numbers.tex";

const LEDGER: &str = ".report-files";

/// What only the pages that come with a ledger hold.
const GENERATOR: &str = r#"<meta name="generator" content="inflow">"#;

/// What every page, LaTeX table, SVG figure and PNG figure of inflow holds.
const PAGE_MARK: &str = r#"<link rel="icon" href="data:,"><title>inflow report</title>"#;
const TABLE_MARK: &str = r"\footnotesize\setlength{\tabcolsep}{4pt}\smallskip";
const FIGURE_MARK: &str = r#"font-family="DejaVu Sans, Verdana, sans-serif" role="img">"#;
const PNG_MARK: &[u8] = b"tEXtSoftware\0inflow";

pub struct ReportFile {
    /// From the report's folder, with `/` between its parts.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// A folder that a report is to be written into.
pub struct ReportFolder<'a> {
    dir: &'a Path,
    /// Names with hashes. A name has two while its file is being replaced.
    ledger: BTreeSet<(String, u64)>,
}

impl<'a> ReportFolder<'a> {
    pub fn open(dir: &'a Path) -> Self {
        let text = |name: &str| fs::read_to_string(dir.join(name)).unwrap_or_default();
        let page = text(PAGE);
        let mut ledger = BTreeSet::new();
        // A release that keeps no ledger may have written here since.
        if page.contains(GENERATOR) || !page.contains(PAGE_MARK) {
            ledger.extend(text(LEDGER).lines().filter_map(parse_entry));
        }
        Self { dir, ledger }
    }

    /// Refuses to let `new` take the place of a file that is not as inflow wrote it.
    pub fn check(&self, name: &str, new: &[u8]) -> Result<()> {
        let path = self.dir.join(name);
        let present = match fs::read(&path) {
            Ok(bytes) => bytes,
            Err(cause) if cause.kind() == ErrorKind::PermissionDenied && path.is_file() => {
                return Err(Error::writing(&path, cause));
            }
            // Nothing is there to lose, and the write will name any other fault.
            Err(_) => return Ok(()),
        };
        let is_listed = self.ledger.iter().any(|(listed, _)| listed == name);
        let is_own = if is_listed {
            self.ledger.contains(&(name.into(), hash(&present)))
        } else {
            self.looks_own(name, &present)
        };
        // A write that was cut short leaves the start of the file.
        if is_own || new.starts_with(&present) {
            return Ok(());
        }
        let cause = if is_listed {
            "this file has been edited since inflow wrote it"
        } else {
            "inflow did not write this file"
        };
        let advice =
            "move it away, choose another folder, or replace it with `inflow report --overwrite`";
        Err(Error::in_file(&path, format!("{cause}; {advice}")))
    }

    /// A table is known by its LaTeX, and a figure by its SVG. A PNG must bear a mark of its own,
    /// since users have made theirs from the SVG.
    fn looks_own(&self, name: &str, bytes: &[u8]) -> bool {
        if name.ends_with(".png") {
            return bytes.windows(PNG_MARK.len()).any(|part| part == PNG_MARK);
        }
        let (extension, mark) = match name.split_once('/') {
            Some(("tables", _)) => ("tex", TABLE_MARK),
            Some(_) => ("svg", FIGURE_MARK),
            None => ("html", PAGE_MARK),
        };
        let marked = self.dir.join(name).with_extension(extension);
        fs::read_to_string(marked).is_ok_and(|text| text.contains(mark))
    }

    /// Writes all of `new`, or none if one is refused.
    pub fn write(mut self, new: &[ReportFile], overwrite: bool) -> Result<()> {
        if !overwrite {
            for file in new {
                self.check(&file.name, &file.bytes)?;
            }
        }
        for folder in ["tables", "figures"] {
            files::create_dir(&self.dir.join(folder))?;
        }
        // Until all are written, each file may be the old one or the new one.
        let entry = |file: &ReportFile| (file.name.clone(), hash(&file.bytes));
        let mut last = self.ledger.clone();
        last.retain(|(name, _)| new.iter().all(|file| file.name != *name));
        last.extend(new.iter().map(entry));
        for file in new {
            if let Ok(present) = fs::read(self.dir.join(&file.name)) {
                self.ledger.insert((file.name.clone(), hash(&present)));
            }
            self.ledger.insert(entry(file));
        }
        self.save_ledger()?;
        for file in new {
            files::write(&self.dir.join(&file.name), &file.bytes)?;
        }
        self.ledger = last;
        self.remove_stale(new)?;
        self.save_ledger()
    }

    /// Removes the unedited files of earlier reports, so that no paper goes on quoting them. Those
    /// that `--by` made stay, since each grouping is asked for by a command of its own.
    fn remove_stale(&mut self, new: &[ReportFile]) -> Result<()> {
        for entry in self.ledger.clone() {
            let (name, written) = &entry;
            let is_stale = is_removable(name) && new.iter().all(|file| file.name != *name);
            let path = self.dir.join(name);
            if is_stale && fs::read(&path).is_ok_and(|bytes| hash(&bytes) == *written) {
                fs::remove_file(&path).map_err(|cause| Error::writing(&path, cause))?;
                self.ledger.remove(&entry);
            }
        }
        Ok(())
    }

    fn save_ledger(&self) -> Result<()> {
        let line = |(name, hash): &(String, u64)| format!("{hash:016x} {name}\n");
        let text: String = self.ledger.iter().map(line).collect();
        files::write(&self.dir.join(LEDGER), text)
    }
}

/// The ledger is only a file, so it must not lead outside the report.
fn is_removable(name: &str) -> bool {
    match name.split_once('/') {
        Some((_, file)) if file.contains(['/', '\\']) => false,
        Some(("tables", file)) => !file.starts_with("by-"),
        Some((folder, _)) => folder == "figures",
        None => name == NUMBERS,
    }
}

fn parse_entry(line: &str) -> Option<(String, u64)> {
    let (hash, name) = line.split_once(' ')?;
    Some((name.into(), u64::from_str_radix(hash, 16).ok()?))
}

/// Blind to carriage returns, which git may add on Windows.
fn hash(bytes: &[u8]) -> u64 {
    let kept: Vec<u8> = bytes.iter().copied().filter(|&b| b != b'\r').collect();
    xxh3_64(&kept)
}
