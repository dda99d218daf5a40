//! From a run's options to its candidate set, and what its row says of that and of its design.

use std::time::Duration;

use crate::base::guard;
use crate::base::seed::Seed;
use crate::candidates::{self, CandidateKind, CandidateSet, Lattice, Listed};
use crate::deadline::Deadline;
use crate::design::{self, Design, Subsets};
use crate::formats::Points;
use crate::information::{Information, VarianceModel};
use crate::methods::{Options, Source};
use crate::problem::Problem;
use crate::region::{self, Region, Space};
use crate::status::{Halt, Status};

/// The most lines of a lattice that `auto` will try: 11 levels in 7 dimensions.
const AUTO_LINES: f64 = 2e6;

/// The kind of set to try, and the bytes to reserve for it.
pub fn plan(options: &Options, n: usize) -> Result<(Option<CandidateKind>, u64), Halt> {
    let levels = options.levels.unwrap_or(Options::DEFAULT_LEVELS);
    let listed = || Listed::memory(n, options.points, options.memory);
    let lattice = || Lattice::memory(n, levels, options.memory);
    Ok(match options.candidate_kind() {
        None => (None, 0),
        Some(CandidateKind::Auto) if is_too_large_for_auto(n) => {
            (Some(CandidateKind::Walk), listed()?)
        }
        kind @ Some(CandidateKind::Auto) => (kind, lattice()?.max(listed()?)),
        kind @ Some(CandidateKind::Sobol) => {
            candidates::prepare_sobol();
            (kind, listed()?)
        }
        kind @ Some(CandidateKind::Walk) => (kind, listed()?),
        kind @ Some(CandidateKind::Lattice | CandidateKind::LatticeAndVertices) => {
            (kind, lattice()?)
        }
    })
}

/// The set, and the kind that it turned out to be.
pub fn make(
    kind: CandidateKind,
    options: &Options,
    region: &Region,
    bounds: &[[f64; 2]],
    seed: Seed,
    deadline: Deadline,
) -> Result<(CandidateSet, Option<CandidateKind>), Halt> {
    let (n, levels) = (
        region.interior.len(),
        options.levels.unwrap_or(Options::DEFAULT_LEVELS),
    );
    let lattice = |extra: Vec<Vec<f64>>| {
        Ok::<_, Halt>(CandidateSet::new(
            Lattice::new(&region.polytope, bounds, levels, deadline)?,
            Listed::of(n, extra),
        ))
    };
    let set = match kind {
        CandidateKind::Auto => {
            let set = lattice(Vec::new())?;
            if design::spans(&set) {
                return Ok((set, Some(CandidateKind::Lattice)));
            }
            return make(CandidateKind::Walk, options, region, bounds, seed, deadline);
        }
        CandidateKind::Lattice => lattice(Vec::new())?,
        CandidateKind::LatticeAndVertices => {
            lattice(region::vertices(&region.polytope, bounds, deadline)?)?
        }
        CandidateKind::Sobol => {
            CandidateSet::of_list(candidates::sobol(region, bounds, options.points, deadline)?)
        }
        CandidateKind::Walk => CandidateSet::of_list(candidates::walk(
            region,
            options.points,
            &mut seed.with("walk").rng(),
            deadline,
        )?),
    };
    Ok((set, Some(kind)))
}

/// Whether `auto` would fall back on a walk for this problem, as far as `limit` allows finding out.
pub fn auto_may_walk(problem: &Problem, limit: Duration) -> bool {
    let deadline = Deadline::after(limit);
    let walks = || {
        let space = Space::of(problem, deadline)?;
        if space.is_flat() {
            return Ok(false);
        }
        if is_too_large_for_auto(space.dimension()) {
            return Ok(true);
        }
        let region = Region::of(problem, &space, deadline)?;
        let bounds = region.bounding_box(deadline)?;
        let lattice = Lattice::new(&region.polytope, &bounds, Options::DEFAULT_LEVELS, deadline)?;
        let set = CandidateSet::new(lattice, Listed::with_capacity(space.dimension(), 0));
        Ok::<_, Halt>(!design::spans(&set))
    };
    match guard::catch(walks) {
        Ok(Ok(walks)) => walks,
        // Any other halt ends a run too, before it has candidates.
        Ok(Err(halt)) => halt.status == Status::TimeLimit,
        Err(_) => false,
    }
}

fn is_too_large_for_auto(n: usize) -> bool {
    Lattice::lines(n, Options::DEFAULT_LEVELS) > AUTO_LINES
}

pub fn candidate_notice(
    options: &Options,
    problem: &Problem,
    made: Option<CandidateKind>,
    set: &CandidateSet,
) -> Option<String> {
    match (&options.candidates, made) {
        (Source::Given(points), _) => points.notice(problem),
        (Source::Rule(CandidateKind::Auto), Some(CandidateKind::Walk)) => {
            Some("a lattice cannot serve here, so `walk` was chosen".into())
        }
        (_, Some(CandidateKind::Sobol)) if set.count() < options.points as u64 => Some(format!(
            "the region fills so little of its box that `sobol` found {} of {} points",
            set.count(),
            options.points
        )),
        _ => None,
    }
}

pub fn design_notice(
    options: &Options,
    problem: &Problem,
    n: usize,
    size: usize,
) -> Option<String> {
    match &options.design {
        Source::Given(points) => points.notice(problem),
        _ => (size > options.design_size.points(n))
            .then(|| "the `intercept` model needs n + 1 points, so the design has one more".into()),
    }
}

/// The subsets of `set` that are as large as `options` want a design.
pub fn subsets<'a>(
    set: &'a CandidateSet,
    options: &Options,
    model: VarianceModel,
) -> Result<Subsets<'a>, Halt> {
    Subsets::new(
        set,
        options.design_size.points_for(set.dimension(), model),
        model,
    )
}

/// Says which candidates a run's design is, if it is one of all.
pub fn subset_notice(
    set: &CandidateSet,
    options: &Options,
    model: VarianceModel,
) -> Option<String> {
    if options.design != Source::All {
        return None;
    }
    let subsets = subsets(set, options, model).ok()?;
    let numbers = subsets
        .indices(options.repeat)
        .into_iter()
        .map(|index| (index + 1).to_string());
    Some(format!(
        "the design is the candidates {}",
        Vec::from_iter(numbers).join(", ")
    ))
}

/// A user's `design`, unless it is singular.
pub fn non_singular(
    design: Design,
    n: usize,
    model: VarianceModel,
    source: &Points,
) -> Result<Design, Halt> {
    let fault = if Information::of(n, &design).is_singular() {
        format!("do not span {n} dimensions")
    } else if Information::under(model, n, &design).is_singular() {
        format!(
            "lie in one hyperplane; the `{model}` model needs {} that do not",
            model.terms(n)
        )
    } else {
        return Ok(design);
    };
    let cause = format!(
        "{}: the design is singular, since its {} points {fault}",
        source.name(),
        design.len()
    );
    Err(Halt::new(Status::SingularDesign, cause))
}

pub fn why_empty(options: &Options) -> String {
    match &options.candidates {
        Source::Given(points) => format!("{} holds no points", points.name()),
        Source::Rule(CandidateKind::Sobol) => {
            "no point drawn from the box is feasible; use `walk`".into()
        }
        _ => "no lattice point is feasible; use more levels, or `walk`".into(),
    }
}
