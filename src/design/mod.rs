//! Rules for the initial design. Each is seeded, and none can see the objective.

mod every;
mod exchange;
mod intercept;
mod located;
mod maximin;
mod random;
mod segmented;
mod size;

pub use every::{MAX_SUBSETS, Subsets};
pub use size::DesignSize;

use crate::base::linalg::{Span, largest};
use crate::base::names::named_enum;
use crate::base::seed::Rng;
use crate::candidates::CandidateSet;
use crate::deadline::Deadline;
use crate::information::{Information, VarianceModel};
use crate::region::Region;
use crate::status::{Halt, Status};
use located::PointKind::{Boundary, Interior, Vertex};

/// The most points in an initial design.
const MAX_SIZE: usize = 10_000;

/// The most designs that a random rule draws for one that is not in a hyperplane. If half of them
/// are, this fails once in 10³⁰.
const REDRAWS: usize = 100;

/// Points that are closer than this, in units of the region's size, differ by rounding alone.
const SAME_POINT: f64 = 1e-9;

/// A design: its points, in the coordinates of the search.
pub type Design = Vec<Vec<f64>>;

named_enum! {
    /// A way to choose the initial design.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum DesignRule as "design rule" {
        /// Distinct candidates, drawn evenly.
        #[default]
        Random = "random",
        /// A random candidate, and then those of largest variance.
        Wynn = "wynn",
        /// A locally D-optimal design, by point exchange.
        Fedorov = "fedorov",
        /// A random candidate, and then those farthest from the ones chosen.
        Maximin = "maximin",
        /// A random candidate from each slab along the longest axis.
        Segmented = "segmented",
        /// Vertices of the region.
        Vertex = "vertex",
        /// Points on the region's facets.
        Boundary = "boundary",
        /// Points inside the region.
        Interior = "interior",
        /// Vertices and points on facets, in turn.
        VertexAndBoundary = "vertex+boundary",
        /// Vertices and interior points, in turn.
        VertexAndInterior = "vertex+interior",
        /// Points on facets and interior points, in turn.
        BoundaryAndInterior = "boundary+interior",
    }
}

enum DesignSource {
    FromCandidates(fn(&CandidateSet, &mut DesignRequest) -> Result<Design, Halt>),
    FromRegion([located::PointKind; 2]),
}

/// What a rule is asked for.
pub struct DesignRequest {
    /// The number of points.
    pub size: usize,
    /// The model under which the design must be non-singular.
    pub model: VarianceModel,
    /// The rule's random numbers.
    pub rng: Rng,
    /// When to give up.
    pub deadline: Deadline,
}

impl DesignRule {
    fn source(self) -> DesignSource {
        match self {
            Self::Random => DesignSource::FromCandidates(random::draw),
            Self::Wynn => DesignSource::FromCandidates(exchange::wynn),
            Self::Fedorov => DesignSource::FromCandidates(exchange::fedorov),
            Self::Maximin => DesignSource::FromCandidates(maximin::draw),
            Self::Segmented => DesignSource::FromCandidates(segmented::draw),
            Self::Vertex => DesignSource::FromRegion([Vertex, Vertex]),
            Self::Boundary => DesignSource::FromRegion([Boundary, Boundary]),
            Self::Interior => DesignSource::FromRegion([Interior, Interior]),
            Self::VertexAndBoundary => DesignSource::FromRegion([Vertex, Boundary]),
            Self::VertexAndInterior => DesignSource::FromRegion([Vertex, Interior]),
            Self::BoundaryAndInterior => DesignSource::FromRegion([Boundary, Interior]),
        }
    }

    pub(crate) fn needs_candidates(self) -> bool {
        matches!(self.source(), DesignSource::FromCandidates(_))
    }

