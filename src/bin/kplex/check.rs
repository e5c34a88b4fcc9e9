//! `kplex check`: sets from standard input, and a verdict on each.

use std::io::{self, BufRead};

use kplex::{Graph, Verdict};

use crate::args::Task;
use crate::failure::Failure;
use crate::output::{Cell, Table};
use crate::session::Session;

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
    let lines = (1u64..)
        .zip(io::stdin().lock().lines())
        .filter(|(_, line)| !line.as_ref().is_ok_and(|line| line.trim().is_empty()));
    let mut sets = lines.map(|(number, line)| {
        let set = line.map_err(|error| error.to_string()).and_then(|line| read_set(graph, &line));
        set.map_err(|cause| Failure::Usage(format!("line {number} of standard input: {cause}")))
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
    }
}

/// Members are separated by tabs, as `list` writes them. On a line with no tab, spaces will do.
fn read_set(graph: &Graph, line: &str) -> Result<Vec<u32>, String> {
    let names: Vec<&str> = if line.contains('\t') || graph.find(line).is_ok() {
        line.split('\t').filter(|name| !name.is_empty()).collect()
    } else {
        line.split_whitespace().collect()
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
