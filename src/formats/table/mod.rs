//! What a table means, whether it is a file of text, Parquet or a data frame. That is worked out from a sample of its
//! first rows. `docs/formats.md` states the rules.

mod columns;
mod ends;
mod header;
mod headings;
mod matrix;
mod profile;
mod sample;

pub use columns::Columns;
pub use header::Header;
pub use matrix::{Layout, is_same_name};
pub use sample::{Row, Sample};
