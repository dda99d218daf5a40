//! The points of a chart that rises in steps: an empirical distribution, or a performance profile.

use std::collections::HashMap;

use super::evaluator::exactly;
use super::figure::FigureDeclaration;
use super::formula::Formula;
use super::lines::Lines;
use super::marks::{Axis, Mark, Marks, Quantity};
use super::scope::factor_names;
use crate::base::error::Result;
use crate::formats::shortest;
use crate::report::data::ReportData;
use crate::report::group::RunGroup;
use crate::report::outcome::RunOutcome;
use crate::report::stats::{Sample, median_of};
use crate::report::table::Summary;
use crate::report::timing;

/// The most steps in which a distribution is drawn: finer than print can show.
const STEPS: usize = 250;

/// Of the measure of `formula`.
pub fn distribution<'a>(
    figure: &FigureDeclaration,
    data: &'a ReportData,
    formula: &Formula,
) -> Result<Marks<'a>> {
    let keys = factor_names(data, figure.factors())?;
    let lines = Lines::of(&figure.scope, &figure.scope.runs(data)?, &keys)?;
    let measure = formula.measure.as_ref().expect("a median has a measure");
    let formulas = std::slice::from_ref(formula);
    let (mut all, mut partial) = (Vec::new(), Vec::new());
    for (place, group) in lines.groups.iter().enumerate() {
        let left_out = lines.evaluate(place, formulas)[0].left_out;
        if left_out > 0 {
            partial.push((group.labels().join(", "), left_out));
        }
        let runs = if measure.needs_optimum() {
            &group.scored()
        } else {
            group
        };
        let steps = steps(&runs.sample(|run| measure.ranked(data, run)));
        all.extend(marks(group, &steps, left_out));
    }
    let name = measure.name();
    let shown = formula.heading.trim_start_matches("median ");
    let label = match formula.unit() {
        Some(unit) => &format!("{shown}, {}", unit.symbol()),
        None => shown,
    };
    let mut notes = lines.notes(figure.note.as_ref(), formulas, &partial);
    notes[0] += " A line that ends below 1 leaves the rest unsolved.";
    Ok(Marks {
        axes: [
            Axis::new(name, label, Quantity::Formula(formula.clone())),
            Axis::new("share", "share of runs within it", Quantity::Cumulative),
        ],
        title: format!("Distribution of {shown}"),
        keys,
        all,
        notes,
        footnotes: Vec::new(),
    })
}

/// Dolan and Moré's profile: the share of problems solved within each multiple of the best time
/// in their panel.
pub fn profile<'a>(
    figure: &FigureDeclaration,
    data: &'a ReportData,
    tolerance: f64,
) -> Result<Marks<'a>> {
    let keys = factor_names(data, figure.factors())?;
    let lines = Lines::of(&figure.scope, &figure.scope.runs(data)?.scored(), &keys)?;
    let (depth, mut all) = (figure.panels.len(), Vec::new());
    for panel in lines
        .groups
        .chunk_by(|a, b| a.key[..depth] == b.key[..depth])
    {
        for (group, multiples) in panel.iter().zip(multiples_of_best(panel, tolerance)) {
            let mut steps = steps(&multiples);
            // A method that solves nothing still has a line, along the bottom.
            if steps.is_empty() {
                steps.push([1.0, 0.0]);
            }
            all.extend(marks(group, &steps, 0));
        }
    }
    let mut notes = lines.notes(figure.note.as_ref(), &[], &[]);
    notes[0] += &format!(
        " After Dolan and Moré. A problem is solved at a gap of {tolerance:e}, and its time is the median of its runs, set-up included."
    );
    notes.extend(timing::caveats_without_intervals(&lines.groups));
    let solved = format!("share solved to {tolerance:e}");
    Ok(Marks {
        axes: [
            Axis::new(
                "time_ratio",
                "time, as a multiple of the best",
                Quantity::Multiple,
            ),
            Axis::new("share", &solved, Quantity::Cumulative),
        ],
        title: "Performance profile".into(),
        keys,
        all,
        notes,
        footnotes: Vec::new(),
    })
}

/// The share of `sample` up to each of its finite values, at no more than [`STEPS`] of them.
fn steps(sample: &Sample) -> Vec<[f64; 2]> {
    let mut all = sample.cumulative();
    all.retain(|[value, _]| value.is_finite());
    let stride = all.len().div_ceil(STEPS).max(1);
    let mut kept: Vec<[f64; 2]> = all.iter().copied().step_by(stride).collect();
    kept.extend(all.last());
    kept.dedup();
    kept
}

/// The last of them bears the mark for any runs that are left out.
fn marks<'a>(group: &RunGroup<'a>, steps: &[[f64; 2]], left_out: usize) -> Vec<Mark<'a>> {
    let mark = |&[x, share]: &[f64; 2]| Mark {
        labels: group.labels(),
        x: shortest(x),
        y: Summary::of(Some(exactly(share))),
    };
    let mut marks: Vec<Mark> = steps.iter().map(mark).collect();
    if let Some(last) = marks.last_mut() {
        last.y.left_out = left_out;
    }
    marks
}

/// For each method, its time to a gap of `tolerance` on each problem, as a multiple of the best.
fn multiples_of_best(methods: &[RunGroup], tolerance: f64) -> Vec<Sample> {
    let time = |run: &RunOutcome| {
        let is_solved = run.gap()? <= tolerance;
        // A clock may read 0, of which there are no multiples.
        Some(if is_solved {
            run.time().max(1e-9)
        } else {
            f64::INFINITY
        })
    };
    let times: Vec<Vec<(u32, f64)>> = methods
        .iter()
        .map(|method| method.by_problem(time, |own| (own[0].problem, median_of(own))))
        .collect();
    let mut best = HashMap::new();
    for &(problem, time) in times.iter().flatten() {
        let least = best.entry(problem).or_insert(f64::MAX);
        *least = time.min(*least);
    }
    let mut samples = Vec::new();
    for own in times {
        let multiples: Vec<f64> = own.iter().map(|(k, time)| time / best[k]).collect();
        samples.push(Sample::of_problems(&multiples));
    }
    samples
}
