//! From the arguments to a loaded graph and a call on it.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::ArgMatches;
use kplex::questions::search::{CONNECTED, CONTAINING, MAX_SIZE, SHARD, TIMEOUT};
use kplex::questions::{Asked, Audience, Call, Member, Question, Type, reading};
use kplex::{Graph, LoadReport, Loaded, Reader, Spelling, Stats};

use crate::args::{self, Output};
use crate::failure::{Failure, note};
use crate::parquet::ParquetWriter;
use crate::{progress_bar, stop};

pub struct Session<'a> {
    pub graph: Graph,
    pub report: LoadReport,
    pub call: Call,
    pub output: Output,
    matches: &'a ArgMatches,
}

impl<'a> Session<'a> {
    /// Checks the options, starts the clock, reads the file, and reports on that to standard error.
    pub fn new(question: &'static Question, matches: &'a ArgMatches) -> Result<Self, Failure> {
        let mut call = Call::new(question, Audience::Command);
        for option in question.options(Audience::Command) {
            let values = args::values(matches, option);
            match option.kind {
                Type::Vertices => {
                    call.lists(option)?.push(values.iter().map(|name| Ok(Member::Key(&**name))))?
                }
                Type::Sets => _ = call.lists(option)?,
                _ => values.iter().try_for_each(|value| call.set(option.name(), value))?,
            }
        }
        call.settle().map(drop)?;
        if Output::of(matches).is_parquet() {
            ParquetWriter::require_no_terminal()?;
        }
        let seconds = call.value(&TIMEOUT).and_then(|value| value.real());
        if seconds == Some(0.0) {
            return Err(Failure::Usage("--timeout is 0, but must be above 0".into()));
        }
        stop::after(seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()));
        let Loaded { graph, report, .. } = load(&call, matches)?;
        note(report.spelled(Spelling::Command));
        Ok(Self { graph, report, call, output: Output::of(matches), matches })
    }

    /// Runs `answer` so that Ctrl-C cancels it, with a progress bar if one is `wanted` and can be seen.
    pub fn ask<T>(
        &mut self,
        wanted: bool,
        answer: impl FnOnce(Asked) -> kplex::Result<T>,
    ) -> kplex::Result<T> {
        let stats = args::is_on(self.matches, "stats").then(Stats::new);
        let answer = progress_bar::during(wanted, |progress| {
            stop::searching(|token| {
                let query = self.call.query.clone().timeout(stop::time_left());
                self.call.query = query.progress(progress).stats(&stats).cancel(token);
                answer(self.call.ask(&self.graph)?)
            })
        });
        stats.iter().for_each(|stats| drop(write!(io::stderr(), "{stats}")));
        answer
    }

    /// Follows a whole answer. Tells a user who has found nothing which q to try.
    pub fn conclude(&self, found_any: bool) -> Result<(), Failure> {
        stop::answered();
        if found_any {
            return Ok(());
        }
        let query = self.call.settle()?;
        let (k, min_size) = (query.k(), query.min_size());
        let mut most = self.call.degeneracy(&self.graph)?.saturating_add(k).min(self.graph.vertex_count());
        if [MAX_SIZE, SHARD, CONNECTED, CONTAINING]
            .iter()
            .all(|option| args::values(self.matches, option).is_empty())
        {
            most = most.min(min_size - 1);
        }
        note(format_args!(
            "nothing found; a {k}-plex of this graph has at most {most} members, and `kplex largest` finds the largest"
        ));
        Ok(())
    }
}

fn load(call: &Call, matches: &ArgMatches) -> Result<Loaded, Failure> {
    let mut reader =
        Reader::new().threads(call.threads()).timeout(stop::time_left()).memory_limit(call.memory_limit());
    for option in reading::ALL {
        let values = args::values(matches, option);
        if !values.is_empty() {
            reader = reader.set(option.name(), &values.iter().map(String::as_str).collect::<Vec<_>>())?;
        }
    }
    Ok(match Vec::from_iter(matches.get_many::<PathBuf>("file").expect("it is required"))[..] {
        [file] if file.as_os_str() == "-" => reader.read(io::stdin().lock()),
        [file] => reader.open(file),
        ref parts => reader.open_parts(parts),
    }?)
}
