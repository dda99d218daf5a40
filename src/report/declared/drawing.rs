//! A figure from its declaration, whatever its kind.

use super::figure::{FigureDeclaration, Plot};
use super::material::Material;
use super::{chart, distributions, grid, marks};
use crate::base::error::Result;
use crate::report::figure::Figure;
use crate::report::forests::{self, Forest};

pub fn draw(figure: &FigureDeclaration, material: &Material) -> Result<Figure> {
    let (data, conventions) = (material.data, material.conventions);
    let marks = match &figure.plot {
        Plot::Lines { y, .. } if figure.is_by_move() => marks::against_moves(figure, data, y)?,
        Plot::Lines { y, .. } => marks::against_factor(figure, data, y)?,
        Plot::Scatter { x, y, .. } => marks::scatter(figure, data, [x, y])?,
        Plot::Distribution(formula) => distributions::distribution(figure, data, formula)?,
        Plot::Profile => distributions::profile(figure, data, conventions.tolerance)?,
        Plot::HeatMap { y, .. } => return grid::draw(figure, y, material),
        Plot::Effects => {
            let effects = forests::effects(data, material.findings(), conventions.names);
            return Ok(forest(figure, effects));
        }
        Plot::DifferenceByFactor => {
            let own;
            let pair = if figure.scope.against.is_some() {
                own = material.compare(&figure.scope, vec!["method"])?;
                own.pairs.first()
            } else {
                forests::leading_pair(material.findings())
            };
            let parts = forests::by_factor(data, pair, conventions.names);
            return Ok(forest(figure, parts));
        }
    };
    chart::draw(figure, &marks, material)
}

fn forest(figure: &FigureDeclaration, forest: Forest) -> Figure {
    let words = [&figure.caption, &figure.axes[0].label].map(Option::as_deref);
    let mut drawn = forest.draw(words, figure.width);
    drawn.name.clone_from(&figure.name);
    if let Some(note) = &figure.note {
        drawn.caption = format!("{note} {}", drawn.caption);
    }
    drawn
}
