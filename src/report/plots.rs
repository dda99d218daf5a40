//! The figures of a study that are no statistic against a factor.

use std::collections::HashMap;

use super::accuracy::{Accuracy, accuracies};
use super::data::ReportData;
use super::figure::chart::{self, Series};
use super::figure::scale::Scale;
use super::figure::{Figure, heat_map};
use super::group::RunGroup;
use super::names::{PrintedNames, printed};
use super::outcome::RunOutcome;
use super::pool::Pool;
use super::stats::{Sample, median_of};
use super::table::{Cell, Column, ColumnKind, Table};
use super::timing::{self, MICROSECONDS};
use crate::methods::Builtin;

/// The most steps in which a distribution is drawn: finer than print can show.
const STEPS: usize = 250;

pub fn all(data: &ReportData, tolerance: f64, names: &PrintedNames) -> Vec<Figure> {
    vec![
        designs(data, names),
        distribution(data, names),
        profile(data, tolerance, names),
        time_against_accuracy(data, names),
    ]
}

fn figure(
    name: &str,
    title: &str,
    explanation: &str,
    pool: &Pool,
    svg: String,
    coordinates: Table,
) -> Figure {
    let caption = [vec![explanation.to_owned()], pool.notes()]
        .concat()
        .join(" ");
    Figure {
        name: name.into(),
        title: title.into(),
        caption,
        svg,
        coordinates,
    }
}

/// One series for each method, from groups whose keys start with the method.
fn by_method<T>(
    groups: &[RunGroup],
    values: Vec<T>,
    point: impl Fn(&RunGroup, T) -> Option<([f64; 2], Option<[f64; 2]>)>,
) -> Vec<Series> {
    let mut series: Vec<Series> = Vec::new();
    for (group, value) in groups.iter().zip(values) {
        let Some((point, band)) = point(group, value) else {
            continue;
        };
        let method = group.label("method");
        if series.last().is_none_or(|last| last.method != method) {
            series.push(Series {
                method: method.into(),
                points: Vec::new(),
                band: Vec::new(),
            });
        }
        let last = series.len() - 1;
        series[last].points.push(point);
        series[last].band.extend(band);
    }
    series
}

fn coordinate(series: &[Series], axis: usize) -> Vec<f64> {
    let bands = series
        .iter()
        .filter(|_| axis == 1)
        .flat_map(|series| series.band.iter().flatten().copied());
    series
        .iter()
        .flat_map(|series| series.points.iter().map(|point| point[axis]))
        .chain(bands)
        .collect()
}

fn designs(data: &ReportData, names: &PrintedNames) -> Figure {
    let runs = RunGroup::all(data).using("design");
    let methods = runs.values("method");
    let method = methods
        .iter()
        .find(|&&name| name == Builtin::Mqcia.name())
        .or(methods.first())
        .copied()
        .unwrap_or_default();
    let runs = runs.having("method", |name| name == method);
    let (rows, columns) = (runs.values("design"), runs.values("family"));
    let pool = Pool::of(&runs, &["design", "family"]);
    let groups = &pool.groups;
    let summaries = accuracies(groups);
    let value = |i: usize, j: usize| {
        Some(
            summaries[groups
                .iter()
                .position(|group| group.labels() == [rows[i], columns[j]])?]
            .median?
            .value,
        )
    };
    let heading = if rows.is_empty() {
        "Initial design by family".into()
    } else {
        format!("Median gap of {}, in per cent", printed(names, method))
    };
    let row = |(group, accuracy): (&RunGroup, &Accuracy)| {
        vec![
            method.into(),
            group.label("design").into(),
            group.label("family").into(),
            accuracy.runs.into(),
            Cell::from(accuracy.median),
        ]
    };
    let mut keys = Vec::from(
        ["method", "design", "family"].map(|key| Column::new(key, key, ColumnKind::Label)),
    );
    keys.extend([
        Column::new("runs", "runs", ColumnKind::Count),
        Column::new("median_gap", "median gap", ColumnKind::Number).with_interval(),
    ]);
    let coordinates = Table {
        columns: keys,
        rows: groups.iter().zip(&summaries).map(row).collect(),
        ..Table::default()
    };
    let explanation = "Darker is worse; ∞ means that half the runs or more are unsolved.";
    figure(
        "design-by-family",
        "Initial design by family",
        explanation,
        &pool,
        heat_map::draw(&heading, &rows, &columns, value),
        coordinates,
    )
}

