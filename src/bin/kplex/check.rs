//! `kplex check`: sets from standard input, and a verdict on each.

use std::io;

use kplex::{Graph, Verdict};

use crate::args::Task;
use crate::failure::Failure;
use crate::output::{Cell, Table};
use crate::session::Session;
use crate::stop;

/// Sets are judged this many at a time, so that any number can be piped in.
const BATCH: usize = 1 << 14;

pub fn run(task: &Task) -> Result<(), Failure> {
    if task.input.file.as_os_str() == "-" {
        return Err(Failure::Usage(
            "check reads its sets from standard input, so the graph must be a file".into(),
        ));
    }
    let mut table = Table::new(task, &["verdict", "vertex"])?;
    let (session, mut all_maximal) = (Session::new(task, 1)?, true);
    let graph = &session.graph;
    let rows = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .has_headers(false)
        .flexible(true)
        .from_reader(io::stdin().lock())
        .into_records();
    let mut sets =
        rows.filter(|row| !row.as_ref().is_ok_and(|row| row.as_slice().trim().is_empty())).map(|row| {
            let row = row.map_err(|error| Failure::Usage(format!("standard input: {error}")))?;
            let line = row.position().map_or(0, csv::Position::line);
            read_set(graph, &row)
                .map_err(|cause| Failure::Usage(format!("line {line} of standard input: {cause}")))
        });
    loop {
        let batch: Vec<Vec<u32>> = sets.by_ref().take(BATCH).collect::<Result<_, _>>()?;
        for verdict in graph.check(&session.query(), &batch)?.whole()? {
            all_maximal &= verdict == Verdict::Maximal;
            match verdict {
                Verdict::Maximal => table.row(&[Cell::Word("maximal")]),
                Verdict::Extendable(vertex) => {
                    table.row(&[Cell::Word("extendable"), Cell::Name(graph.name(vertex))])
                }
                Verdict::NotAPlex(member) => {
                    table.row(&[Cell::Word("not-a-plex"), Cell::Name(graph.name(member))])
                }
            }?;
        }
        table.flush()?;
        if batch.len() < BATCH {
            return if all_maximal { Ok(()) } else { Err(Failure::NotAllMaximal) };
        }
        stop::check()?;
    }
}

/// Members are separated by tabs, as `list` writes them. On a line with no tab, spaces will do.
fn read_set(graph: &Graph, row: &csv::StringRecord) -> Result<Vec<u32>, String> {
    let names: Vec<&str> = if row.len() > 1 || graph.find(&row[0]).is_ok() {
        row.iter().filter(|name| !name.is_empty()).collect()
    } else {
        row[0].split_whitespace().collect()
    };
    let mut set: Vec<u32> = names
        .iter()
        .map(|name| graph.find(name))
        .collect::<Result<_, _>>()
        .map_err(|error| error.to_string())?;
    set.sort_unstable();
    match set.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(format!("{} is given twice", graph.name(pair[0]))),
        None => Ok(set),
    }
}
