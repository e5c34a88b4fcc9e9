//! A call that has met its graph, and the ways to get its answer.

use std::borrow::Cow;

use parking_lot::Mutex;

use super::all::Work;
use super::{Call, Column, Found, Question, Table};
use crate::analysis::{check, communities, for_each, groups, largest, list};
use crate::error::{Answer, Cause, Cutoff, Error, Result};
use crate::memory::Buffer;
use crate::options::search::{CONTAINING, OVERLAP, SETS, VERTICES};
use crate::options::{Audience, Family};
use crate::run::{Job, Outlet, Run};
use crate::{Bounded, ForEach, Graph, Query, Sets};

/// Its clock is running, but no work has been done.
pub struct Asked {
    pub(super) run: Run,
    pub(super) task: Task,
}

/// What a question needs beside its query.
pub(super) struct Task {
    pub question: &'static Question,
    pub subject: Family,
    top: Option<usize>,
    overlap: Option<u32>,
    around: Option<Buffer<u32>>,
    sets: Sets,
    /// The places of the columns that were not asked for.
    absent: Vec<usize>,
}

/// The sets of a question that finds some, and the table of any other.
pub enum Content {
    Sets(Found<'static>),
    Table(Table),
}

impl Call {
    pub fn ask(&self, graph: &Graph) -> Result<Asked> {
        let (subject, top, overlap) = (self.subject().family, self.top(), self.integer(&OVERLAP));
        self.question.suits(graph)?;
        let query = self.require_members(self.fix_order(self.settle()?), graph)?;
        if query.within.is_some() && self.given_lists(&VERTICES).is_some() {
            return Err(Error::argument("`within` is for one search, and not one around each vertex"));
        }
        let run = match (subject, self.question.name()) {
            (_, "list" | "count") => Run::new(graph, &query),
            (Family::Largest, _) => largest::new_run(graph, &query, top.unwrap_or(1)),
            (Family::Groups, _) => groups::new_run(graph, &query, top),
            (Family::Communities, _) => communities::new_run(graph, &query, overlap),
            _ => Run::unlimited(graph, &query),
        }?;
        let around = self.given_lists(&VERTICES).map(|lists| for_each::copy(&run, &lists.known_in(graph)?));
        let sets = match self.given_lists(&SETS) {
            Some(lists) => {
                check::copy(&run, &lists.find_in(graph)?).map_err(|error| self.count_sets_from_1(error))?
            }
            None => Sets::new(&run.control.memory),
        };
        let columns = self.question.columns;
        let absent = (0..columns.len()).filter(|&place| !self.shows(&columns[place])).collect();
        Ok(Asked {
            task: Task {
                question: self.question,
                subject,
                top,
                overlap,
                around: around.transpose()?,
                sets,
                absent,
            },
            run,
        })
    }

    /// Whether its sets come in batches, as they are found.
    pub fn streams(&self) -> bool {
        matches!(self.subject().family, Family::List | Family::Groups)
            && self.given_lists(&VERTICES).is_none()
            && self.query.within.is_none()
    }

    /// Two tables join only if their sets have the same ids.
    fn fix_order(&self, mut query: Query) -> Query {
        let (is_view, is_database) =
            (self.question.family == Family::View, self.audience == Audience::Databases);
        match self.subject().family {
            Family::Largest => query.sorted |= is_view || is_database,
            Family::List if is_database => query.lists_by_name = true,
            // The whole table is held anyway, and R has no integer that would hold a digest. One that is asked to
            // be sorted keeps the order of the host's own listing.
            Family::List if is_view && !query.sorted => (query.sorted, query.lists_by_name) = (true, true),
            _ => {}
        }
        query
    }

    fn require_members(&self, query: Query, graph: &Graph) -> Result<Query> {
        match self.given_lists(&CONTAINING).map(|lists| lists.find_in(graph)) {
            None => Ok(query),
            Some(Ok(required)) => Ok(query.containing(required.into_parts()?.0)),
            Some(Err(error))
                if self.audience == Audience::Command
                    || !matches!(error.details(), Some(Cause::UnknownKey(_))) =>
            {
                Err(error)
            }
            // No plex holds a key that the graph lacks, just as none is larger than the graph.
            Some(Err(_)) => {
                let mut query = query.max_size(None);
                query.criteria.min_size = graph.vertex_count().saturating_add(2 * query.criteria.k);
                Ok(query)
            }
        }
    }

