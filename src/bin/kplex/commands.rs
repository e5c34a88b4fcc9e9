//! What each subcommand does.

use std::io::{self, Write};

use kplex::{Answer, InstructionSet, Interval, Loaded, Query};

use crate::args::{Command, Input, OutputFormat, SizedSearch};
use crate::failure::{Failure, note};
use crate::output::{Cell, RowWriter};
use crate::records::Records;
use crate::session::{self, Session};
use crate::{check, graphml, sets, stop};

type Outcome = Result<(), Failure>;

pub fn run(command: Command) -> Outcome {
    stop::on_ctrl_c();
    InstructionSet::current()?;
    match command {
        Command::Count { search, estimate: true } => estimate(&search),
        Command::Count { search, .. } => count(&search),
        Command::List { search, limit, memberships } => sets::list(&search, limit, memberships),
        Command::Sizes(search) => sizes(&search),
        Command::Vertices(search) => vertices(&search),
        Command::Pairs(search) => pairs(&search),
        Command::Groups(arguments) => sets::groups(&arguments),
        Command::Largest { search, min_size, top, each, layout } => {
            sets::largest(&search, min_size, top, &each, layout)
        }
        Command::Communities { search, overlap, outermost, layout } => {
            sets::communities(&search, overlap, outermost, layout)
        }
        Command::Check { task, sets_format } => check::run(&task, sets_format),
        Command::Info(input) => info(&input),
    }
}

fn count(&SizedSearch { ref search, min_size }: &SizedSearch) -> Outcome {
    let (mut table, session) =
        (RowWriter::new(&search.task, &["count"])?, Session::for_search(search, min_size)?);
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
    if search.task.output_format.is_some() || search.task.headings {
        return Err(Failure::Usage("--estimate takes no --output-format or --headings".into()));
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

fn sizes(&SizedSearch { ref search, min_size }: &SizedSearch) -> Outcome {
    let (mut table, session) =
        (RowWriter::new(&search.task, &["size", "count"])?, Session::for_search(search, min_size)?);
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
        stop::finishing();
        graphml::write_counts(graph, &counts, Records::new(&search.task))?;
    } else {
        let mut table = RowWriter::new(&search.task, &["vertex", "count", "largest"])?;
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

fn pairs(&SizedSearch { ref search, min_size }: &SizedSearch) -> Outcome {
    let (mut table, session) =
        (RowWriter::new(&search.task, &["u", "v", "count"])?, Session::for_search(search, min_size)?);
    let pairs = session.ask(true, |graph, query| graph.pairs(&query))?.whole()?;
    let name = |vertex| Cell::Name(session.graph.name(vertex));
    table.heading();
    for ((&first, &second), &plexes) in pairs.first.iter().zip(&pairs.second).zip(&pairs.plexes) {
        table.row(&[name(first), name(second), Cell::Number(plexes)])?;
    }
    table.flush()?;
    session.conclude(!pairs.plexes.is_empty(), search, min_size)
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
