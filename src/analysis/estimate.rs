//! How many plexes a search would find and how long it would take, from a sample of it.
//!
//! One *survey* draws some seeds and searches each for a slice. It then draws from the branches
//! that they leave pending, and so on until none are left. Whatever a branch yields is divided by
//! the chance that it was reached, so a survey is unbiased. The spread of several gives the range.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::control::Control;
use crate::error::{Answer, Cutoff, Result};
use crate::memory::Buffer;
use crate::run::{Job, Run};
use crate::search::{Harvest, Plan, Searcher, Task, Wanted};
use crate::{Graph, Query};

const SEEDS_DRAWN: f64 = 400.0;
const BRANCHES_DRAWN: f64 = 100.0;
/// Surveys go on until there are this many and the time has passed, or there are the most.
const FEWEST_SURVEYS: usize = 6;
const MOST_SURVEYS: usize = 40;
const SAMPLING_TIME: Duration = Duration::from_millis(500);

/// A likely value, and a range that usually holds the true one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The low end.
    pub low: f64,
    /// The mean of the samples.
    pub likely: f64,
    /// The high end. A rare, heavy branch that no sample met can put the truth above it.
    pub high: f64,
}

/// What [`Graph::count`] would find, and what it would cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number of plexes.
    pub count: Interval,
    /// The time to count them on the query's threads, if each has a core.
    pub seconds: Interval,
}

impl Graph {
    /// Samples the query's search, usually for about half a second. A partial answer comes from
    /// fewer samples.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes), and if it is cut off before it has two samples.
    pub fn estimate(&self, query: &Query) -> Result<Answer<Estimate>> {
        estimate(&Run::unlimited(self, query)?)
    }

    /// Starts [`estimate`](Self::estimate) in the background.
    ///
    /// # Errors
    /// If the query's options are invalid, or no thread can be started.
    pub fn start_estimate(&self, query: &Query) -> Result<Job<Answer<Estimate>>> {
        Job::start(Run::unlimited(self, query)?, estimate)
    }
}

fn estimate(run: &Run) -> Result<Answer<Estimate>> {
    let began = Instant::now();
    let plan = run.prepare()?.plan;
    let (ordering, began) = (began.elapsed().as_secs_f64(), Instant::now());
    let (surveys, numbers) = (Mutex::new(vec![]), Mutex::new(0..MOST_SURVEYS));
    let next_number =
        || numbers.lock().next().filter(|&number| number < FEWEST_SURVEYS || began.elapsed() < SAMPLING_TIME);
    let ending = run.in_parallel(MOST_SURVEYS, || {
        let mut searcher = Searcher::new(&plan, run.instructions, &run.control.memory)?;
        while let Some(number) = next_number() {
            let totals =
                survey(&plan, &mut searcher, &mut fastrand::Rng::with_seed(number as u64), &run.control)?;
            surveys.lock().push(totals);
            run.show_progress(
                (number as f64 / FEWEST_SURVEYS as f64).min(began.elapsed().div_duration_f64(SAMPLING_TIME)),
            );
        }
        Ok(())
    });
    let surveys = surveys.into_inner();
    if surveys.len() < 2 {
        return Err(ending.err().unwrap_or(Cutoff::Stopped.into()));
    }
    let count = interval(surveys.iter().map(|&[count, _]| count));
    let seconds = interval(surveys.iter().map(|&[_, seconds]| ordering + seconds / run.threads as f64));
    // Samples are timed one at a time, with cold caches, and that error does not average out.
    let seconds = Interval { low: seconds.low / 2.0, high: seconds.high * 1.5, ..seconds };
    Answer::new(Estimate { count, seconds }, ending.inspect(|()| run.finish_progress()))
}

/// Three standard errors each way, on a scale of ratios because the samples are skewed.
fn interval(samples: impl ExactSizeIterator<Item = f64> + Clone) -> Interval {
    let n = samples.len() as f64;
    let likely = samples.clone().sum::<f64>() / n;
    let error = (samples.map(|sample| (sample - likely).powi(2)).sum::<f64>() / (n * (n - 1.0))).sqrt();
    let ratio = if likely > 0.0 { (3.0 * error / likely).exp() } else { 1.0 };
    Interval { low: likely / ratio, likely, high: likely * ratio }
}

/// Draws about `drawn` items, each with a chance that grows with its effort, evenly spaced.
struct Draw {
    per_effort: f64,
    position: f64,
}

impl Draw {
    fn new(drawn: f64, efforts: impl Iterator<Item = f64>, rng: &mut fastrand::Rng) -> Self {
        let (items, total) = efforts.fold((0.0, 0.0), |(items, total), effort| (items + 1.0, total + effort));
        Self { per_effort: if items <= drawn { f64::MAX } else { drawn / total }, position: rng.f64() }
    }

    /// If the next item is drawn, how many it stands for.
    fn next(&mut self, effort: f64) -> Option<f64> {
        let chance = if effort > 0.0 { (effort * self.per_effort).min(1.0) } else { 0.0 };
        self.position += chance;
        (self.position >= 1.0).then(|| {
            self.position -= 1.0;
            1.0 / chance
        })
    }
}

/// The number of results and the seconds of work.
fn survey(
    plan: &Plan,
    searcher: &mut Searcher,
    rng: &mut fastrand::Rng,
    control: &Control,
) -> Result<[f64; 2]> {
    let (mut totals, mut harvest) = ([0.0; 2], Harvest::new(Wanted::Count, &plan.problem, &control.memory));
    let mut sample =
        |searcher: &mut Searcher, weight: f64, began: Instant, pending: &mut Buffer<(Task, f64)>| {
            let mut began = began;
            loop {
                control.check()?;
                let is_busy = searcher.advance(&mut harvest, control)?;
                totals[0] += weight * std::mem::take(&mut harvest.count) as f64;
                totals[1] += weight * began.elapsed().as_secs_f64();
                while let Some(task) = searcher.give_away(0, control)? {
                    pending.push((task, weight))?;
                }
                if !is_busy {
                    return Result::<_>::Ok(());
                }
                began = Instant::now();
            }
        };

    let (mut pending, mut pace) = (control.memory.empty(), control.pace());
    let mut draw = Draw::new(SEEDS_DRAWN, (0..plan.units()).map(|unit| plan.effort(unit)), rng);
    for unit in 0..plan.units() {
        if let Some(weight) = draw.next(plan.effort(unit)) {
            let began = Instant::now();
            searcher.start_unit(
                unit,
                &mut Harvest::new(Wanted::Count, &plan.problem, &control.memory),
                control,
            )?;
            sample(searcher, weight, began, &mut pending)?;
        }
        pace.tick(0)?;
    }
    let effort = |(task, weight): &(Task, f64)| {
        let to_spare = (task.members.len() + task.candidates.len()).saturating_sub(plan.problem.min_size());
        weight * task.weight as f64 * (1.0 + to_spare as f64).powi(2)
    };
    while !pending.is_empty() {
        let branches = std::mem::replace(&mut pending, control.memory.empty());
        let mut draw = Draw::new(BRANCHES_DRAWN, branches.iter().map(effort), rng);
        for branch in branches.into_vec() {
            if let Some(weight) = draw.next(effort(&branch)) {
                // The real search does not pay for moving a branch, so the clock starts after it.
                searcher.start_task(branch.0, control)?;
                sample(searcher, weight * branch.1, Instant::now(), &mut pending)?;
            }
        }
    }
    Ok(totals)
}
