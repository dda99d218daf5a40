//! What tables and figures are made from.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::scope::Scope;
use super::table::TableDeclaration;
use crate::base::error::Result;
use crate::report::baseline::Baseline;
use crate::report::comparison::{Comparison, compare};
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
    pub built_in: &'a [TableDeclaration],
}

/// The pairs of one table, whose p-values are corrected together.
pub struct ComparedPairs<'a> {
    scope: Scope,
    /// The last is the one in which the sides differ.
    pub keys: Vec<&'a str>,
    pub pairs: Vec<Comparison<'a>>,
}

/// Some rows, with what several declarations need of them, computed once.
pub struct Material<'a> {
    pub data: &'a ReportData,
    pub conventions: Conventions<'a>,
    findings: OnceCell<Findings<'a>>,
    compared: RefCell<Vec<Rc<ComparedPairs<'a>>>>,
}

impl<'a> Material<'a> {
    pub fn new(data: &'a ReportData, conventions: Conventions<'a>) -> Self {
        Self {
            data,
            conventions,
            findings: OnceCell::new(),
            compared: RefCell::default(),
        }
    }

    pub fn findings(&self) -> &Findings<'a> {
        self.findings
            .get_or_init(|| Findings::of(self.data, self.conventions.margin))
    }

    /// The pairs of `scope`, by these factors.
    pub fn compare(&self, scope: &Scope, mut keys: Vec<&'a str>) -> Result<Rc<ComparedPairs<'a>>> {
        let scope = scope.clone();
        let last = scope.compared(self.data, &keys)?;
        keys.retain(|&key| key != last);
        keys.push(last);
        let is_same = |known: &&Rc<ComparedPairs>| known.keys == keys && known.scope == scope;
        if let Some(known) = self.compared.borrow().iter().find(is_same) {
            return Ok(known.clone());
        }
        let of_findings = Scope {
            against: Some(Baseline::Every),
            ..Scope::default()
        };
        let pairs = if keys == ["method"] && scope == of_findings {
            self.findings().pairs.clone()
        } else {
            let pairs = scope.pairs(&scope.runs(self.data)?, &keys)?;
            compare(&pairs, self.conventions.margin)
        };
        let compared = Rc::new(ComparedPairs { scope, keys, pairs });
        self.compared.borrow_mut().push(compared.clone());
        Ok(compared)
    }
}
