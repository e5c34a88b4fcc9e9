//! What each subcommand does.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;

use kplex::{Answer, Cutoff, Graph, InstructionSet, Interval, Loaded, Query, Sets};

use crate::args::{Command, Input, OutputFormat, Search, SizedSearch};
use crate::failure::{Failure, note};
use crate::output::{Cell, SetWriter, Table};
use crate::records::Records;
use crate::session::{self, Session};
use crate::{check, graphml, stop};

type Outcome = Result<(), Failure>;

pub fn run(command: Command) -> Outcome {
    stop::on_ctrl_c();
    InstructionSet::current()?;
    match command {
        Command::Count { search, estimate: true } | Command::List { search, estimate: true, .. } => {
            estimate(&search)
        }
        Command::Count { search, .. } => count(&search),
        Command::List { search, limit, .. } => list(&search, limit),
        Command::Sizes(search) => sizes(&search),
        Command::Vertices(search) => vertices(&search),
        Command::Largest { search, min_size, top } => {
            print_sets(&search, min_size, |graph, query| graph.largest(&query, top))
        }
        Command::Communities { search: SizedSearch { search, min_size }, overlap } => {
            print_sets(&search, min_size, |graph, query| graph.communities(&query, overlap))
        }
        Command::Check(task) => check::run(&task),
        Command::Info(input) => info(&input),
    }
}

fn count(&SizedSearch { ref search, min_size }: &SizedSearch) -> Outcome {
    let (mut table, session) =
        (Table::new(&search.task, &["count"])?, Session::for_search(search, min_size)?);
    let answer = session.ask(true, |graph, query| graph.count(&query))?;
    if let Answer::Partial(so_far, _) = answer {
        note(format_args!("{so_far} found so far"));
    }
    let count = answer.whole()?;
    table.row(&[Cell::Number(count)])?;
    table.flush()?;
    session.conclude(count > 0, search, min_size)
}

fn estimate(&SizedSearch { ref search, min_size }: &SizedSearch) -> Outcome {
    if search.task.output_format.is_some() {
        return Err(Failure::Usage("--estimate takes no --output-format".into()));
    }
    let estimate =
        Session::for_search(search, min_size)?.ask(true, |graph, query| graph.estimate(&query))?.whole()?;
    for (name, Interval { low, likely, high }, decimals) in
        [("count", estimate.count, 0), ("seconds", estimate.seconds, 3)]
    {
        writeln!(io::stdout(), "{name}: about {likely:.decimals$} ({low:.decimals$} to {high:.decimals$})")?;
    }
    Ok(())
}

fn list(&SizedSearch { ref search, min_size }: &SizedSearch, limit: Option<u64>) -> Outcome {
    let session = Session::for_search(search, min_size)?;
    let (mut writer, mut written) = (SetWriter::new(&search.task, &session.graph)?, None);
    let answer = session.ask(search.sorted || !io::stdout().is_terminal(), |graph, query| {
        graph.enumerate(&query.limit(limit), |plex| match written.insert(writer.write(plex)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        })
    });
    let found_any = written.transpose()?.is_some();
    writer.flush()?;
    match answer? {
        Answer::Partial((), Cutoff::LimitReached) => note("stopped at --limit; there may be more"),
        Answer::Whole(()) => session.conclude(found_any, search, min_size)?,
        answer => answer.whole()?,
    }
    Ok(())
}

fn sizes(&SizedSearch { ref search, min_size }: &SizedSearch) -> Outcome {
    let (mut table, session) =
        (Table::new(&search.task, &["size", "count"])?, Session::for_search(search, min_size)?);
    let sizes = session.ask(true, |graph, query| graph.sizes(&query))?.whole()?;
    table.heading();
    for (size, &count) in (0..).zip(&sizes).filter(|&(_, &count)| count > 0) {
        table.row(&[Cell::Number(size), Cell::Number(count)])?;
    }
    table.flush()?;
    session.conclude(!sizes.is_empty(), search, min_size)
}

fn vertices(&SizedSearch { ref search, min_size }: &SizedSearch) -> Outcome {
    let session = Session::for_search(search, min_size)?;
    let (graph, counts) =
        (&session.graph, session.ask(true, |graph, query| graph.vertex_counts(&query))?.whole()?);
    if search.task.output_format == Some(OutputFormat::Graphml) {
        graphml::write(graph, &counts, Records::new(&search.task))?;
    } else {
        let mut table = Table::new(&search.task, &["vertex", "count", "largest"])?;
        table.heading();
        for (vertex, (&plexes, &largest)) in
            (0..graph.vertex_count()).zip(counts.plexes.iter().zip(&counts.largest))
        {
            table.row(&[
                Cell::Name(graph.name(vertex)),
                Cell::Number(plexes),
                Cell::Number(largest.into()),
            ])?;
        }
        table.flush()?;
    }
    session.conclude(counts.plexes.iter().any(|&plexes| plexes > 0), search, min_size)
}

fn print_sets(
    search: &Search,
    min_size: u32,
    ask: impl FnOnce(&Graph, Query) -> kplex::Result<Answer<Sets>>,
) -> Outcome {
    let session = Session::for_search(search, min_size)?;
    let (mut writer, answer) = (SetWriter::new(&search.task, &session.graph)?, session.ask(true, ask)?);
    if let Answer::Partial(so_far, _) = &answer
        && let Some(best) = so_far.iter().next()
    {
        note(format_args!("the largest so far has {} members", best.len()));
    }
    let sets = answer.whole()?;
    sets.iter().try_for_each(|set| writer.write(set))?;
    writer.flush()?;
    session.conclude(!sets.is_empty(), search, min_size)
}

fn info(input: &Input) -> Outcome {
    let Loaded { graph, report, .. } = session::load(input)?;
    let figures = [
        ("vertices", graph.vertex_count().into()),
        ("edges", graph.edge_count()),
        ("degeneracy", graph.degeneracy_with(&Query::new(1, 1)?.threads(input.threads))?.into()),
        ("loops dropped", report.loops),
        ("repeats dropped", report.repeats),
        ("light ties dropped", report.too_light),
        ("one-way ties dropped", if report.mutual { report.one_way } else { 0 }),
    ];
    Ok(figures.into_iter().try_for_each(|(name, figure)| writeln!(io::stdout(), "{name}: {figure}"))?)
}
