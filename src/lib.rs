//! Finds the k-plexes of a graph: the tightly knit groups in which each member may miss up
//! to k − 1 of the others. This gives a few distinct groups from a file:
//!
//! ```
//! use kplex::{Query, Reader};
//!
//! let graph = Reader::new().open("data/les-miserables.txt")?.graph;
//! let groups = graph.groups(&Query::for_groups(2)?.fringe(0.5), Some(5))?.whole()?;
//! for group in groups.iter() {
//!     let names: Vec<_> = group.core.iter().map(|&vertex| graph.name(vertex).to_string()).collect();
//!     println!("{}", names.join(", "));
//! }
//! assert_eq!(groups.iter().map(|group| group.core.len()).collect::<Vec<_>>(), [10, 8, 8, 6, 4]);
//! # Ok::<(), kplex::Error>(())
//! ```
//!
//! This lists every maximal plex of a graph in memory:
//!
//! ```
//! use std::ops::ControlFlow;
//! use kplex::{Graph, Query};
//!
//! // A square, 0-1-2-3: no triangle, but each corner misses only one other.
//! let graph = Graph::from_csr(&[0, 2, 4, 6, 8], &[1, 3, 0, 2, 1, 3, 0, 2])?;
//! let mut plexes = Vec::new();
//! let answer = graph.enumerate(&Query::new(2, 3)?, |plex| {
//!     plexes.push(plex.to_vec());
//!     ControlFlow::Continue(())
//! })?;
//! answer.whole()?;
//! assert_eq!(plexes, [[0, 1, 2, 3]]);
//! # Ok::<(), kplex::Error>(())
//! ```
//!
//! A [`Graph`] comes from [`Csr`] arrays, a [`GraphBuilder`] or a [`Reader`]. A [`Query`] says what
//! to look for, and the graph's methods run it. A search that is cut off says so in its [`Answer`].

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

mod analysis;
mod capi;
mod catalog;
mod control;
mod error;
mod formats;
mod graph;
mod headroom;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod lanes;
mod memory;
#[allow(missing_docs, reason = "only the command sees most of it")]
mod options;
mod progress;
mod query;
#[doc(hidden)]
pub mod questions;
mod run;
mod scan;
mod search;
mod threads;

pub use analysis::{
    Bounded, Estimate, ForEach, Group, Groups, Interval, Pairs, Score, SharedItem, Tie, Verdict, VertexCounts,
};
pub use control::Cancel;
pub use error::{Answer, Cause, Cutoff, Error, ErrorKind, Result};
pub use formats::{Format, LoadReport, Loaded, Missing, Reader};
pub use graph::{Csr, CsrIndex, Dropped, Graph, GraphBuilder, Repeats, Symmetry, VertexName};
pub use lanes::InstructionSet;
pub use options::Spelling;
pub use options::search::{MAX_K, MAX_THREADS};
pub use progress::Progress;
pub use query::*;
pub use run::{Cursor, Job, Next};
pub use search::{Sets, SetsIntoIter, SetsIter, Stats};