/// The share of `sample` up to each of its finite values, at no more than [`STEPS`] of them.
fn cumulative(method: &RunGroup, sample: &Sample) -> Series {
    let mut steps = sample.cumulative();
    steps.retain(|[value, _]| value.is_finite());
    let stride = steps.len().div_ceil(STEPS).max(1);
    let mut points: Vec<[f64; 2]> = steps.iter().copied().step_by(stride).collect();
    points.extend(steps.last());
    points.dedup();
    Series {
        method: method.label("method").into(),
        points,
        band: Vec::new(),
    }
}

fn shares(label: &str) -> Scale {
    Scale::linear(label, [-0.02, 1.02])
}

fn distribution(data: &ReportData, names: &PrintedNames) -> Figure {
    let title = "Distribution of gaps";
    let pool = Pool::of(&RunGroup::all(data), &["method"]);
    let series: Vec<Series> = pool
        .groups
        .iter()
        .map(|group| cumulative(group, &group.sample(RunOutcome::gap)))
        .collect();
    let svg = chart::draw(
        title,
        [
            &Scale::log("gap", &coordinate(&series, 0)),
            &shares("share of runs within it"),
        ],
        &series,
        true,
        names,
    );
    let explanation = "Higher is better. A line that ends below 1 leaves the rest unsolved.";
    figure(
        "gap-distribution",
        title,
        explanation,
        &pool,
        svg,
        chart::coordinates(["gap", "share"], &series),
    )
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

/// Dolan and Moré's profile: the share of problems solved within each multiple of the best time.
fn profile(data: &ReportData, tolerance: f64, names: &PrintedNames) -> Figure {
    let title = "Performance profile";
    let pool = Pool::of(&RunGroup::all(data).scored(), &["method"]);
    let mut series = Vec::new();
    for (method, multiples) in pool
        .groups
        .iter()
        .zip(multiples_of_best(&pool.groups, tolerance))
    {
        let mut line = cumulative(method, &multiples);
        // A method that solves nothing still has a line, along the bottom.
        if line.points.is_empty() {
            line.points.push([1.0, 0.0]);
        }
        series.push(line);
    }
    let scales = [
        &Scale::log("time, as a multiple of the best", &coordinate(&series, 0)),
        &shares(&format!("share solved to {tolerance:e}")),
    ];
    let explanation = format!(
        "After Dolan and Moré. A problem is solved at a gap of {tolerance:e}, and its time is the median of its runs, set-up included. {}",
        timing::caveats(&pool.groups).join(" ")
    );
    figure(
        "performance-profile",
        title,
        &explanation,
        &pool,
        chart::draw(title, scales, &series, true, names),
        chart::coordinates(["time_ratio", "share"], &series),
    )
}

fn time_against_accuracy(data: &ReportData, names: &PrintedNames) -> Figure {
    let title = "Time against accuracy";
    let pool = Pool::of(&RunGroup::all(data), &["method", "n"]);
    let series = by_method(&pool.groups, accuracies(&pool.groups), |group, accuracy| {
        let times = group
            .results()
            .sample(|run| Some(MICROSECONDS * run.time()));
        Some(([times.median_value()?, accuracy.median?.value], None))
    });
    let scales = [
        &Scale::log("median time with set-up, µs", &coordinate(&series, 0)),
        &Scale::log("median gap", &coordinate(&series, 1)),
    ];
    let explanation = format!(
        "One point for each n, joined in order. Lower left is better. {}",
        timing::caveats(&pool.groups).join(" ")
    );
    figure(
        "time-by-accuracy",
        title,
        &explanation,
        &pool,
        chart::draw(title, scales, &series, false, names),
        chart::coordinates(["median_time_us", "median_gap"], &series),
    )
}