    /// As `set_id` does. A vertex's number would mean nothing to someone who gave its key.
    fn count_sets_from_1(&self, error: Error) -> Error {
        match error.details() {
            Some(&Cause::RepeatedMember { set, .. }) if self.audience != Audience::Typed => {
                error.reword(|_| format!("set {} has a member twice", set + 1))
            }
            _ => error,
        }
    }
}

impl Task {
    pub fn stream(&self, run: &Run, send: Outlet) -> Result<()> {
        if self.subject == Family::Groups {
            groups::play(run, self.top, send)
        } else {
            list::produce(run, send)
        }
    }

    /// So many groups came in the batches before.
    pub fn batch<'a>(&self, run: &Run, sets: Cow<'a, Sets>, before: u64) -> Found<'a> {
        let first_id = (self.subject != Family::List || run.query.sorted).then_some(before + 1);
        Found { sets, has_roles: self.subject == Family::Groups, whose: None, upper_bounds: vec![], first_id }
    }

    pub fn find(&self, run: &Run) -> Result<Answer<Found<'static>>> {
        let all = |sets| self.batch(run, Cow::Owned(sets), 0);
        let each = |whose, sets| Found { whose: Some(whose), ..all(sets) };
        let bounded = |Bounded { found, upper_bounds }| Found { upper_bounds, ..all(found) };
        let top = self.top.unwrap_or(1);
        Ok(match (self.subject, &self.around) {
            (Family::Groups, Some(vertices)) => for_each::groups_for_each(run, vertices, self.top)?
                .map(|ForEach { whose, found }| each(whose, found.0)),
            (Family::Largest, Some(vertices)) => for_each::largest_for_each(run, vertices, top)?
                .map(|ForEach { whose, found }| each(whose, found)),
            (Family::Largest, None) => largest::largest(run, top)?.map(bounded),
            (Family::Groups, None) if run.query.within.is_some() => {
                groups::hurry(run, self.top)?.map(bounded)
            }
            (Family::Communities, _) => communities::communities(run, self.overlap)?.map(all),
            _ => {
                let sets = Mutex::new(Sets::new(&run.control.memory));
                let ending = self.stream(run, &|batch| sets.lock().append(batch));
                Answer::new(all(sets.into_inner()), ending)?
            }
        })
    }

    fn answer(&self, run: &Run) -> Result<Answer<Content>> {
        match (&self.question.work, self.question.family) {
            (Work::Figures(figures), _) => Ok(figures(run, &self.sets)?.map(Content::Table)),
            (Work::Tabulate(_), Family::View) => {
                self.table(run).map(|table| Answer::Whole(Content::Table(table)))
            }
            (Work::Tabulate(_), _) => Ok(self.find(run)?.map(Content::Sets)),
        }
    }

    /// A cutoff is an error.
    pub fn table(&self, run: &Run) -> Result<Table> {
        match self.question.work {
            Work::Figures(figures) => figures(run, &self.sets)?.whole(),
            Work::Tabulate(_) => self.tabulate(&self.find(run)?.whole()?, run),
        }
    }

    pub fn tabulate(&self, found: &Found, run: &Run) -> Result<Table> {
        let mut table = self.question.tabulate(found, &run.graph, &run.control)?;
        self.absent.iter().for_each(|&place| table.columns[place] = Column::Absent);
        Ok(table)
    }
}

impl Asked {
    /// Blocks, and gives what was found even if the search was cut off. A view then has nothing to give.
    pub fn answer(&self) -> Result<Answer<Content>> {
        self.task.answer(&self.run)
    }

    pub(crate) fn start(self) -> Result<Job<Answer<Content>>> {
        Job::start(self.run, move |run| self.task.answer(run))
    }

    /// For a question that streams. It calls `visit` with each batch, on this thread.
    pub fn each_batch(self, visit: &mut dyn FnMut(&Found) -> Result<()>) -> Result<Answer<()>> {
        let (Self { run, task }, mut before) = (self, 0);
        let (advice, limit) = (run.advice(), run.query.limit.unwrap_or(u64::MAX));
        let mut consume = |run: &Run, batch: &Sets| {
            let mut found = task.batch(run, Cow::Borrowed(batch), before);
            if found.group_count() as u64 > limit - before {
                found.sets.to_mut().truncate((limit - before) as usize);
            }
            before += found.group_count() as u64;
            run.control.check().and_then(|()| visit(&found))?;
            if before < limit { Ok(()) } else { Err(Cutoff::LimitReached.into()) }
        };
        let ending = match task.subject {
            Family::Groups => groups::for_each_batch(run, task.top, &mut consume),
            _ => list::for_each_batch(run, &mut consume),
        };
        Answer::new((), ending.map_err(|error| error.advise(advice)))
    }
}
