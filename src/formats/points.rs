//! Point files: one point a row, as spreadsheets and people write them.

use std::path::{Path, PathBuf};

use super::cells::Splitter;
use super::{Fault, text};
use crate::base::error::{Error, Result};
use crate::problem::Problem;

/// A list of points, to serve as candidates or as an initial design.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    source: PathBuf,
    header: Option<Vec<String>>,
    width: usize,
    values: Vec<f64>,
    /// The line on which each point stands.
    lines: Vec<usize>,
}

impl Points {
    /// Reads a CSV file with an optional header of variable names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::decode(path, &text::read_bytes(path)?)
    }

    /// Points whose coordinates are in the order of the problem's variables.
    pub fn new(points: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Self> {
        let mut all = Self::empty(Path::new("given"));
        for (index, point) in points.into_iter().enumerate() {
            all.push(index + 1, point.as_ref()).map_err(|fault| fault.in_file(&all.source))?;
        }
        Ok(all)
    }

    pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Self> {
        Self::empty(path).parse(&text::decode(path, bytes)?).map_err(|fault| fault.in_file(path))
    }

    /// The file's name, as the user gave it.
    pub(crate) fn name(&self) -> String {
        self.source.display().to_string()
    }

    /// The points in the order of the problem's variables, one after another. All are feasible.
    pub(crate) fn bind(&self, problem: &Problem) -> Result<Vec<f64>> {
        if self.lines.is_empty() {
            return Ok(Vec::new());
        }
        let columns = self.columns(problem).map_err(|cause| Error::in_file(&self.source, cause))?;
        let mut bound = Vec::with_capacity(self.values.len());
        for (row, &line) in self.values.chunks_exact(self.width).zip(&self.lines) {
            let point: Vec<f64> = columns.iter().map(|&column| row[column]).collect();
            if !problem.is_feasible(&point) {
                let cause = format!(
                    "the point {point:?} is infeasible: it breaks {}",
                    broken(problem, &point)
                );
                return Err(Fault::new(line, cause).in_file(&self.source));
            }
            bound.extend(point);
        }
        Ok(bound)
    }

    /// A notice if the header is of no use for `problem`, so that the columns go by position.
    pub(crate) fn notice(&self, problem: &Problem) -> Option<String> {
        let header = self.header.as_ref()?;
        let unknown =
            problem.variables().iter().all(|variable| self.column(&variable.name).is_none());
        unknown.then(|| {
            let names = header.join(", ");
            format!("{}: no variable is named in the header ({names}), so the columns are taken in order", self.name())
        })
    }

    fn column(&self, name: &str) -> Option<usize> {
        let header = self.header.as_ref()?;
        let exact = header.iter().position(|title| title == name);
        exact
            .or_else(|| header.iter().position(|title| title.to_lowercase() == name.to_lowercase()))
    }

    fn columns(&self, problem: &Problem) -> Result<Vec<usize>, String> {
        let named: Vec<Option<usize>> =
            problem.variables().iter().map(|v| self.column(&v.name)).collect();
        if named.iter().all(Option::is_none) {
            if self.width != problem.n() {
                return Err(format!(
                    "the points have {} values each, but the problem has {} variables",
                    self.width,
                    problem.n()
                ));
            }
            return Ok((0..self.width).collect());
        }
        let column = |(j, variable): (usize, &crate::problem::Variable)| {
            let own = named[j].filter(|_| !named[..j].contains(&named[j]));
            own.ok_or_else(|| {
                format!("the header has no column for the variable `{}`", variable.name)
            })
        };
        problem.variables().iter().enumerate().map(column).collect()
    }

    fn empty(source: &Path) -> Self {
        Self {
            source: source.into(),
            header: None,
            width: 0,
            values: Vec::new(),
            lines: Vec::new(),
        }
    }

    fn push(&mut self, line: usize, point: &[f64]) -> Result<(), Fault> {
        if self.lines.is_empty() {
            self.width = point.len();
        }
        if point.is_empty() || point.len() != self.width {
            return Err(Fault::new(
                line,
                format!("{} values, where the first point has {}", point.len(), self.width),
            ));
        }
        if let Some(value) = point.iter().find(|value| !value.is_finite()) {
            return Err(Fault::new(line, format!("a value is {value}")));
        }
        self.values.extend(point);
        self.lines.push(line);
        Ok(())
    }

    fn parse(mut self, text: &str) -> Result<Self, Fault> {
        let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
        let lines = text.lines().zip(1..).filter(|(line, _)| !is_blank(line));
        let is_comment = |line: &str| line.trim_start().starts_with('#');
        let last = text.lines().rfind(|line| !is_blank(line) && !is_comment(line));
        let mut splitter = Splitter::like(last.unwrap_or_default());
        let mut preamble = Vec::new();
        for (line, number) in lines {
            // NumPy writes its header as a comment.
            let mut cells = splitter.split(line.trim_start_matches(['#', ' ']));
            let numbers = cells.iter().filter(|cell| splitter.number(cell).is_ok()).count();
            if self.lines.is_empty() && (numbers == 0 || is_comment(line)) {
                preamble.push((number, cells, is_comment(line)));
            } else if !is_comment(line) {
                if self.lines.is_empty() && numbers < cells.len() && splitter.is_title(&cells, last)
                {
                    continue;
                }
                let point: Result<Vec<f64>, String> =
                    cells.drain(..).map(|cell| splitter.number(&cell)).collect();
                self.push(number, &point.map_err(|cause| Fault::new(number, cause))?)?;
            }
        }
        if let Some((line, cells, commented)) = preamble.pop() {
            self.set_header(line, cells, commented)?;
        }
        Ok(self)
    }

    /// Takes the last line above the points as their header, unless it is a title or a remark.
    fn set_header(
        &mut self,
        line: usize,
        cells: Vec<String>,
        commented: bool,
    ) -> Result<(), Fault> {
        if !commented && cells.iter().any(|cell| cell.parse::<f64>().is_ok()) {
            return Err(Fault::new(
                line,
                format!("`{}` is not a point of finite numbers", cells.join(", ")),
            ));
        }
        if cells.len() != self.width {
            if cells.len() == 1 || commented || self.lines.is_empty() {
                return Ok(());
            }
            return Err(Fault::new(
                line,
                format!(
                    "the header has {} names, but the points have {} values",
                    cells.len(),
                    self.width
                ),
            ));
        }
        if let Some(k) = (0..cells.len()).find(|&k| cells[..k].contains(&cells[k])) {
            return Err(Fault::new(line, format!("the header names `{}` twice", cells[k])));
        }
        self.header = Some(cells);
        Ok(())
    }
}

fn broken(problem: &Problem, point: &[f64]) -> String {
    let rows =
        problem.rows().iter().map(|row| (row.violation(point), format!("row `{}`", row.name)));
    let bounds = problem.variables().iter().zip(point);
    let bounds = bounds.map(|(v, &x)| (v.violation(x), format!("the bounds of `{}`", v.name)));
    rows.chain(bounds).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, what)| what).unwrap_or_default()
}
