//! From the points of a chart to its picture and its CSV.

use super::figure::{AxisChoice, FigureDeclaration, Spacing};
use super::formula::Statistic;
use super::marks::{Axis, Mark, Marks, Quantity};
use super::material::Material;
use super::measure::Measure;
use crate::base::error::{Error, Result};
use crate::report::factor::heading;
use crate::report::figure::Figure;
use crate::report::figure::chart::method_entry;
use crate::report::figure::panels::{self, Curve, Joining, Panel, PanelChart};
use crate::report::figure::scale::Scale;
use crate::report::group::RunGroup;
use crate::report::names::{PrintedNames, printed, printed_value};
use crate::report::table::{Cell, Column, ColumnKind, Table};

/// Below this power of ten, values other than gaps share the place of zero on a logarithmic axis.
const LEAST_POWER: i32 = -12;

pub fn draw(figure: &FigureDeclaration, marks: &Marks, material: &Material) -> Result<Figure> {
    let title = figure.caption.as_ref().unwrap_or(&marks.title);
    let mut chart = lay_out(figure, marks, material)?;
    if let Quantity::Formula(y) = &marks.axes[1].quantity
        && y.statistic == Statistic::MeanSpread
    {
        chart
            .footnotes
            .push("The spread is ± one standard deviation.".into());
    }
    if is_partial(marks) {
        chart
            .footnotes
            .push("† Leaves out runs that are unsolved or have no value.".into());
    }
    Ok(Figure {
        name: figure.name.clone(),
        svg: panels::draw(title, &chart),
        title: title.clone(),
        caption: marks.notes.join(" "),
        coordinates: coordinates(figure, marks),
    })
}

fn is_partial(marks: &Marks) -> bool {
    marks.all.iter().any(|mark| mark.y.left_out > 0)
}

/// The panel and the series, x and y, and then what a scatter runs along.
fn coordinates(figure: &FigureDeclaration, marks: &Marks) -> Table {
    let depth = figure.panels.len() + figure.series.len();
    let [x, y] = [0, 1].map(|k| {
        figure.axes[k]
            .csv_name
            .as_ref()
            .unwrap_or(&marks.axes[k].key)
    });
    let label = |key: &str| Column::new(key, key, ColumnKind::Label);
    let (before, after) = marks.keys.split_at(depth);
    let mut table = Table::default();
    table
        .columns
        .extend(before.iter().copied().chain([x.as_str()]).map(label));
    table.columns.push(match &marks.axes[1].quantity {
        Quantity::Formula(formula) => formula.column(y, ""),
        _ => Column::new(y, "", ColumnKind::Number),
    });
    table.columns.extend(after.iter().copied().map(label));
    let is_partial = is_partial(marks);
    if is_partial {
        table
            .columns
            .push(Column::new("left_out", "", ColumnKind::Count));
    }
    for mark in &marks.all {
        let mut row: Vec<Cell> = mark.labels.iter().map(|&label| label.into()).collect();
        row.splice(depth..depth, [mark.x.as_str().into(), Cell::Value(mark.y)]);
        if is_partial {
            row.push(mark.y.left_out.into());
        }
        table.rows.push(row);
    }
    table
}

fn lay_out(figure: &FigureDeclaration, marks: &Marks, material: &Material) -> Result<PanelChart> {
    let (names, categories) = (material.conventions.names, categories(marks, material));
    let of_panel = ..figure.panels.len();
    let of_series = of_panel.end..of_panel.end + figure.series.len();
    let mut series: Vec<&[&str]> = Vec::new();
    let mut panels = Vec::new();
    for in_panel in marks
        .all
        .chunk_by(|a, b| a.labels[of_panel] == b.labels[of_panel])
    {
        let mut curves = Vec::new();
        let end = of_series.end;
        for in_curve in in_panel.chunk_by(|a, b| a.labels[..end] == b.labels[..end]) {
            let own = &in_curve[0].labels[of_series.clone()];
            let known = series.iter().position(|&other| other == own);
            curves.push(curve(known.unwrap_or(series.len()), in_curve, &categories));
            if known.is_none() {
                series.push(own);
            }
        }
        let heading = describe(&marks.keys, &in_panel[0].labels[of_panel], names);
        panels.push(Panel { heading, curves });
    }
    if panels.len().max(series.len()) > figure.most_parts {
        return Err(Error::input(format!(
            "the figure would have {} panels and {} series, and the limit of each is {}",
            panels.len(),
            series.len(),
            figure.most_parts
        )));
    }
    let factors = &marks.keys[of_series];
    let mut legend = Vec::new();
    for (k, labels) in series.iter().enumerate() {
        legend.push(if factors == ["method"] {
            method_entry(labels[0], names.get(labels[0]))
        } else {
            panels::numbered_entry(k, describe(factors, labels, names))
        });
    }
    for entry in &mut legend {
        entry.has_line = categories.is_empty();
    }
    let curves: Vec<&Curve> = panels.iter().flat_map(|panel| &panel.curves).collect();
    let scale = |k: usize| {
        scale(
            k,
            (&marks.axes[k], &figure.axes[k]),
            &curves,
            &categories,
            names,
        )
    };
    Ok(PanelChart {
        scales: [scale(0)?, scale(1)?],
        joining: match marks.axes[1].quantity {
            Quantity::Cumulative => Joining::Steps,
            _ if categories.is_empty() => Joining::Lines,
            _ => Joining::Apart,
        },
        width: figure.width,
        footnotes: marks.footnotes.clone(),
        panels,
        legend,
    })
}

