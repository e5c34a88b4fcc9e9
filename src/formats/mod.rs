//! Reading graphs from files. `source` undoes compression and encoding, `lines` and `fields` cut
//! the text up, a reader for each format finds the ties in it, and `ties` makes them a graph.

mod dimacs;
mod dl;
mod fields;
mod format;
mod gml;
mod graphml;
mod lines;
mod matrix_market;
mod metis;
mod pajek;
mod reader;
mod report;
mod source;
mod table;
mod ties;

pub use format::Format;
pub use reader::{Loaded, Reader};
pub use report::LoadReport;

/// How deep GML and GraphML may nest.
const MAX_DEPTH: usize = 200;
