//! A figure's declaration.

use super::formula::Formula;
use super::scope::Scope;
use crate::base::names::named_enum;

/// The `x` that is no column.
pub const MOVES: &str = "moves";

named_enum! {
    /// How an axis is divided.
    pub enum Spacing as "scale" {
        /// Evenly.
        Linear = "linear",
        /// By factors.
        Log = "log",
    }
}

/// What a figure shows.
#[derive(Debug, Clone)]
pub enum Plot {
    /// A formula against a factor, or against the moves.
    Lines { x: String, y: Formula },
    /// Two formulas, with a point for each value of a factor.
    Scatter {
        x: Formula,
        y: Formula,
        along: String,
    },
    /// A formula in a grid, with a factor across and the series down.
    HeatMap { x: String, y: Formula },
    /// The share of runs up to each value of this formula's measure.
    Distribution(Formula),
    /// Dolan and Moré's profile.
    Profile,
    /// A forest plot of each setting's effect.
    Effects,
    /// A forest plot of one pair by every factor.
    DifferenceByFactor,
}

/// What the author has chosen for an axis.
#[derive(Debug, Clone, Default)]
pub struct AxisChoice {
    pub label: Option<String>,
    pub spacing: Option<Spacing>,
    pub csv_name: Option<String>,
}

#[derive(Debug, Clone)]
pub struct FigureDeclaration {
    pub name: String,
    pub caption: Option<String>,
    /// The author's words, which stand before the notes.
    pub note: Option<String>,
    pub scope: Scope,
    pub plot: Plot,
    pub series: Vec<String>,
    pub panels: Vec<String>,
    pub axes: [AxisChoice; 2],
    /// In points.
    pub width: Option<f64>,
    /// More panels or series than this are refused.
    pub most_parts: usize,
}

impl FigureDeclaration {
    pub fn is_by_move(&self) -> bool {
        matches!(&self.plot, Plot::Lines { x, .. } if x == MOVES)
    }

    /// Those of the panels, those of the series, and any along which a series runs.
    pub fn factors(&self) -> Vec<&String> {
        let mut factors: Vec<&String> = self.panels.iter().chain(&self.series).collect();
        match &self.plot {
            Plot::Lines { x, .. } | Plot::HeatMap { x, .. } if x != MOVES => factors.push(x),
            Plot::Scatter { along, .. } => factors.push(along),
            _ => {}
        }
        factors
    }

    pub fn formulas(&self) -> Vec<&Formula> {
        match &self.plot {
            Plot::Lines { y, .. } | Plot::HeatMap { y, .. } | Plot::Distribution(y) => vec![y],
            Plot::Scatter { x, y, .. } => vec![x, y],
            Plot::Profile | Plot::Effects | Plot::DifferenceByFactor => Vec::new(),
        }
    }
}
