//! All that a method needs before its first move: built once, and charged in full to each run.

use std::time::Duration;

use super::Solution;
use super::budget::{Budget, Permit};
use super::choice::{
    candidate_notice, design_notice, make, non_singular, plan, subset_notice, subsets, why_empty,
};
use super::subject::Subject;
use crate::base::seed::Seed;
use crate::base::{clock, guard};
use crate::candidates::{CandidateKind, CandidateSet, Listed};
use crate::deadline::Deadline;
use crate::design::{Design, DesignRequest};
use crate::formats::Points;
use crate::information::VarianceModel;
use crate::methods::{Options, Prepared, RunStage, Source, Uses};
use crate::problem::{Problem, Rewrite, Written};
use crate::region::{Region, Space};
use crate::status::{Halt, Status};

/// Something built, or the reason why it was not, and the time that either took.
struct TimedPart<T> {
    outcome: Result<T, Halt>,
    time: Duration,
}

/// The time that a run has been charged so far.
struct SetupClock {
    spent: Duration,
    limit: Duration,
}

impl SetupClock {
    fn new(limit: Duration) -> Self {
        Self {
            spent: Duration::ZERO,
            limit,
        }
    }

    /// Builds what `slot` lacks, and charges for it either way.
    fn charge<'s, T>(
        &mut self,
        slot: &'s mut Option<TimedPart<T>>,
        build: impl FnOnce(Deadline) -> Result<T, Halt>,
    ) -> Result<&'s T, Halt> {
        let stage = slot.get_or_insert_with(|| {
            let (started, deadline) = (
                clock::now(),
                Deadline::after(self.limit.saturating_sub(self.spent)),
            );
            let outcome =
                guard::catch(|| build(deadline)).unwrap_or_else(|panic| Err(Halt::failed(panic)));
            TimedPart {
                outcome,
                time: clock::since(started),
            }
        });
        self.spent += stage.time;
        let built = stage.outcome.as_ref().map_err(Halt::clone)?;
        if self.spent > self.limit {
            Err(Deadline::halt())
        } else {
            Ok(built)
        }
    }
}

/// A stage that is kept only while runs ask for the same one.
struct LastBuilt<T> {
    key: Option<Options>,
    stage: Option<TimedPart<T>>,
}

impl<T> LastBuilt<T> {
    const NONE: Self = Self {
        key: None,
        stage: None,
    };

    fn slot(&mut self, key: Options) -> &mut Option<TimedPart<T>> {
        if self.key.as_ref() != Some(&key) {
            *self = Self {
                key: Some(key),
                stage: None,
            };
        }
        &mut self.stage
    }
}

/// The set-up of one problem.
pub struct Setup<'a> {
    rewrite: Rewrite,
    pub written: Written<'a>,
    space: Option<TimedPart<Space>>,
    region: Option<TimedPart<Region>>,
    candidates: CandidateCache<'a>,
    design: LastBuilt<Design>,
}

/// The latest candidate set, with the box that it was laid over and its share of the memory.
struct CandidateCache<'a> {
    budget: &'a Budget,
    bounds: Option<TimedPart<Vec<[f64; 2]>>>,
    set: LastBuilt<(CandidateSet, Option<CandidateKind>)>,
    permit: Option<Permit<'a>>,
}

/// What the candidates and the design of one run are made from.
struct Materials<'m> {
    written: &'m Written<'m>,
    space: &'m Space,
    region: &'m Region,
    options: &'m Options,
    seed: Seed,
}

