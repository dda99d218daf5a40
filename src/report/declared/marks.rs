//! The points of a chart: formulas against a factor, against the moves, or against one another.

use rayon::prelude::*;

use super::figure::{FigureDeclaration, MOVES};
use super::formula::Formula;
use super::lines::Lines;
use super::scope::factor_names;
use crate::base::error::Result;
use crate::formats::shortest;
use crate::methods::milestones::milestone_after;
use crate::report::data::ReportData;
use crate::report::factor::heading;
use crate::report::group::RunGroup;
use crate::report::table::Summary;

/// What an axis measures.
pub enum Quantity<'a> {
    Factor(&'a str),
    Moves,
    Formula(Formula),
    /// A time as a multiple of the best.
    Multiple,
    /// The share of the runs or problems up to each x.
    Cumulative,
}

pub struct Axis<'a> {
    /// Its name in CSV.
    pub key: String,
    pub label: String,
    pub quantity: Quantity<'a>,
}

impl<'a> Axis<'a> {
    pub fn new(key: &str, label: &str, quantity: Quantity<'a>) -> Self {
        Self {
            key: key.into(),
            label: label.into(),
            quantity,
        }
    }

    fn of_formula(formula: &Formula) -> Self {
        let label = match formula.unit() {
            Some(unit) => &format!("{}, {}", formula.heading, unit.symbol()),
            None => &formula.heading,
        };
        Self::new(&formula.key, label, Quantity::Formula(formula.clone()))
    }
}

pub struct Mark<'a> {
    /// The values of the panels' factors, of the series', and of any along which a scatter runs.
    pub labels: Vec<&'a str>,
    pub x: String,
    pub y: Summary,
}

/// All that a chart shows.
pub struct Marks<'a> {
    /// The factors of the labels.
    pub keys: Vec<&'a str>,
    pub axes: [Axis<'a>; 2],
    /// In the order of their labels.
    pub all: Vec<Mark<'a>>,
    pub title: String,
    pub notes: Vec<String>,
    /// What the picture itself must say.
    pub footnotes: Vec<String>,
}

pub fn against_factor<'a>(
    figure: &FigureDeclaration,
    data: &'a ReportData,
    y: &Formula,
) -> Result<Marks<'a>> {
    let mut keys = factor_names(data, figure.factors())?;
    let lines = Lines::of(&figure.scope, &figure.scope.runs(data)?, &keys)?;
    let mark = |place: usize| {
        let mut labels = lines.groups[place].labels();
        let x = labels.pop().unwrap_or_default().into();
        let y = lines.evaluate(place, std::slice::from_ref(y))[0];
        Mark { labels, x, y }
    };
    let all = (0..lines.groups.len()).into_par_iter().map(mark).collect();
    let x = keys.pop().unwrap_or_default();
    let axes = [
        Axis::new(x, heading(x), Quantity::Factor(x)),
        Axis::of_formula(y),
    ];
    Ok(finish(figure, &lines, keys, axes, all))
}

pub fn against_moves<'a>(
    figure: &FigureDeclaration,
    data: &'a ReportData,
    y: &Formula,
) -> Result<Marks<'a>> {
    let keys = factor_names(data, figure.factors())?;
    let runs = with_moves(&figure.scope.runs(data)?);
    let lines = Lines::of(&figure.scope, &runs, &keys)?;
    let milestones = milestones(last_move(&runs));
    let of_line = |place: usize| {
        let mut marks = Vec::new();
        for &moves in &milestones {
            let mut formula = y.clone();
            formula.measure = formula.measure.and_then(|measure| measure.after(moves));
            marks.push(Mark {
                labels: lines.groups[place].labels(),
                x: moves.to_string(),
                y: lines.evaluate(place, &[formula])[0],
            });
        }
        marks
    };
    let places = (0..lines.groups.len()).into_par_iter();
    let all = places.flat_map(of_line).collect();
    let axes = [
        Axis::new(MOVES, MOVES, Quantity::Moves),
        Axis::of_formula(y),
    ];
    Ok(finish(figure, &lines, keys, axes, all))
}

pub fn scatter<'a>(
    figure: &FigureDeclaration,
    data: &'a ReportData,
    formulas: [&Formula; 2],
) -> Result<Marks<'a>> {
    let keys = factor_names(data, figure.factors())?;
    let lines = Lines::of(&figure.scope, &figure.scope.runs(data)?, &keys)?;
    let mark = |place: usize| {
        let values = lines.evaluate(place, &formulas.map(Formula::clone));
        let x = values[0].estimate.map(|x| shortest(x.value));
        Mark {
            labels: lines.groups[place].labels(),
            x: x.unwrap_or_default(),
            y: Summary {
                left_out: values[0].left_out.max(values[1].left_out),
                ..values[1]
            },
        }
    };
    let all = (0..lines.groups.len()).into_par_iter().map(mark).collect();
    let along = keys[keys.len() - 1];
    let order = RunGroup::all(data).values(along).join(", ");
    let mut marks = finish(figure, &lines, keys, formulas.map(Axis::of_formula), all);
    marks
        .footnotes
        .push(format!("Lines run through {} = {order}.", heading(along)));
    Ok(marks)
}

/// Adds the words, and drops the marks that have no place.
fn finish<'a>(
    figure: &FigureDeclaration,
    lines: &Lines,
    keys: Vec<&'a str>,
    axes: [Axis<'a>; 2],
    mut all: Vec<Mark<'a>>,
) -> Marks<'a> {
    let mut partial = Vec::new();
    for mark in all.iter().filter(|mark| mark.y.left_out > 0) {
        let mut place = mark.labels.join(", ");
        if !matches!(axes[0].quantity, Quantity::Formula(_)) {
            place += &format!(" at {}", mark.x);
        }
        partial.push((place, mark.y.left_out));
    }
    all.retain(|mark| mark.y.estimate.is_some() && !mark.x.is_empty());
    let formulas: Vec<Formula> = figure.formulas().into_iter().cloned().collect();
    Marks {
        title: format!("The {} against {}", axes[1].label, axes[0].label),
        footnotes: Vec::from_iter(lines.baseline.clone()),
        notes: lines.notes(figure.note.as_ref(), &formulas, &partial),
        keys,
        axes,
        all,
    }
}

/// The last move at which one of `runs` improved; 0 if none has moves.
fn last_move(runs: &RunGroup) -> u64 {
    let histories = runs
        .runs()
        .map_while(|run| runs.data.details.history(run.row));
    let last = histories.filter_map(|history| history.gaps.last());
    last.map(|&(moves, _)| moves).max().unwrap_or(0)
}

/// The methods that have moves.
fn with_moves<'a>(runs: &RunGroup<'a>) -> RunGroup<'a> {
    let mut methods = runs.split(&["method"]);
    methods.retain(|method| last_move(method) > 0);
    let names: Vec<&str> = methods.iter().map(|each| each.label("method")).collect();
    runs.having("method", |name| names.contains(&name))
}

/// The milestones before `last`, and then that move.
fn milestones(last: u64) -> Vec<u64> {
    let (mut all, mut moves) = (Vec::new(), 0);
    while moves < last {
        moves = milestone_after(moves);
        all.push(moves.min(last));
    }
    all
}
