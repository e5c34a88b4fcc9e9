//! How a table is laid out. Edge lists and matrices have no signature, so that is worked out from a
//! sample of their first rows. `docs/formats.md` states the rules.

mod columns;
mod ends;
mod headings;
mod matrix;
mod sample;

pub use columns::Columns;
pub use matrix::{Layout, is_same_name};
pub use sample::{Row, Sample};
