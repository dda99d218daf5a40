//! What tables and figures are made from.

use std::cell::OnceCell;

use crate::report::data::ReportData;
use crate::report::findings::Findings;
use crate::report::names::PrintedNames;

/// What holds for a whole report, whichever of its rows a declaration takes.
#[derive(Clone, Copy)]
pub struct Conventions<'a> {
    pub names: &'a PrintedNames,
    /// The difference in mean gap within which two sides are equivalent.
    pub margin: f64,
    /// The gap at which a problem counts as solved.
    pub tolerance: f64,
}

/// Some rows, with what several declarations need of them, computed once.
pub struct Material<'a> {
    pub data: &'a ReportData,
    pub conventions: Conventions<'a>,
    findings: OnceCell<Findings<'a>>,
}

impl<'a> Material<'a> {
    pub fn new(data: &'a ReportData, conventions: Conventions<'a>) -> Self {
        Self {
            data,
            conventions,
            findings: OnceCell::new(),
        }
    }

    pub fn findings(&self) -> &Findings<'a> {
        self.findings
            .get_or_init(|| Findings::of(self.data, self.conventions.margin))
    }
}
