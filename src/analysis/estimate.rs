//! How many plexes a search would find and how long it would take. Each survey of it gives both
//! without bias, and the spread of several gives the range.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::error::{Answer, Cutoff, Result};
use crate::run::{Job, Run, Surveyor};
use crate::{Graph, Query};

const SURVEY_SIZE: usize = 100;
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
    /// The time to count them on the query's threads, if each has a processor.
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

pub fn estimate(run: &Run) -> Result<Answer<Estimate>> {
    let began = Instant::now();
    let plan = run.prepare()?.plan;
    let (ordering, began) = (began.elapsed().as_secs_f64(), Instant::now());
    let (surveys, numbers) = (Mutex::new(vec![]), Mutex::new(0..MOST_SURVEYS));
    let next_number =
        || numbers.lock().next().filter(|&number| number < FEWEST_SURVEYS || began.elapsed() < SAMPLING_TIME);
    let ending = run.in_parallel(MOST_SURVEYS, || {
        let mut surveyor = Surveyor::new(&plan, run.instructions, &run.control)?;
        while let Some(number) = next_number() {
            let totals = surveyor.survey(number as u64, SURVEY_SIZE)?;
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
    let count = interval(surveys.iter().map(|totals| totals.results));
    let seconds = interval(surveys.iter().map(|totals| ordering + totals.seconds / run.threads as f64));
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
