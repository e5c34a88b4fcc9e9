//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

const EXIT_STATUS: &str = "Exit status: 0 if the answer is whole or --limit was met, 1 if memory or a write \
    fails, 2 for bad usage or input, 3 if check finds a set that is not a maximal plex, \
    124 on timeout, 130 on Ctrl-C.";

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
    /// Print distinct groups: a largest plex, then a largest among the vertices that are left, and so on
    Groups(Groups),
    /// Print the number of maximal k-plexes with at least Q members
    Count {
        #[command(flatten)]
        search: SizedSearch,
        /// Sample the search, and print the likely count and time instead
        #[arg(long)]
        estimate: bool,
    },
    /// Print them, one a line, with tabs between the members
    List {
        #[command(flatten)]
        search: SizedSearch,
        /// Stop after N plexes
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        limit: Option<u64>,
        /// Print a row for each plex and member: group, vertex, role
        #[arg(long)]
        memberships: bool,
    },
    /// Print each size that occurs, and how many plexes have it
    Sizes(SizedSearch),
    /// Print each vertex, how many plexes hold it, and the size of the largest
    Vertices(SizedSearch),
    /// Print each pair of vertices that share a plex, and how many plexes hold both
    Pairs(SizedSearch),
    /// Print one largest plex, or the N largest
    Largest {
        #[command(flatten)]
        search: Search,
        /// The least number of members
        #[arg(short = 'q', long, value_name = "Q", default_value_t = 1, allow_negative_numbers = true)]
        min_size: u32,
        /// How many plexes to print
        #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
        top: usize,
        #[command(flatten)]
        each: ForEach,
        #[command(flatten)]
        layout: Layout,
    },
    /// Merge the plexes that overlap, and print the members of each merged group
    Communities {
        #[command(flatten)]
        search: SizedSearch,
        /// How many members two plexes must share [default: Q - 1]
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        overlap: Option<u32>,
        /// Leave out each community that lies inside another
        #[arg(long)]
        outermost: bool,
        #[command(flatten)]
        layout: Layout,
    },
    /// Say whether each line of standard input is a maximal k-plex, and if not, why
    Check {
        #[command(flatten)]
        task: Task,
        /// How the sets are written, as by `list` [default: told from each line]
        #[arg(long, value_enum, value_name = "FORMAT")]
        sets_format: Option<SetsFormat>,
    },
    /// Print the graph's size and degeneracy, and what loading dropped
    Info(Input),
}

