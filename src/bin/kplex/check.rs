//! `kplex check`: sets from standard input, and a verdict on each.

use std::io::{self, BufReader};
use std::path::PathBuf;

use clap::ArgMatches;
use encoding_rs_io::DecodeReaderBytesBuilder;
use kplex::questions::search::SETS;
use kplex::questions::{Content, Lists, Question};

use crate::failure::Failure;
use crate::listed::ListedSets;
use crate::output::RowWriter;
use crate::session::Session;
use crate::{args, stop};

/// Sets are judged this many at a time, so that any number can be piped in.
const BATCH: usize = 1 << 14;

pub fn run(check: &'static Question, matches: &ArgMatches) -> Result<(), Failure> {
    if args::given(matches, "file").is_some_and(|file: &PathBuf| file.as_os_str() == "-") {
        return Err(Failure::Usage(
            "check reads its sets from standard input, so the graph must be a file".into(),
        ));
    }
    let (mut session, mut all_maximal) = (Session::new(check, matches)?, true);
    let graph = &session.graph.clone();
    // A line of the output goes with a set of the input, so it needs no id.
    let mut rows = RowWriter::new(&session, graph, &check.columns[1..], false)?;
    let input = BufReader::new(DecodeReaderBytesBuilder::new().strip_bom(true).build(io::stdin().lock()));
    let mut listed = ListedSets::new(graph, input, args::given(matches, "sets-format").copied());
    loop {
        let batch = session.call.lists(&SETS)?;
        *batch = Lists::default();
        while batch.count() < BATCH
            && let Some(set) = listed.read()?
        {
            batch.push_vertices(&set)?;
        }
        let answer = session.ask(false, |asked| asked.answer()?.whole())?;
        let Content::Table(table) = answer else { unreachable!("verdicts are a table") };
        all_maximal &= table.columns[1].as_numbers().iter().all(|&verdict| verdict == 0);
        rows.write(&table, None).and_then(|()| rows.flush())?;
        if table.rows < BATCH {
            rows.finish()?;
            return if all_maximal { Ok(()) } else { Err(Failure::NotAllMaximal) };
        }
        stop::check()?;
    }
}
