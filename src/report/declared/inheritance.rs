//! `like`: a declaration that takes the keys which it lacks from a built-in one.

use super::keys::required;
use crate::base::error::Result;
use crate::base::names::unknown;
use crate::study::document::StudyTable;

/// The keys that hold words, each with those that the words are about. They would be false of a
/// declaration that changes one of these.
const WORDS: [(&str, &[&str]); 6] = [
    (
        "caption",
        &[
            "rows", "columns", "cells", "x", "y", "along", "against", "unit",
        ],
    ),
    ("note", &["cells", "x", "y", "along", "against"]),
    ("headings", &["cells"]),
    ("csv_names", &["cells", "x", "y", "unit"]),
    ("x_label", &["x", "unit"]),
    ("y_label", &["y", "unit"]),
];

/// The built-in declarations of tables, or those of figures, by name.
pub struct Library<'a> {
    what: &'static str,
    pub sections: Vec<(String, StudyTable<'a>)>,
}

impl<'a> Library<'a> {
    /// Each of `sections` may be like an earlier one.
    pub fn new(what: &'static str, sections: Vec<StudyTable<'a>>) -> Result<Self> {
        let mut library = Self {
            what,
            sections: Vec::new(),
        };
        for mut section in sections {
            library.complete(&mut section)?;
            library
                .sections
                .push((required(&mut section, "name")?, section));
        }
        Ok(library)
    }

    pub fn complete(&self, section: &mut StudyTable<'a>) -> Result<()> {
        let Some(like) = section.one::<String>("like")? else {
            return Ok(());
        };
        if section.has("kind") {
            return Err(section.error("kind", "`like` gives the kind, so `kind` cannot be set"));
        }
        let Some((_, model)) = self.sections.iter().find(|(name, _)| *name == like) else {
            let names = self.sections.iter().map(|(name, _)| name.as_str());
            return Err(section.error("like", unknown(self.what, &like, names)));
        };
        let mut outdated = WORDS.to_vec();
        outdated.retain(|(_, subjects)| subjects.iter().any(|key| section.has(key)));
        section.inherit(model, |key| outdated.iter().all(|&(words, _)| words != key));
        Ok(())
    }
}
