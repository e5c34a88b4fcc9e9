//! What each subcommand does.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::Instant;

use kplex::{Answer, Cutoff, Graph, InstructionSet, Query, Reader};

use crate::args::{Command, Input, Search};
use crate::failure::{Failure, note};
use crate::interrupt;
use crate::output::SetWriter;

pub fn run(command: Command) -> Result<(), Failure> {
    interrupt::install_handler();
    InstructionSet::current()?;
    match command {
        Command::Count(search) => count(&search),
        Command::List { search, limit } => list(&search, limit),
        Command::Info(input) => info(&input),
    }
}

fn load(input: &Input) -> kplex::Result<Graph> {
    let reader = Reader::new().timeout(input.timeout);
    if input.file.as_os_str() == "-" { reader.read(io::stdin().lock()) } else { reader.open(&input.file) }
}

/// Checks the query before the file is read, and gives it the time that loading has left.
fn prepare(search: &Search) -> kplex::Result<(Graph, Query)> {
    let (query, start) =
        (Query::new(search.k, search.min_size)?.algorithm(search.algorithm.into()), Instant::now());
    let graph = load(&search.input)?;
    let timeout = search.input.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
    Ok((graph, query.threads(search.input.threads).timeout(timeout).cancel(interrupt::token())))
}

fn count(search: &Search) -> Result<(), Failure> {
    let (graph, query) = prepare(search)?;
    let answer = graph.count(&query)?;
    if let Answer::Partial(so_far, _) = answer {
        note(format_args!("{so_far} found so far"));
    }
    Ok(writeln!(io::stdout(), "{}", answer.whole()?)?)
}

fn list(search: &Search, limit: Option<u64>) -> Result<(), Failure> {
    let (graph, query) = prepare(search)?;
    let (mut writer, mut written) = (SetWriter::new(&graph, io::stdout().lock())?, Ok(()));
    let answer = graph.enumerate(&query.limit(limit), |plex| {
        written = writer.write(plex);
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written.and_then(|()| writer.flush())?;
    match answer? {
        Answer::Partial((), Cutoff::LimitReached) => note("stopped at --limit; there may be more"),
        answer => answer.whole()?,
    }
    Ok(())
}

fn info(input: &Input) -> Result<(), Failure> {
    let graph = load(input)?;
    let dropped = graph.dropped();
    let figures = [
        ("vertices", graph.vertex_count().into()),
        ("edges", graph.edge_count()),
        ("degeneracy", graph.degeneracy()?.into()),
        ("loops dropped", dropped.loops),
        ("repeats dropped", dropped.repeats),
    ];
    figures
        .into_iter()
        .try_for_each(|(name, figure)| writeln!(io::stdout(), "{name}: {figure}"))
        .map_err(Failure::from)
}
