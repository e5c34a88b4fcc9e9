//! From the arguments to a loaded graph and a query on it.

use std::io::{self, Write};

use kplex::{Graph, Loaded, Query, Reader, Stats};

use crate::args::{Input, Search, Task};
use crate::failure::{Failure, note};
use crate::{progress_bar, stop};

pub struct Session {
    pub graph: Graph,
    query: Query,
    stats: Option<Stats>,
}

/// Starts the clock, reads the file, and reports on that to standard error.
pub fn load(input: &Input) -> Result<Loaded, Failure> {
    stop::after(input.timeout);
    let reading = &input.reading;
    if reading.weight_column.is_some() && reading.min_weight.is_none() {
        return Err(Failure::Usage(
            "--weight-column needs --min-weight; to choose among a file's relations, pass --relation".into(),
        ));
    }
    let mut reader = Reader::new()
        .format(reading.format)
        .mutual(reading.mutual)
        .min_weight(reading.min_weight)
        .separator(reading.separator)
        .header((reading.header || reading.no_header).then_some(reading.header))
        .missing(reading.missing)
        .encoding(reading.encoding.as_deref())
        .relation(reading.relation.as_deref())
        .two_mode(reading.two_mode)
        .min_shared(reading.min_shared)
        .max_degree(reading.max_degree)
        .threads(input.threads)
        .timeout(input.timeout)
        .memory_limit(input.memory_limit);
    if let Some((source, target)) = &reading.columns {
        reader = reader.columns(source, target);
    }
    if let Some(column) = &reading.weight_column {
        reader = reader.weight_column(column);
    }
    let loaded = if input.file.as_os_str() == "-" {
        reader.read(io::stdin().lock())
    } else {
        reader.open(&input.file)
    }?;
    note(&loaded.report);
    Ok(loaded)
}

impl Session {
    /// Checks k and q before the file is read.
    pub fn new(task: &Task, min_size: u32) -> Result<Self, Failure> {
        let input = &task.input;
        let query = Query::new(task.k, min_size)?.threads(input.threads).memory_limit(input.memory_limit);
        Ok(Self { graph: load(input)?.graph, query, stats: None })
    }

    pub fn for_search(search: &Search, min_size: u32) -> Result<Self, Failure> {
        let Self { graph, query, .. } = Self::new(&search.task, min_size)?;
        let containing: Vec<u32> =
            search.containing.iter().map(|name| graph.find(name)).collect::<Result<_, _>>()?;
        let (index, count) = search.shard.unwrap_or((0, 1));
        let query = query
            .max_size(search.max_size)
            .containing(containing)
            .connected(search.connected)
            .shard(index, count)
            .sorted(search.sorted)
            .algorithm(search.algorithm.into());
        Ok(Self { graph, query, stats: search.stats.then(Stats::new) })
    }

    pub fn change(&mut self, change: impl FnOnce(Query) -> Query) {
        self.query = change(self.query.clone());
    }

    /// The query, with the time that is left.
    pub fn query(&self) -> Query {
        self.query.clone().timeout(stop::time_left())
    }

    /// Runs `ask` so that Ctrl-C cancels it, with a progress bar if one is `wanted` and can be seen.
    pub fn ask<T>(&self, wanted: bool, ask: impl FnOnce(&Graph, Query) -> T) -> T {
        let answer = progress_bar::during(wanted, |progress| {
            let query = self.query().progress(progress).stats(&self.stats);
            stop::searching(|token| ask(&self.graph, query.cancel(token)))
        });
        self.stats.iter().for_each(|stats| drop(write!(io::stderr(), "{stats}")));
        answer
    }

    /// Follows a whole answer. Tells a user who has found nothing which q to try.
    pub fn conclude(&self, found_any: bool, search: &Search, min_size: u32) -> Result<(), Failure> {
        stop::answered();
        if found_any {
            return Ok(());
        }
        let k = search.task.k;
        let mut most =
            self.graph.degeneracy_with(&self.query)?.saturating_add(k).min(self.graph.vertex_count());
        let is_restricted = search.max_size.is_some()
            || search.shard.is_some()
            || search.connected
            || !search.containing.is_empty();
        if !is_restricted {
            most = most.min(min_size - 1);
        }
        note(format_args!(
            "nothing found; a {k}-plex of this graph has at most {most} members, and `kplex largest` finds the largest"
        ));
        Ok(())
    }
}
