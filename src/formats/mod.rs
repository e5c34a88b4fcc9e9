//! Reading graphs from files and tables. `source` undoes compression and encoding, `lines` and `fields` cut
//! the text up, `table` works out the layout of one that has no signature, a reader for each format
//! finds the ties, and `ties` makes them a graph. `typed` takes tables that are not text through the same rules.

mod adjacency_list;
mod dimacs;
mod dl;
mod edge_list;
mod fields;
mod foreign;
mod format;
mod gexf;
mod gml;
mod graphml;
mod json;
mod labels;
mod lines;
mod loading;
mod matrix;
mod matrix_market;
mod metered;
mod metis;
mod pajek;
mod reader;
mod relations;
mod report;
mod sif;
mod source;
mod table;
mod ties;
pub mod typed;
mod xml;

pub use format::Format;
pub use reader::{Loaded, Missing, Reader};
pub use report::LoadReport;

/// How deep GML and XML may nest.
const MAX_DEPTH: usize = 200;
const TWO_MODE: &str = "for two-mode data, such as people and events, pass `two_mode=true`";
const NO_WEIGHTS: &str = "pass `weight_column=none` to read it without weights";
const COMMENTS: &str = "comment lines skipped";
const MISSING_VALUES: &str = "missing values, which are no ties";
