//! A sample of a search, which stands for all of it.
//!
//! A survey draws some seeds and searches each for a slice. It then draws from the branches that
//! they leave pending, and so on until none are left. Whatever a branch yields is divided by the
//! chance that it was reached, so a survey is unbiased. It holds only the branches that it has drawn.

use std::time::Instant;

use crate::control::Control;
use crate::error::Result;
use crate::lanes::InstructionSet;
use crate::memory::Buffer;
use crate::search::{Harvest, Plan, Searcher, Task, Wanted};

/// Of one node's branches, only so many are looked at that they have about this many vertices.
const VERTICES_LOOKED_AT: usize = 1 << 12;

/// What the whole search would come to.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub results: f64,
    pub seconds: f64,
    /// As [`Harvest::work`].
    pub work: f64,
}

pub struct Surveyor<'a> {
    plan: &'a Plan,
    control: &'a Control,
    searcher: Searcher<'a>,
    harvest: Harvest,
    rng: fastrand::Rng,
    totals: Totals,
}

impl<'a> Surveyor<'a> {
    pub fn new(plan: &'a Plan, instructions: InstructionSet, control: &'a Control) -> Result<Self> {
        Ok(Self {
            plan,
            control,
            searcher: Searcher::new(plan, instructions, &control.memory)?,
            harvest: Harvest::new(Wanted::Count, &plan.problem, &control.memory),
            rng: fastrand::Rng::with_seed(0),
            totals: Totals::default(),
        })
    }

    /// Draws `size` branches at each depth, and four times as many seeds. Each `number` is another draw.
    pub fn survey(&mut self, number: u64, size: usize) -> Result<Totals> {
        let (plan, control, mut pace) = (self.plan, self.control, self.control.pace());
        self.rng.seed(number);
        let mut pending = Draw::new(size, control);
        let (mut seeds, mut position) = (0.0, self.rng.f64());
        let mut per_effort = 0.0;
        for unit in 0..plan.units() {
            (seeds, per_effort) =
                (seeds + f64::from(plan.effort(unit) > 0.0), per_effort + plan.effort(unit));
            pace.tick(0)?;
        }
        per_effort = if seeds <= 4.0 * size as f64 { 1.0 } else { 4.0 * size as f64 / per_effort };
        // Seeds are drawn evenly spaced, each with a chance that grows with its effort.
        for unit in 0..plan.units() {
            let chance = (plan.effort(unit) * per_effort).min(1.0);
            position += chance;
            if position >= 1.0 {
                position -= 1.0;
                let began = Instant::now();
                self.searcher.start_unit(unit, &mut self.harvest, control)?;
                self.sample(1.0 / chance, began, &mut pending)?;
            }
            pace.tick(0)?;
        }
        while !pending.kept.is_empty() {
            for (task, weight) in std::mem::replace(&mut pending, Draw::new(size, control)).finish() {
                // The real search does not pay for moving a branch, so the clock starts after it.
                self.searcher.start_task(task, control)?;
                self.sample(weight, Instant::now(), &mut pending)?;
            }
        }
        Ok(std::mem::take(&mut self.totals))
    }

    /// Searches for a slice, and empties the searcher into the draw.
    fn sample(&mut self, weight: f64, began: Instant, pending: &mut Draw) -> Result<()> {
        let Self { plan, control, searcher, harvest, rng, totals } = self;
        control.check()?;
        searcher.advance(harvest, control)?;
        totals.seconds += weight * began.elapsed().as_secs_f64();
        totals.results += weight * std::mem::take(&mut harvest.count) as f64;
        totals.work += weight * std::mem::take(&mut harvest.work) as f64;
        while let [branches @ (1..), width] = searcher.branches() {
            // One from each of some equal runs of them.
            let run = branches.div_ceil((VERTICES_LOOKED_AT / width.max(1)).max(2));
            for start in (0..branches).step_by(run) {
                let len = run.min(branches - start);
                let skipped = rng.usize(..len);
                searcher.skip(skipped, control)?;
                if let Some(task) = searcher.give_away(0, control)? {
                    let to_spare =
                        (task.members.len() + task.candidates.len()).saturating_sub(plan.problem.min_size());
                    let effort = task.weight as f64 * (1.0 + to_spare as f64).powi(2);
                    pending.offer(task, weight * len as f64, effort, rng)?;
                }
                searcher.skip(len - 1 - skipped, control)?;
            }
        }
        Ok(())
    }
}

/// Priority sampling: of any number of branches it keeps the few whose weight × effort, divided by a
/// random number up to 1, is highest. The highest priority that was dropped then gives their chances.
struct Draw {
    size: usize,
    kept: Buffer<Drawn>,
    threshold: f64,
}

struct Drawn {
    task: Task,
    weight: f64,
    effort: f64,
    priority: f64,
}

impl Draw {
    fn new(size: usize, control: &Control) -> Self {
        Self { size, kept: control.memory.empty(), threshold: 0.0 }
    }

    fn offer(&mut self, task: Task, weight: f64, effort: f64, rng: &mut fastrand::Rng) -> Result<()> {
        let priority = weight * effort / (1.0 - rng.f64());
        if priority > self.threshold {
            let place = self.kept.partition_point(|drawn| drawn.priority >= priority);
            self.kept.push(Drawn { task, weight, effort, priority })?;
            self.kept[place..].rotate_right(1);
        }
        if self.kept.len() > self.size {
            self.threshold = self.kept.pop().map_or(0.0, |dropped| dropped.priority);
        }
        Ok(())
    }

    /// Each branch, and how many it stands for.
    fn finish(self) -> impl Iterator<Item = (Task, f64)> {
        let threshold = self.threshold;
        self.kept
            .into_vec()
            .into_iter()
            .map(move |drawn| (drawn.task, drawn.weight.max(threshold / drawn.effort)))
    }
}
