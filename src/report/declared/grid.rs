//! A heat map from its declaration.

use rayon::prelude::*;

use super::figure::FigureDeclaration;
use super::formula::{Formula, Statistic};
use super::lines::Lines;
use super::material::Material;
use super::measure::Measure;
use super::notes;
use super::scope::factor_names;
use crate::base::error::Result;
use crate::methods::Builtin;
use crate::report::factor;
use crate::report::figure::{Figure, heat_map};
use crate::report::group::RunGroup;
use crate::report::names::printed;
use crate::report::table::{Cell, Column, ColumnKind, Summary, Table};

/// Methods are never pooled. Unless they go down or across, it is of `mqcia`, or else the first.
pub fn draw(figure: &FigureDeclaration, y: &Formula, material: &Material) -> Result<Figure> {
    let (data, names) = (material.data, material.conventions.names);
    let sides = factor_names(data, figure.factors())?;
    let (mut keys, mut method) = (sides.clone(), None);
    if !keys.contains(&"method") {
        keys.insert(0, "method");
    }
    let mut lines = Lines::of(&figure.scope, &figure.scope.runs(data)?, &keys)?;
    if keys.len() > sides.len() {
        let mut methods = lines.groups.iter().map(|group| group.label("method"));
        let first = methods.clone().next();
        method = methods
            .find(|&name| name == Builtin::Mqcia.name())
            .or(first);
        lines.retain(|group| Some(group.label("method")) == method);
    }
    let mut runs = y.clone();
    runs.statistic = Statistic::Runs;
    let formulas = [runs, y.clone()];
    let places = (0..lines.groups.len()).into_par_iter();
    let values: Vec<Vec<Summary>> = places.map(|k| lines.evaluate(k, &formulas)).collect();

    let is_shown = |factor: &str, value: &str| {
        lines
            .groups
            .iter()
            .any(|group| group.label(factor) == value)
    };
    let [down, across] = [sides[0], sides[1]].map(|factor| {
        let mut values = RunGroup::all(data).values(factor);
        values.retain(|value| is_shown(factor, value));
        values
    });
    let cell = |i: usize, j: usize| {
        let is_there = |group: &RunGroup| {
            group.label(sides[0]) == down[i] && group.label(sides[1]) == across[j]
        };
        let place = lines.groups.iter().position(is_there);
        place.map_or_else(Summary::default, |place| values[place][1])
    };
    let is_of_range = y.measure.as_ref().is_some_and(Measure::is_share_of_range);
    let is_share = y.statistic.is_share()
        || (is_of_range && y.kind() == ColumnKind::Number && !y.statistic.is_ratio());
    let grid = heat_map::Grid {
        heading: heading(figure, y, method.map(|name| printed(names, name)), is_share),
        factors: [sides[0], sides[1]].map(|factor| printed(names, factor::heading(factor))),
        labels: [&down, &across]
            .map(|values| values.iter().map(|value| printed(names, value)).collect()),
        in_per_cent: is_share,
        width: figure.width,
    };
    let mut partial = Vec::new();
    for (group, cells) in lines.groups.iter().zip(&values) {
        if cells[1].left_out > 0 {
            partial.push((notes::place(y, group), cells[1].left_out));
        }
    }
    let title = format!("The {} by {}", y.heading, sides.join(" and "));
    let title = figure.caption.clone().unwrap_or(title);
    Ok(Figure {
        name: figure.name.clone(),
        svg: heat_map::draw(&title, &grid, cell),
        title,
        caption: lines
            .notes(figure.note.as_ref(), &formulas[1..], &partial)
            .join(" "),
        coordinates: coordinates(figure, y, &keys, lines.groups.iter().zip(&values)),
    })
}

fn heading(
    figure: &FigureDeclaration,
    y: &Formula,
    method: Option<&str>,
    is_share: bool,
) -> String {
    let mut heading = figure.axes[1].label.clone().unwrap_or(y.heading.clone());
    if let Some(method) = method {
        heading += &format!(" of {method}");
    }
    match y.unit() {
        Some(unit) => format!("{heading}, in {}", unit.symbol()),
        None if is_share => heading + ", in per cent",
        None => heading,
    }
}

fn coordinates<'a>(
    figure: &FigureDeclaration,
    y: &Formula,
    keys: &[&str],
    cells: impl Iterator<Item = (&'a RunGroup<'a>, &'a Vec<Summary>)>,
) -> Table {
    let mut table = Table::default();
    for key in keys {
        table.columns.push(Column::new(key, key, ColumnKind::Label));
    }
    table
        .columns
        .push(Column::new("runs", "runs", ColumnKind::Count));
    table
        .columns
        .push(y.column(figure.axes[1].csv_name.as_ref().unwrap_or(&y.key), ""));
    for (group, values) in cells {
        let labels = group.labels().into_iter().map(Cell::from);
        table.rows.push(
            labels
                .chain(values.iter().copied().map(Cell::Value))
                .collect(),
        );
    }
    table
}