/// The values of x in their order, unless all are numbers.
fn categories<'a>(marks: &Marks, material: &Material<'a>) -> Vec<&'a str> {
    let is_number = |mark: &Mark| mark.x.parse().is_ok_and(f64::is_finite);
    match marks.axes[0].quantity {
        Quantity::Factor(column) if !marks.all.iter().all(is_number) => {
            let mut values = RunGroup::all(material.data).values(column);
            values.retain(|value| marks.all.iter().any(|mark| mark.x == *value));
            values
        }
        _ => Vec::new(),
    }
}

/// The scale of coordinate `k`.
fn scale(
    k: usize,
    (axis, choice): (&Axis, &AxisChoice),
    curves: &[&Curve],
    categories: &[&str],
    names: &PrintedNames,
) -> Result<Scale> {
    let label = choice.label.as_deref().unwrap_or(match axis.quantity {
        Quantity::Factor(column) => printed(names, heading(column)),
        _ => &axis.label,
    });
    let points = curves.iter().flat_map(|curve| &curve.points);
    let mut values: Vec<f64> = points.map(|point| point[k]).collect();
    let (suits_log, prefers_log) = match &axis.quantity {
        Quantity::Factor(_) if !categories.is_empty() => {
            let shown = categories.iter().map(|name| printed(names, name).into());
            return Ok(Scale::categories(label, shown.collect()));
        }
        Quantity::Cumulative => return Ok(Scale::linear(label, [-0.02, 1.02])),
        Quantity::Formula(formula) => (
            values.iter().all(|&value| value >= 0.0),
            !formula.statistic.is_share() && spans_decades(&values),
        ),
        _ => (values.iter().all(|&value| value > 0.0), true),
    };
    let is_log = match choice.spacing {
        Some(spacing) => spacing == Spacing::Log,
        None => suits_log && prefers_log,
    };
    if is_log && !suits_log {
        return Err(Error::input(format!(
            "`{label}` is not always positive, so its scale cannot be log"
        )));
    }
    if k == 1 {
        values.extend(curves.iter().flat_map(|curve| curve.band.iter().flatten()));
    }
    Ok(match &axis.quantity {
        _ if !is_log => Scale::covering(label, &values),
        Quantity::Factor(_) => Scale::chosen(label, &values),
        Quantity::Formula(formula) if !formula.measure.as_ref().is_some_and(Measure::is_error) => {
            Scale::log_down_to(LEAST_POWER, label, &values)
        }
        _ => Scale::log(label, &values),
    })
}

/// Whether an even axis would press the smaller values against zero. Those up to 1e-6 are as good
/// as zero, and belong there.
fn spans_decades(values: &[f64]) -> bool {
    /// The least value is then within two markers of the axis.
    const RATIO: f64 = 20.0;
    let regular = values.iter().filter(|&&y| y > 1e-6 && y.is_finite());
    let least = regular
        .clone()
        .fold(f64::INFINITY, |least, &y| y.min(least));
    regular.fold(0.0, |most, &y| y.max(most)) > RATIO * least
}

/// The band is the interval, or one standard deviation on either side.
fn curve(series: usize, marks: &[Mark], categories: &[&str]) -> Curve {
    let (mut points, mut band, mut partial) = (Vec::new(), Vec::new(), Vec::new());
    for mark in marks {
        let Some(y) = mark.y.estimate else { continue };
        let place = categories.iter().position(|&name| name == mark.x);
        let x = place.map_or_else(|| mark.x.parse().unwrap_or_default(), |k| k as f64);
        points.push([x, y.value]);
        partial.extend((mark.y.left_out > 0).then_some([x, y.value]));
        let reach = mark.y.spread.unwrap_or(0.0);
        band.push(y.interval.unwrap_or([y.value - reach, y.value + reach]));
    }
    Curve {
        series,
        points,
        band,
        partial,
    }
}

/// Values of factors, as `mqcia, levels = 5`.
fn describe(factors: &[&str], values: &[&str], names: &PrintedNames) -> String {
    let mut parts = Vec::new();
    for (factor, value) in factors.iter().zip(values) {
        if !value.is_empty() {
            parts.push(printed_value(names, factor, value));
        }
    }
    parts.join(", ")
}