    /// A non-singular design. `candidates` must be given if the rule needs them.
    pub(crate) fn draw(
        self,
        region: &Region,
        candidates: Option<&CandidateSet>,
        mut request: DesignRequest,
    ) -> Result<Design, Halt> {
        let n = region.interior.len();
        let size = request.size;
        if size < n {
            return Err(singular(format!(
                "a design of {size} points cannot span {n} dimensions; raise `design_size`"
            )));
        }
        if size > MAX_SIZE {
            return Err(Halt::new(
                Status::TooLarge,
                format!("a design of {size} points is past the limit of {MAX_SIZE}"),
            ));
        }
        let model = request.model;
        let spans = |design: &Design, model| {
            design.len() == size && !Information::under(model, n, design).is_singular()
        };
        let mut design = self.draw_once(region, candidates, &mut request)?;
        if model == VarianceModel::Intercept {
            let is_flat =
                |design: &Design| spans(design, VarianceModel::Origin) && !spans(design, model);
            // Drawing again keeps a random rule's designs equally likely. Others could repeat.
            let is_random = self == Self::Random || !self.needs_candidates();
            let mut draws = 1;
            while is_random && draws < REDRAWS && is_flat(&design) {
                design = self.draw_once(region, candidates, &mut request)?;
                draws += 1;
            }
            if let Some(set) = candidates
                && self.needs_candidates()
                && is_flat(&design)
            {
                intercept::leave_hyperplane(&mut design, set);
            }
        }
        if !spans(&design, model) {
            let mut cause = format!("`{self}` found no non-singular design of {size} points");
            if let Some(set) = candidates
                && self.needs_candidates()
            {
                let count = set.count();
                cause += &format!(" among the {count} candidates; use more levels, or `walk`");
            }
            return Err(singular(cause));
        }
        Ok(design)
    }

    fn draw_once(
        self,
        region: &Region,
        candidates: Option<&CandidateSet>,
        request: &mut DesignRequest,
    ) -> Result<Design, Halt> {
        match (self.source(), candidates) {
            (DesignSource::FromCandidates(rule), Some(set)) => rule(set, request),
            (DesignSource::FromCandidates(_), None) => {
                Err(Halt::failed(format!("`{self}` needs candidates")))
            }
            (DesignSource::FromRegion(kinds), _) => located::draw(kinds, region, request),
        }
    }
}

/// Whether some `n` of the candidates form a non-singular design.
pub fn spans(set: &CandidateSet) -> bool {
    random::spanning(set, 0).is_some()
}

fn singular(cause: String) -> Halt {
    Halt::new(Status::SingularDesign, cause)
}

/// A design under construction that keeps enough places free to reach full rank.
struct PartialDesign {
    points: Design,
    span: Span,
    size: usize,
    /// The size of each coordinate in the region, against which rounding is told from a direction.
    scales: Vec<f64>,
}

impl PartialDesign {
    fn new(size: usize, scales: Vec<f64>) -> Self {
        Self {
            points: Vec::new(),
            span: Span::default(),
            size,
            scales,
        }
    }

    /// `point` in units of the scales; zero if it is the origin but for rounding.
    fn scaled(&self, point: &[f64]) -> Vec<f64> {
        let scaled: Vec<f64> = point
            .iter()
            .zip(&self.scales)
            .map(|(x, scale)| x / scale.max(f64::MIN_POSITIVE))
            .collect();
        if largest(&scaled) > SAME_POINT {
            scaled
        } else {
            vec![0.0; point.len()]
        }
    }

    fn is_full(&self) -> bool {
        self.points.len() == self.size
    }

    fn accepts(&self, point: &[f64]) -> bool {
        // Once every free place is needed for a missing dimension, a point must bring a new one.
        let spare = self.size - self.points.len() > point.len() - self.span.rank();
        !self.is_full() && (spare || self.span.outside(&self.scaled(point)).is_some())
    }

    /// Adds `point` if it is acceptable, and says whether it was.
    fn offer(&mut self, point: Vec<f64>) -> bool {
        let accepted = self.accepts(&point);
        if accepted {
            self.span.extend(&self.scaled(&point));
            self.points.push(point);
        }
        accepted
    }
}
