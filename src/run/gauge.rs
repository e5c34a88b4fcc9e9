//! How far a search has come: the work done, against what surveys say that all of it is.
//!
//! Guessing from the seeds that are done fails, as one seed can have a million times another's work.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::Run;
use super::survey::Surveyor;
use crate::error::Result;
use crate::search::Plan;

/// A search that is over by this time is not surveyed.
const FIRST_SURVEY: Duration = Duration::from_millis(50);
const SURVEY_SIZE: usize = 8;
/// The search runs so many times as long as a survey took before the next, and more as they add up.
const PAUSE: u32 = 16;

pub struct Gauge {
    done: AtomicU64,
    surveys: Mutex<Surveys>,
}

struct Surveys {
    count: u32,
    work: f64,
    next: Instant,
}

impl Gauge {
    pub fn new() -> Self {
        Self {
            done: AtomicU64::new(0),
            surveys: Mutex::new(Surveys { count: 0, work: 0.0, next: Instant::now() + FIRST_SURVEY }),
        }
    }

    /// Records more work. One thread at a time shows the progress, and takes a survey if one is due.
    pub fn add(&self, work: u64, plan: &Plan, run: &Run) -> Result<()> {
        let done = self.done.fetch_add(work, Relaxed) + work;
        let Some(mut surveys) = self.surveys.try_lock() else { return Ok(()) };
        let began = Instant::now();
        if began >= surveys.next {
            surveys.work += Surveyor::new(plan, run.instructions, &run.control)?
                .survey(surveys.count.into(), SURVEY_SIZE)?
                .work;
            surveys.count += 1;
            surveys.next = Instant::now() + began.elapsed() * (PAUSE + surveys.count);
        }
        if surveys.work > 0.0 {
            // It slows down near the end, in case the surveys fell short.
            let share = done as f64 * f64::from(surveys.count) / surveys.work;
            run.show_progress(share / (1.0 + share.powi(4)).powf(0.25));
        }
        Ok(())
    }
}
