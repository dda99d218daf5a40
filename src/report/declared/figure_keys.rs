//! The keys of a `[[figure]]`.

use std::ops::RangeInclusive;

use super::figure::{AxisChoice, FigureDeclaration, MOVES, Plot};
use super::formula::{Formula, Statistic};
use super::keys::{check_distinct, check_kind, required};
use super::reader::DeclarationReader;
use crate::base::error::Result;
use crate::base::names::{named_enum, spells};
use crate::study::document::StudyTable;

/// The keys that every kind takes.
const COMMON: &[&str] = &["name", "like", "kind", "caption", "note", "where", "width"];

/// In inches: from the least that holds an axis and a legend, to more than any page.
const WIDTHS: RangeInclusive<f64> = 2.5..=20.0;
const POINTS_PER_INCH: f64 = 72.0;

/// More panels or series than this cannot be read on a page.
const MAX_PARTS: usize = 24;

named_enum! {
    /// The choices of [`Plot`].
    #[derive(Default)]
    pub enum FigureKind as "kind of figure" {
        #[default]
        Lines = "lines",
        Scatter = "scatter",
        HeatMap = "heat-map",
        Distribution = "distribution",
        Profile = "profile",
        Effects = "effects",
        DifferenceByFactor = "difference-by-factor",
    }
}

impl FigureKind {
    fn keys(self) -> Vec<&'static str> {
        const CHART: &[&str] = &[
            "using",
            "leave_out",
            "series",
            "panels",
            "x_label",
            "y_label",
            "x_scale",
        ];
        const FORMULA: &[&str] = &["x", "y", "against", "unit", "csv_names"];
        let own: &[&[&str]] = match self {
            Self::Lines => &[CHART, FORMULA, &["y_scale"]],
            Self::Scatter => &[CHART, FORMULA, &["y_scale", "along"]],
            Self::HeatMap => &[FORMULA, &["using", "leave_out", "series", "y_label"]],
            Self::Distribution => &[CHART, &["x", "unit"]],
            Self::Profile => &[CHART],
            Self::Effects => &[&["x_label"]],
            Self::DifferenceByFactor => &[&["x_label", "against"]],
        };
        [COMMON, &own.concat()].concat()
    }
}

/// The keys of any kind.
pub fn all() -> Vec<&'static str> {
    FigureKind::Scatter.keys()
}

pub fn read(
    reader: DeclarationReader,
    name: String,
    mut section: StudyTable,
) -> Result<FigureDeclaration> {
    let kind: FigureKind = section.one("kind")?.unwrap_or_default();
    check_kind(&section, kind.name(), &kind.keys())?;
    let mut figure = FigureDeclaration {
        name,
        caption: section.one("caption")?,
        note: section.one("note")?,
        scope: reader.scope(&mut section)?,
        plot: plot(reader, kind, &mut section)?,
        series: reader.factors(&mut section, "series")?,
        panels: reader.factors(&mut section, "panels")?,
        axes: axes(&mut section)?,
        width: width(&mut section)?,
        most_parts: if reader.is_built_in {
            usize::MAX
        } else {
            MAX_PARTS
        },
    };
    let has_method = figure
        .factors()
        .iter()
        .any(|column| spells(column, "method"));
    if !section.has("series") && !has_method {
        figure.series.push("method".into());
    }
    if kind == FigureKind::HeatMap && figure.series.len() != 1 {
        return Err(section.error(
            "series",
            "a heat map has one column in `series`, whose values go down",
        ));
    }
    check_distinct(&section, &figure.factors())?;
    reader.check_compared(&section, &figure.scope, &figure.factors())?;
    Ok(figure)
}

fn plot(reader: DeclarationReader, kind: FigureKind, section: &mut StudyTable) -> Result<Plot> {
    let factor = |section: &mut StudyTable, key: &str| -> Result<String> {
        let column = required(section, key)?;
        reader.check_column(section, key, &column, &[])?;
        Ok(column)
    };
    Ok(match kind {
        FigureKind::Lines => lines(reader, section)?,
        FigureKind::Scatter => Plot::Scatter {
            x: reader.formula(section, "x")?,
            y: reader.formula(section, "y")?,
            along: factor(section, "along")?,
        },
        FigureKind::HeatMap => {
            let (x, y) = (factor(section, "x")?, reader.formula(section, "y")?);
            if y.statistic == Statistic::MeanSpread {
                return Err(section.error("y", "a heat map has no room for an sd beside a mean"));
            }
            Plot::HeatMap { x, y }
        }
        FigureKind::Distribution => {
            let measure = required(section, "x")?;
            if measure.contains('(') {
                return Err(section.error("x", "a distribution is of a measure, as in x = \"gap\""));
            }
            reader.check_measure(section, "x", &measure)?;
            let median = format!("median({measure})").parse();
            let mut median: Formula = median.map_err(|cause| section.error("x", cause))?;
            median.set_unit(section.one("unit")?.unwrap_or_default());
            median.rename(reader.names);
            Plot::Distribution(median)
        }
        FigureKind::Profile => Plot::Profile,
        FigureKind::Effects => Plot::Effects,
        FigureKind::DifferenceByFactor => Plot::DifferenceByFactor,
    })
}

fn lines(reader: DeclarationReader, section: &mut StudyTable) -> Result<Plot> {
    let (x, y) = (required(section, "x")?, reader.formula(section, "y")?);
    let by_move = y.measure.as_ref().and_then(|measure| measure.after(1));
    if x.contains('(') {
        return Err(section.error("x", "a formula for `x` needs kind = \"scatter\""));
    } else if x != MOVES {
        reader.check_column(section, "x", &x, &[MOVES])?;
    } else if by_move.is_none() {
        return Err(section.error("y", "only `gap` and `targets` are known by move"));
    }
    Ok(Plot::Lines { x, y })
}

fn axes(section: &mut StudyTable) -> Result<[AxisChoice; 2]> {
    let names: Vec<String> = section.sequence("csv_names")?;
    if ![0, 2].contains(&names.len()) {
        return Err(section.error("csv_names", "`csv_names` needs one for x and one for y"));
    }
    let mut axis = |k: usize, axis: &str| -> Result<AxisChoice> {
        Ok(AxisChoice {
            label: section.one(&format!("{axis}_label"))?,
            spacing: section.one(&format!("{axis}_scale"))?,
            csv_name: names.get(k).cloned(),
        })
    };
    Ok([axis(0, "x")?, axis(1, "y")?])
}

/// In points.
fn width(section: &mut StudyTable) -> Result<Option<f64>> {
    let inches: Option<f64> = section.one("width")?;
    if inches.is_some_and(|inches| !WIDTHS.contains(&inches)) {
        let (least, most) = WIDTHS.into_inner();
        let cause = format!("`width` is in inches, from {least} to {most}");
        return Err(section.error("width", cause));
    }
    Ok(inches.map(|inches| (inches * POINTS_PER_INCH).round()))
}
