//! The subcommands whose answer is figures.

use std::io::{self, Write};

use kplex::Answer;
use kplex::questions::{Content, Table};

use crate::args::OutputFormat;
use crate::failure::{Failure, note};
use crate::output::RowWriter;
use crate::session::Session;
use crate::{graphml, stop};

pub fn run(session: &mut Session) -> Result<(), Failure> {
    let (question, answer) = (session.call.question, session.ask(true, |asked| asked.answer())?);
    if let (Answer::Partial(Content::Table(so_far), _), "count") = (&answer, question.name()) {
        note(format_args!("{} found so far", so_far.columns[0].as_integers()[0]));
    }
    let Content::Table(table) = answer.whole()? else { unreachable!("figures are a table") };
    if question.name() == "estimate" {
        return write_estimate(&table);
    } else if session.output.output_format == Some(OutputFormat::Graphml) {
        stop::finishing();
        graphml::write_counts(&session.graph, &table)?;
    } else {
        let mut rows = RowWriter::new(session, &session.graph, question.columns, false)?;
        rows.write(&table, None).and_then(|()| rows.finish())?;
    }
    session.conclude(table.columns.iter().flat_map(|column| column.as_integers()).any(|&figure| figure > 0))
}

fn write_estimate(table: &Table) -> Result<(), Failure> {
    for (name, first, decimals) in [("count", 0, 0), ("seconds", 3, 3)] {
        let [likely, low, high] = [0, 1, 2].map(|i| table.columns[first + i].as_reals()[0]);
        writeln!(io::stdout(), "{name}: about {likely:.decimals$} ({low:.decimals$} to {high:.decimals$})")?;
    }
    Ok(())
}

pub fn info(Session { graph, report, call, .. }: &Session) -> Result<(), Failure> {
    let figures = [
        ("vertices", graph.vertex_count().into()),
        ("edges", graph.edge_count()),
        ("degeneracy", call.degeneracy(graph)?.into()),
        ("loops dropped", report.loops),
        ("repeats dropped", report.repeats),
        ("light ties dropped", report.too_light),
        ("one-way ties dropped", if report.mutual { report.one_way } else { 0 }),
    ];
    Ok(figures.into_iter().try_for_each(|(name, figure)| writeln!(io::stdout(), "{name}: {figure}"))?)
}
