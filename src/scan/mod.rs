//! One run of a database's table function, from its arguments to its last row. A load is one that has no rows, and at
//! whose end the graph is kept.

mod arguments;
mod edges;
mod held;

use std::ffi::CStr;
use std::sync::Arc;
use std::time::Duration;

pub use arguments::OpenList;
pub use edges::Edges;
pub use held::Held;

use crate::Graph;
use crate::catalog::{self, Shelf, Snapshot};
use crate::error::{Cutoff, Error, ErrorKind, Result};
use crate::graph::Making;
use crate::options::Audience;
use crate::questions::{Call, Question, Rows};
use crate::run::{Job, Step};

pub struct Scan {
    // Declared first, so that the threads have gone before the rest is freed.
    stage: Stage,
    pub call: Call,
    pub list: OpenList,
    pub snapshot: Arc<Snapshot>,
    pub held: Held,
    /// Where a load is to be kept.
    pub shelf: Option<Shelf>,
    /// That which the call puts on a kept graph.
    min_weight: Option<f64>,
}

enum Stage {
    Arguments,
    Reading(Box<Edges>),
    Building(Job<Graph>),
    Searching(Rows),
    Ended,
}

impl Scan {
    pub fn new(question: &'static Question) -> Self {
        let (call, (list, snapshot, held)) = (Call::new(question, Audience::Databases), Default::default());
        Self { stage: Stage::Arguments, call, list, snapshot, held, shelf: None, min_weight: None }
    }

    /// Ends the arguments, apart from lists of keys.
    pub fn begin(&mut self, thread_cap: Option<usize>, memory_cap: Option<usize>) -> Result<()> {
        let room = self.shelf.as_ref().and_then(Shelf::room_to_build);
        (self.call.thread_cap, self.call.memory_cap) = (thread_cap, memory_cap.into_iter().chain(room).min());
        self.call.settle().map(drop)?;
        self.stage = Stage::Reading(Box::new(Edges::new(self.call.builder()?)));
        Ok(())
    }

    pub fn use_kept(&mut self, owner: &CStr, name: &CStr) -> Result<()> {
        let shown = if catalog::is_name(name) { name } else { c"?" }.to_string_lossy();
        let missing = || Error::argument(format!("no graph named \"{shown}\" is kept here: load it first"));
        self.snapshot = catalog::find(owner, name).ok_or_else(missing)?;
        let narrowing = self.call.making(self.snapshot.making).narrowing(&self.snapshot.making);
        self.min_weight =
            narrowing.map_err(|error| error.reword(|message| format!("\"{shown}\": {message}")))?;
        self.snapshot.graph.iter().try_for_each(|graph| self.call.question.suits(graph))
    }

    /// Whether the edges that it is given lead from vertices to items.
    pub fn has_two_modes(&self) -> bool {
        self.call.making(Making::default()).two_mode
    }

    /// The kinds are those of the sources and of the targets.
    pub fn choose_keys(&mut self, kinds: [u32; 2]) -> Result<()> {
        let (has_items, draft) = (self.has_two_modes(), self.draft()?);
        draft.key_kind = kinds[0];
        if has_items {
            draft.items.get_or_insert_default().key_kind = kinds[1];
        }
        Ok(())
    }

    /// The snapshot of a graph that has not been built yet.
    pub fn draft(&mut self) -> Result<&mut Snapshot> {
        let draft = Arc::get_mut(&mut self.snapshot).filter(|snapshot| snapshot.graph.is_none());
        draft.ok_or_else(|| Error::argument("the scan has its graph already"))
    }

    #[inline]
    pub fn read(&mut self, add: impl FnOnce(&mut Edges) -> Result<()>) -> Result<()> {
        match &mut self.stage {
            Stage::Reading(edges) => add(edges).map_err(|error| self.blame_cap(error)),
            _ => Err(Error::argument("a scan takes edges only once it has begun, and before its first row")),
        }
    }

    #[cold]
    fn blame_cap(&self, error: Error) -> Error {
        let binds =
            |shelf: &&Shelf| shelf.room_to_build().is_some_and(|room| Some(room) == self.call.memory_limit());
        let shelf = self.shelf.as_ref().filter(|_| error.kind() == ErrorKind::OutOfMemory);
        shelf.filter(binds).map_or(error, Shelf::overflow)
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.stage, Stage::Ended)
    }

    /// Moves to the next row, and waits at most about `timeout` for it.
    #[inline]
    pub fn next(&mut self, timeout: Duration) -> Result<Step<()>> {
        while !self.held.advance() {
            if self.has_ended() {
                return Ok(Step::End);
            } else if !self.work(timeout)? {
                return Ok(Step::Pending);
            }
        }
        Ok(Step::Ready(()))
    }

    /// Says whether there was anything but time that passed.
    pub fn work(&mut self, timeout: Duration) -> Result<bool> {
        match &mut self.stage {
            Stage::Building(job) if !job.wait(timeout) => return Ok(false),
            Stage::Searching(rows) => match rows.next(timeout) {
                Ok(Step::Pending) => return Ok(false),
                Ok(Step::Ready(table)) => return self.held.push(table).map(|()| true),
                Err(error) if error.kind() != ErrorKind::CutOff(Cutoff::LimitReached) => return Err(error),
                _ => {}
            },
            _ => {}
        }
        self.stage = match (std::mem::replace(&mut self.stage, Stage::Ended), &self.snapshot.graph) {
            (Stage::Arguments, _) => return Err(Error::argument("the scan has not begun")),
            (Stage::Reading(edges), Some(graph)) => match (self.min_weight, graph.clone()) {
                (None, graph) => Stage::Searching(Rows::start(&self.call, &graph)?),
                (Some(least), graph) => {
                    Stage::Building(Job::start(edges.builder.control(), move |control| {
                        graph.heavy_part(least, control)
                    })?)
                }
            },
            (Stage::Reading(edges), None) => Stage::Building(edges.start_building()?),
            (Stage::Building(job), Some(_)) => Stage::Searching(Rows::start(&self.call, &job.finish()?)?),
            (Stage::Building(job), _) => self.take(job.finish().map_err(|error| self.blame_cap(error))?)?,
            (Stage::Searching(_) | Stage::Ended, _) => Stage::Ended,
        };
        Ok(true)
    }

    fn take(&mut self, graph: Graph) -> Result<Stage> {
        let mut snapshot = std::mem::take(self.draft()?);
        snapshot.bytes += graph.memory() + size_of::<Snapshot>() as u64;
        // A host reads these without a way to fail.
        for mode in
            [Some(graph.clone()), graph.items()].iter().flatten().filter(|mode| mode.names().is_none())
        {
            mode.ids()?;
        }
        graph
            .items()
            .into_iter()
            .for_each(|items| snapshot.items.get_or_insert_default().graph = Some(items));
        (snapshot.graph, snapshot.making) = (Some(graph.clone()), self.call.making(Making::default()));
        let Some(shelf) = &self.shelf else {
            self.snapshot = Arc::new(snapshot);
            return Rows::start(&self.call, &graph).map(Stage::Searching);
        };
        self.snapshot = shelf.keep(snapshot)?;
        Ok(Stage::Ended)
    }
}
