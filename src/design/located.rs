//! Designs of vertices, boundary points and interior points. They are drawn from the region
//! itself, because a lattice seldom holds a vertex or touches a facet.

use super::{Design, Growing, Request};
use crate::base::linalg::{distance, norm};
use crate::base::status::Halt;
use crate::region::{Region, Walk, random_vertex};

/// The draws that are spent on finding a new point before a repeat is let in, and as many again.
const DRAWS: usize = 50;

#[derive(Clone, Copy)]
pub enum Place {
    Vertex,
    Boundary,
    Interior,
}

/// Takes points from the two `places` in turn.
pub(super) fn draw(
    places: [Place; 2],
    region: &Region,
    request: &mut Request,
) -> Result<Design, Halt> {
    let Request { size, rng, deadline } = request;
    let mut walk = Walk::new(region, rng, *deadline)?;
    let mut design = Growing::new(*size);
    for place in places.into_iter().cycle().take(*size) {
        for draw in 0..2 * DRAWS {
            deadline.check()?;
            let point = match place {
                Place::Vertex => random_vertex(&region.polytope, walk.advance(rng).to_vec(), rng),
                Place::Boundary => walk.boundary_point(rng),
                Place::Interior => walk.advance(rng).to_vec(),
            };
            // Rounding leaves the origin a little off, where it would pass for a direction.
            let noise = 1e-12 * norm(&region.interior);
            let point: Vec<f64> =
                point.into_iter().map(|x| if x.abs() < noise { 0.0 } else { x }).collect();
            let is_new = design.points.iter().all(|chosen| distance(chosen, &point) > 1e3 * noise);
            if (is_new || draw >= DRAWS) && design.offer(point) {
                break;
            }
        }
    }
    Ok(design.points)
}
