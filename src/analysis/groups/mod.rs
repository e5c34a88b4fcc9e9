//! Groups: a largest plex, then a largest among the vertices that are left, and so on.

mod census;
mod choice;
mod hurry;
mod rounds;

use std::ops::ControlFlow;
use std::time::Duration;

use parking_lot::Mutex;

pub use self::hurry::hurry;
pub use self::rounds::play;
use crate::error::{Answer, Cutoff, Error, Result};
use crate::options::search::TOP;
use crate::run::{Cursor, Job, Run};
use crate::search::{Sets, Tuning};
use crate::{Bounded, Graph, Query};

/// One of some [`Groups`]. Its three sets are ascending, and share no vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group<'a> {
    /// A largest k-plex among the vertices that were still free.
    pub core: &'a [u32],
    /// See [`Query::fringe`].
    pub fringe: &'a [u32],
    /// See [`Query::extend`]. These belong to earlier groups.
    pub extension: &'a [u32],
}

impl<'a> Group<'a> {
    /// What [`roles`](Self::roles) calls the vertices of each set.
    pub const ROLES: [&'static str; 3] = ["member", "fringe", "extension"];

    /// A group that has only a core.
    pub fn of(core: &'a [u32]) -> Self {
        Self { core, fringe: &[], extension: &[] }
    }

    /// Each vertex, and its place in [`ROLES`](Self::ROLES).
    pub fn roles(self) -> impl Iterator<Item = (u32, usize)> + Clone + 'a {
        let sets = [self.core, self.fringe, self.extension].into_iter().enumerate();
        sets.flat_map(|(role, set)| set.iter().map(move |&vertex| (vertex, role)))
    }

    /// Group `i` of sets that come in threes.
    pub(crate) fn at(sets: &'a Sets, i: usize) -> Self {
        Self { core: &sets[3 * i], fringe: &sets[3 * i + 1], extension: &sets[3 * i + 2] }
    }

    fn all_in(sets: &'a Sets) -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..sets.len() / 3).map(|i| Self::at(sets, i))
    }
}

/// Groups, in the order in which they were chosen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups(pub(crate) Sets);

impl Groups {
    /// The number of groups.
    pub fn len(&self) -> usize {
        self.0.len() / 3
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each group in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Group<'_>> + Clone {
        Group::all_in(&self.0)
    }
}

impl Graph {
    /// A short list of distinct groups. All vertices start *free*. Each round takes a largest k-plex
    /// among the free vertices as a group's core, and its members stop being free. That ends after `top`
    /// groups, or when no plex of the query's `min_size` is left; see [`Query::for_groups`].
    ///
    /// With [`containing`](Query::containing), every core holds those vertices and at least one other,
    /// and they alone stay free.
    ///
    /// Among plexes that are equally large, the members' [names](Self::name) alone decide, or their
    /// [keys](Self::with_keys). So the answer does not depend on the order of the input. A smaller `top`, a greater `min_size` or a
    /// cutoff gives its first groups.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes), and if `top` is 0, or the query has a `max_size` or is a shard.
    pub fn groups(&self, query: &Query, top: Option<usize>) -> Result<Answer<Groups>> {
        gather(&new_run(self, query, top)?, top)
    }

    /// The groups that so much time finds, as a whole answer. The first may be those of [`groups`](Self::groups). Each later
    /// core is the best plex that its share of the time finds. The graph may have more groups than there was time for.
    ///
    /// # Errors
    /// As [`groups`](Self::groups).
    pub fn groups_within(
        &self,
        query: &Query,
        top: Option<usize>,
        time: Duration,
    ) -> Result<Answer<Bounded<Groups>>> {
        let answer = hurry(&new_run(self, &Query { within: Some(time), ..query.clone() }, top)?, top)?;
        Ok(answer.map(|Bounded { found, upper_bounds }| Bounded { found: Groups(found), upper_bounds }))
    }

    /// Starts [`groups`](Self::groups) in the background.
    ///
    /// # Errors
    /// If the arguments are invalid, or no thread can be started.
    pub fn start_groups(&self, query: &Query, top: Option<usize>) -> Result<Job<Answer<Groups>>> {
        Job::start(new_run(self, query, top)?, move |run| gather(run, top))
    }

    /// Calls `visit`, on this thread, with each of the [`groups`](Self::groups) as it is found.
    ///
    /// # Errors
    /// As [`groups`](Self::groups).
    pub fn enumerate_groups(
        &self,
        query: &Query,
        top: Option<usize>,
        mut visit: impl FnMut(Group) -> ControlFlow<()>,
    ) -> Result<Answer<()>> {
        let ending = for_each_batch(new_run(self, query, top)?, top, &mut |run, batch| {
            Group::all_in(batch).try_for_each(|group| {
                run.control.check()?;
                visit(group).continue_value().ok_or_else(|| Cutoff::Stopped.into())
            })
        });
        Answer::new((), ending)
    }
}

pub fn new_run(graph: &Graph, query: &Query, top: Option<usize>) -> Result<Run> {
    if let Some(size) = query.criteria.max_size {
        return Err(Error::argument(format!(
            "`max_size` is {size}, but a group's core is always a largest plex"
        )));
    }
    TOP.check(top)?;
    query.refuse_shard("groups")?;
    // There is a local search for each size, so each is a short one.
    Run::unlimited(graph, &Query { tuning: Tuning { climbing: 1, ..query.tuning }, ..query.clone() })
}

pub fn gather(run: &Run, top: Option<usize>) -> Result<Answer<Groups>> {
    let all = Mutex::new(Sets::new(&run.control.memory));
    let ending = rounds::play(run, top, &|batch| all.lock().append(batch));
    Answer::new(Groups(all.into_inner()), ending)
}

pub fn for_each_batch(
    run: Run,
    top: Option<usize>,
    consume: &mut dyn FnMut(&Run, &Sets) -> Result<()>,
) -> Result<()> {
    if run.threads == 1 {
        rounds::play_alone(&run, top, &mut |batch| consume(&run, batch))
    } else {
        Cursor::open(run, move |run, send| rounds::play(run, top, send))?.drain(consume)
    }
}
