//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

const EXIT_STATUS: &str = "Exit status: 0 if the answer is whole or --limit was met, 1 if memory or a write \
    fails, 2 for bad usage or input, 124 on timeout, 130 on Ctrl-C.";

/// Finds the maximal k-plexes of a graph: the groups in which each member may miss up to k - 1 of
/// the others.
#[derive(Parser)]
#[command(name = "kplex", version, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the number of maximal k-plexes with at least Q members
    Count(Search),
    /// Print them, one a line, with tabs between the members
    List {
        #[command(flatten)]
        search: Search,
        /// Stop after N plexes
        #[arg(long, value_name = "N")]
        limit: Option<u64>,
    },
    /// Print the graph's size and degeneracy, and what loading dropped
    Info(Input),
}

#[derive(Args)]
pub struct Input {
    /// An edge list, or - for standard input
    pub file: PathBuf,
    /// Give up after this long, loading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// How many threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub threads: usize,
}

#[derive(Args)]
pub struct Search {
    /// Each member may miss K - 1 others; 1 finds cliques
    #[arg(short, allow_negative_numbers = true)]
    pub k: u32,
    /// The least number of members
    #[arg(short = 'q', long, value_name = "Q", allow_negative_numbers = true)]
    pub min_size: u32,
    /// How to search; the results are the same
    #[arg(long, value_enum, default_value_t = Algorithm::Auto)]
    pub algorithm: Algorithm,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Algorithm {
    /// The fastest
    Auto,
    /// That of Dai et al., "Scaling Up Maximal k-plex Enumeration", for comparison
    Paper,
}

impl From<Algorithm> for kplex::Algorithm {
    fn from(algorithm: Algorithm) -> Self {
        match algorithm {
            Algorithm::Auto => Self::Auto,
            Algorithm::Paper => Self::Paper,
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or("expected a number above 0")
}
