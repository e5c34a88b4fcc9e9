//! `kplex check`: sets from standard input, and a verdict on each.

use std::io::{self, BufReader};

use encoding_rs_io::DecodeReaderBytesBuilder;
use kplex::Verdict;

use crate::args::{SetsFormat, Task};
use crate::failure::Failure;
use crate::listed::ListedSets;
use crate::output::{Cell, RowWriter};
use crate::session::Session;
use crate::stop;

/// Sets are judged this many at a time, so that any number can be piped in.
const BATCH: usize = 1 << 14;

pub fn run(task: &Task, format: Option<SetsFormat>) -> Result<(), Failure> {
    if task.input.file.as_os_str() == "-" {
        return Err(Failure::Usage(
            "check reads its sets from standard input, so the graph must be a file".into(),
        ));
    }
    let mut table = RowWriter::new(task, &["verdict", "vertex"])?;
    let (session, mut all_maximal) = (Session::new(task, 1)?, true);
    let graph = &session.graph;
    let input = BufReader::new(DecodeReaderBytesBuilder::new().strip_bom(true).build(io::stdin().lock()));
    let mut listed = ListedSets::new(graph, input, format);
    let mut sets = std::iter::from_fn(|| listed.read().transpose());
    loop {
        let batch: Vec<Vec<u32>> = sets.by_ref().take(BATCH).collect::<Result<_, _>>()?;
        for verdict in graph.check(&session.query(), &batch)?.whole()? {
            all_maximal &= verdict == Verdict::Maximal;
            match verdict {
                Verdict::Maximal => table.row(&[Cell::Word("maximal"), Cell::Nothing]),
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