impl<'a> Setup<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        Self {
            rewrite: Rewrite::None,
            written: Written::as_it_stands(problem),
            space: None,
            region: None,
            candidates: CandidateCache {
                budget,
                bounds: None,
                set: LastBuilt::NONE,
                permit: None,
            },
            design: LastBuilt::NONE,
        }
    }

    /// Starts afresh if `options` write the problem otherwise than the last run's did.
    pub fn follow(&mut self, subject: &Subject<'a>, options: &Options) -> Result<(), Halt> {
        if self.rewrite != options.rewrite {
            let written = subject.written(options)?;
            self.forget();
            (self.rewrite, self.written) = (options.rewrite, written);
        }
        Ok(())
    }

    /// Whether the problem, or the candidate set that its dimension implies, is past a limit.
    pub fn is_too_large(&mut self, uses: Uses, options: &Options) -> bool {
        if !uses.space {
            return false;
        }
        let mut clock = SetupClock::new(options.time_limit);
        let problem = &*self.written.problem;
        match clock.charge(&mut self.space, |deadline| Space::of(problem, deadline)) {
            Ok(space) => {
                !space.is_flat()
                    && options.needs_candidates(uses)
                    && plan(options, space.dimension()).is_err()
            }
            Err(halt) => halt.status == Status::TooLarge,
        }
    }

    /// Drops all that has been made, and what it cost.
    pub fn forget(&mut self) {
        *self = Self::new(self.written.original, self.candidates.budget);
    }

    /// Makes what `uses` asks for, and notes in `solution` what was made and what it cost.
    /// Returns that, and the problem which it is of.
    pub fn prepare(
        &mut self,
        uses: Uses,
        options: &Options,
        seed: Seed,
        solution: &mut Solution,
    ) -> Result<(&Problem, Prepared<'_>), Halt> {
        if !uses.space {
            return Ok((&self.written.problem, Prepared::default()));
        }
        let mut clock = SetupClock::new(options.time_limit);
        let prepared = self.stages(uses, options, seed, &mut clock, solution);
        solution.setup_time = clock.spent;
        prepared
    }

    fn stages(
        &mut self,
        uses: Uses,
        options: &Options,
        seed: Seed,
        clock: &mut SetupClock,
        solution: &mut Solution,
    ) -> Result<(&Problem, Prepared<'_>), Halt> {
        let problem = &*self.written.problem;
        let space = clock.charge(&mut self.space, |deadline| Space::of(problem, deadline))?;
        let mut prepared = Prepared {
            space: Some(space),
            ..Prepared::default()
        };
        solution.dimension = Some(space.dimension());
        require_direction(problem, space)?;
        if space.is_flat() || !(uses.cut || uses.candidates || uses.design) {
            return Ok((problem, prepared));
        }

        // A set that is too large is refused before any time is spent on it.
        let mut planned = None;
        if options.needs_candidates(uses) {
            planned = Some(plan(options, space.dimension())?);
        }
        let region = clock.charge(&mut self.region, |deadline| {
            Region::of(problem, space, deadline)
        })?;
        prepared.region = Some(region);
        solution.notices.extend(region.notice.clone());

        let materials = Materials {
            written: &self.written,
            space,
            region,
            options,
            seed,
        };
        if let Some(planned) = planned {
            prepared.candidates = Some(self.candidates.get(planned, &materials, clock, solution)?);
        }
        if uses.design {
            let model = options.loop_parts(uses).model;
            let slot = self.design.slot(options.up_to(RunStage::Design));
            let design = clock.charge(slot, |deadline| {
                materials.design(prepared.candidates, model, deadline)
            })?;
            let notice = design_notice(
                options,
                self.written.original,
                space.dimension(),
                design.len(),
            );
            solution.notices.extend(notice);
            let subset = prepared
                .candidates
                .and_then(|set| subset_notice(set, options, model));
            solution.notices.extend(subset);
            solution.design = design.iter().map(|point| space.lift(point)).collect();
            prepared.design = Some(design);
        }
        if options.trace_variances || (options.trace && problem.n() == 2) {
            solution.sketch(space, &prepared);
        }
        Ok((problem, prepared))
    }
}

fn require_direction(problem: &Problem, space: &Space) -> Result<(), Halt> {
    let has_costs = problem
        .variables()
        .iter()
        .any(|variable| variable.cost != 0.0);
    if space.dimension() > 0 && !has_costs {
        return Err(Halt::bad_input(
            "the objective is zero, so there is no direction in which to search",
        ));
    }
    Ok(())
}

impl CandidateCache<'_> {
    /// The set of the `planned` kind and size in bytes. It is not empty.
    fn get(
        &mut self,
        (kind, bytes): (Option<CandidateKind>, u64),
        materials: &Materials,
        clock: &mut SetupClock,
        solution: &mut Solution,
    ) -> Result<&CandidateSet, Halt> {
        let Materials {
            written,
            space,
            region,
            options,
            seed,
        } = *materials;
        solution.candidate_kind = kind;
        let bounds = match kind {
            None | Some(CandidateKind::Walk) => &[][..],
            Some(_) => clock.charge(&mut self.bounds, |deadline| region.bounding_box(deadline))?,
        };
        let slot = self.set.slot(options.up_to(RunStage::Candidates));
        if slot.is_none() {
            // The old share goes back first, or threads could wait for one another for ever.
            self.permit = None;
            self.permit = Some(self.budget.take(bytes));
        }
        let (set, made) = clock.charge(slot, |deadline| match &options.candidates {
            Source::Given(points) => {
                let listed = Listed::of(space.dimension(), materials.project(points)?);
                Ok((CandidateSet::of_list(listed), None))
            }
            _ => make(
                kind.unwrap_or_default(),
                options,
                region,
                bounds,
                seed,
                deadline,
            ),
        })?;
        solution.candidate_kind = *made;
        solution.candidate_count = Some(set.count());
        solution
            .notices
            .extend(candidate_notice(options, written.original, *made, set));
        if set.count() == 0 {
            return Err(Halt::new(Status::NoCandidates, why_empty(options)));
        }
        Ok(set)
    }
}

impl Materials<'_> {
    /// A user's points in the coordinates of the search.
    fn project(&self, points: &Points) -> Result<Design, Halt> {
        let problem = self.written.original;
        let mut values = points
            .bind(problem)
            .map_err(|error| Halt::bad_input(error.to_string()))?;
        let project = |x: &mut [f64]| {
            self.written.express(x);
            self.space.project(x)
        };
        Ok(values.chunks_exact_mut(problem.n()).map(project).collect())
    }

    fn design(
        &self,
        candidates: Option<&CandidateSet>,
        model: VarianceModel,
        deadline: Deadline,
    ) -> Result<Design, Halt> {
        let n = self.space.dimension();
        match &self.options.design {
            Source::Given(points) => non_singular(self.project(points)?, n, model, points),
            Source::All => {
                let set = candidates.expect("all designs need candidates");
                subsets(set, self.options, model)?.design(self.options.repeat)
            }
            Source::Rule(rule) => {
                let seed = self.seed.with("design").with(rule.name());
                let request = DesignRequest {
                    size: self.options.design_size.points_for(n, model),
                    model,
                    rng: seed.at(self.options.repeat.into()).rng(),
                    deadline,
                };
                rule.draw(self.region, candidates, request)
            }
        }
    }
}