#[derive(Args)]
pub struct Groups {
    /// The least number of members [default: the greater of 3 and 2K - 1]
    #[arg(short = 'q', long, value_name = "Q", display_order = 1, allow_negative_numbers = true)]
    pub min_size: Option<u32>,
    /// Stop after N groups
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub top: Option<usize>,
    /// Add to a group the free vertices that are tied to at least this share of its core; try 0.5
    #[arg(long, value_name = "F", value_parser = share, allow_negative_numbers = true)]
    pub fringe: Option<f64>,
    /// Also give the vertices that make each core a maximal plex of the whole graph
    #[arg(long)]
    pub extend: bool,
    #[command(flatten)]
    pub each: ForEach,
    #[command(flatten)]
    pub layout: Layout,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct ForEach {
    /// Search around each vertex that this file names, one a line; each row starts with that vertex
    #[arg(long, value_name = "NAMES")]
    pub for_each: Option<PathBuf>,
}

/// Tables in place of one set a line.
#[derive(Args, Clone, Copy)]
pub struct Layout {
    /// Print a row for each group and vertex: group, vertex, role
    #[arg(long)]
    pub memberships: bool,
    /// Print a row for each group: group, size, edges, density, conductance
    #[arg(long, conflicts_with = "memberships")]
    pub scores: bool,
}

#[derive(Args)]
pub struct Input {
    /// The graph, in any format and gzipped or not, or - for standard input
    pub file: PathBuf,
    /// Give up after this long, loading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// How many threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub threads: usize,
    /// Fail rather than let loading or the search use more than this, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory_limit: Option<usize>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Reading the file")]
pub struct Reading {
    /// edge-list, matrix, adjacency-list, dimacs, matrix-market, metis, pajek, dl, gml, graphml, gexf, sif or
    /// json [default: told from the file]
    #[arg(long)]
    pub format: Option<kplex::Format>,
    /// Make an edge only of ties in both directions
    #[arg(long)]
    pub mutual: bool,
    /// Drop the ties that weigh less than W
    #[arg(long, value_name = "W", value_parser = weight, allow_negative_numbers = true)]
    pub min_weight: Option<f64>,
    /// The columns of the two ends, as headings or as numbers from 1
    #[arg(long, value_name = "A,B", value_parser = columns)]
    pub columns: Option<(String, String)>,
    /// The column or attribute that --min-weight looks at
    #[arg(long, value_name = "NAME")]
    pub weight_column: Option<String>,
    /// What is between the fields: a character, "tab" or "space"
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    pub separator: Option<u8>,
    /// The first row of the edge list is headings
    #[arg(long, conflicts_with = "no_header")]
    pub header: bool,
    /// The first row of the edge list is a tie
    #[arg(long)]
    pub no_header: bool,
    /// What an end such as NA, NULL or - means: "drop" the tie, or it is a "name"
    #[arg(long, value_name = "WORD")]
    pub missing: Option<kplex::Missing>,
    /// The text's encoding, such as windows-1251 or shift_jis
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
    /// Which network, relation or matrix of the file, by name or by number from 1
    #[arg(long, value_name = "NAME", allow_negative_numbers = true)]
    pub relation: Option<String>,
    /// The two ends are of different kinds, such as people and events: tie the first through the second
    #[arg(long)]
    pub two_mode: bool,
    /// How many of the second kind two vertices must share [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub min_shared: Option<u32>,
    /// Leave out those of the second kind whose degree is above D
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    pub max_degree: Option<u32>,
}

/// What every question about plexes has.
#[derive(Args)]
pub struct Task {
    /// Each member may miss K - 1 others; 1 finds cliques
    #[arg(short, display_order = 0, allow_negative_numbers = true)]
    pub k: u32,
    /// How to print the results [default: tab-separated, with names as they are]
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub output_format: Option<OutputFormat>,
    /// Print a table's column headings as its first row [default: in csv and tsv]
    #[arg(long, conflicts_with = "no_headings")]
    pub headings: bool,
    /// Print only a table's rows, even in csv and tsv
    #[arg(long)]
    pub no_headings: bool,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct SizedSearch {
    /// The least number of members
    #[arg(short = 'q', long, value_name = "Q", display_order = 1, allow_negative_numbers = true)]
    pub min_size: u32,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Search {
    /// Leave out the plexes with more members than this
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub max_size: Option<u32>,
    /// Keep only the plexes that hold this vertex; may be repeated
    #[arg(long, value_name = "NAME", allow_negative_numbers = true)]
    pub containing: Vec<String>,
    /// Keep only connected plexes; those with 2K - 1 members or more all are
    #[arg(long)]
    pub connected: bool,
    /// Keep only part I of N, counted from 0
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(u32, u32)>,
    /// Print largest first, then by members: the same bytes on every run
    #[arg(long)]
    pub sorted: bool,
    /// How to search; the results are the same
    #[arg(long, value_enum, default_value_t = Algorithm::Auto)]
    pub algorithm: Algorithm,
    /// Print the search's seeds and nodes, and what ended them, to standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub task: Task,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum OutputFormat {
    /// Tab-separated, and safe to open in a spreadsheet
    Tsv,
    /// Comma-separated, and safe to open in a spreadsheet
    Csv,
    /// A JSON object on each line
    Jsonl,
    /// For `groups`, `communities` and `vertices`: the graph with attributes, for Gephi or Cytoscape
    Graphml,
    /// For `groups`: a picture of their adjacency matrix
    Svg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SetsFormat {
    /// Names as they are, between tabs or spaces
    Plain,
    Tsv,
    Csv,
    Jsonl,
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

fn shard(text: &str) -> Result<(u32, u32), &'static str> {
    let parts = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    parts.filter(|(index, count)| index < count).ok_or("expected I/N with I from 0 to N - 1, such as 0/4")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let power = text.chars().last().and_then(|unit| "KMGT".find(unit)).map_or(0, |place| place + 1);
    let number: Option<f64> = text[..text.len() - power.min(1)].trim().parse().ok();
    let bytes = number.filter(|&number| number > 0.0).map(|number| number * 1024f64.powi(power as i32));
    bytes.map(|bytes| bytes as usize).ok_or("expected a size such as 500M or 4G")
}

fn weight(text: &str) -> Result<f64, &'static str> {
    text.replacen(',', ".", 1).parse().ok().filter(|weight: &f64| !weight.is_nan()).ok_or("expected a number")
}

fn share(text: &str) -> Result<f64, &'static str> {
    weight(text)
        .ok()
        .filter(|&share| share > 0.0 && share <= 1.0)
        .ok_or("expected a number above 0 and at most 1")
}

fn columns(text: &str) -> Result<(String, String), &'static str> {
    let mut fields =
        csv::ReaderBuilder::new().has_headers(false).trim(csv::Trim::All).from_reader(text.as_bytes());
    let row = fields.records().next().and_then(Result::ok).unwrap_or_default();
    // The second heading may hold a comma even without quotes.
    let pair = match row.len() {
        2 => Some((row[0].into(), row[1].into())),
        _ => text.split_once(',').map(|(source, target)| (source.trim().into(), target.trim().into())),
    };
    pair.ok_or("expected two columns with a comma between them, such as 1,3 or Source,Target")
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[character] => Ok(character),
        _ => Err("expected one ASCII character, \"tab\" or \"space\""),
    }
}
