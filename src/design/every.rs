//! Every design that a small set of candidates allows, by number.

use super::{Design, singular};
use crate::candidates::CandidateSet;
use crate::information::{Information, VarianceModel};
use crate::status::{Halt, Status};

/// The most subsets. That is all pairs of 100 candidates, or all triples of 32.
pub const MAX_SUBSETS: u32 = 5000;

/// The subsets of one size, numbered from 0 in lexicographic order.
pub struct Subsets<'a> {
    set: &'a CandidateSet,
    size: usize,
    model: VarianceModel,
    count: u32,
}

impl<'a> Subsets<'a> {
    pub fn new(set: &'a CandidateSet, size: usize, model: VarianceModel) -> Result<Self, Halt> {
        let points = set.count();
        let count = binomial(points, size as u64).ok_or_else(|| {
            let cause = format!(
                "{points} candidates have more than the limit of {MAX_SUBSETS} subsets of {size}; use fewer levels or points"
            );
            Halt::new(Status::TooLarge, cause)
        })?;
        Ok(Self {
            set,
            size,
            model,
            count,
        })
    }

    /// The numbers of those that are not singular.
    pub fn usable(&self) -> Vec<u32> {
        (0..self.count)
            .filter(|&number| self.design(number).is_ok())
            .collect()
    }

    pub fn design(&self, number: u32) -> Result<Design, Halt> {
        let design: Design = self
            .indices(number)
            .into_iter()
            .map(|k| self.set.point(k))
            .collect();
        if design.is_empty()
            || Information::under(self.model, self.set.dimension(), &design).is_singular()
        {
            let (size, points) = (self.size, self.set.count());
            return Err(singular(if self.count == 0 {
                format!("a design of {size} points needs more than the {points} candidates")
            } else {
                format!(
                    "subset {number} is singular; a study says so only if no {size} of the {points} candidates form a design"
                )
            }));
        }
        Ok(design)
    }

    /// Those of its candidates; none if there is no such subset.
    pub fn indices(&self, mut number: u32) -> Vec<u64> {
        let (mut indices, points) = (Vec::new(), self.set.count());
        if number >= self.count {
            return indices;
        }
        for index in 0..points {
            let Some(later) = (self.size - indices.len()).checked_sub(1) else {
                break;
            };
            // The subsets that go on with this candidate come before those that pass it over.
            let with_it = binomial(points - index - 1, later as u64).unwrap_or(MAX_SUBSETS);
            if number < with_it {
                indices.push(index);
            } else {
                number -= with_it;
            }
        }
        indices
    }
}

/// `None` past the limit.
fn binomial(count: u64, chosen: u64) -> Option<u32> {
    let Some(others) = count.checked_sub(chosen) else {
        return Some(0);
    };
    let mut ways: u64 = 1;
    for k in 0..chosen.min(others) {
        ways = ways.checked_mul(count - k)? / (k + 1);
        if ways > MAX_SUBSETS.into() {
            return None;
        }
    }
    Some(ways as u32)
}
