//! Each method's look, which is the same in every figure and does not rest on colour alone.

use crate::base::seed::Seed;
use crate::methods::Builtin;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Marker {
    Circle,
    Square,
    Triangle,
    Wedge,
    Diamond,
    Plus,
    Cross,
    Star,
}

#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub colour: &'static str,
    pub marker: Marker,
    pub hollow: bool,
    /// An SVG dash array.
    pub dashes: &'static str,
}

impl Style {
    pub const fn solid(colour: &'static str, marker: Marker) -> Self {
        Self {
            colour,
            marker,
            hollow: false,
            dashes: "none",
        }
    }

    pub const fn hollow(colour: &'static str, marker: Marker) -> Self {
        Self {
            hollow: true,
            ..Self::solid(colour, marker)
        }
    }

    /// The built-in methods have filled markers, and the colours of Okabe and Ito (Color Universal
    /// Design, 2008), which colour-blind readers can tell apart. Past their eight come darker ones.
    pub fn of(method: &str) -> Self {
        use Marker::{Circle, Cross, Diamond, Plus, Square, Star, Triangle, Wedge};
        let (colour, marker, dashes) = match method.parse() {
            Ok(Builtin::Mqcia) => ("#0072b2", Circle, "none"),
            Ok(Builtin::Qcia) => ("#d55e00", Square, "4 2"),
            Ok(Builtin::RandomInflow) => ("#cc79a7", Triangle, "1.2 1.6"),
            Ok(Builtin::BestCandidate) => ("#009e73", Diamond, "5 1.6 1.2 1.6"),
            Ok(Builtin::Refined) => ("#e69f00", Star, "none"),
            Ok(Builtin::Simplex) => ("#000000", Cross, "none"),
            Ok(Builtin::Clarabel) => ("#56b4e9", Wedge, "7 2"),
            Ok(Builtin::Highs) => ("#777777", Plus, "2.5 2.5"),
            Ok(Builtin::Variant) => ("#332288", Square, "6 1.5 3 1.5"),
            Ok(Builtin::Exchange) => ("#882255", Diamond, "2 1"),
            Ok(Builtin::Centre) => ("#777777", Circle, "1.2 1.6"),
            Ok(Builtin::OneStep) => ("#999933", Wedge, "3 1.2 1.2 1.2"),
            Ok(Builtin::Snap) => ("#aa4499", Plus, "7 2"),
            Err(_) => return Self::from_name(method),
        };
        Self {
            dashes,
            ..Self::solid(colour, marker)
        }
    }

    /// For series that are not methods. They take the built-in methods' looks in turn.
    pub fn numbered(place: usize) -> Self {
        let style = Self::of(Builtin::ALL[place % Builtin::ALL.len()].name());
        let hollow = place >= Builtin::ALL.len();
        Self { hollow, ..style }
    }

    /// Any other method has a hollow marker, and a look that is drawn from its name.
    fn from_name(method: &str) -> Self {
        use Marker::{Circle, Diamond, Square, Triangle, Wedge};
        let colours = [
            "#882255", "#332288", "#117733", "#999933", "#aa4499", "#44aa99",
        ];
        let markers = [Circle, Square, Triangle, Wedge, Diamond];
        let dashes = ["none", "3 1.5", "1 1.2", "6 1.5 2 1.5"];
        let pick =
            |what: &str, count: usize| (Seed(0).with(method).with(what).0 % count as u64) as usize;
        Self {
            colour: colours[pick("colour", colours.len())],
            marker: markers[pick("marker", markers.len())],
            hollow: true,
            dashes: dashes[pick("dashes", dashes.len())],
        }
    }
}

/// A method's name in a legend.
pub fn legend(method: &str) -> String {
    if method == Builtin::Refined.name() {
        format!("{method} (inflow's extension)")
    } else {
        method.into()
    }
}
