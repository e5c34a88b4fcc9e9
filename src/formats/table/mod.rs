//! Rows of fields: edge lists and adjacency matrices. These have no signature, so their layout is
//! worked out from a sample of their first rows.

mod columns;
mod edges;
mod headings;
mod matrix;
mod numbers;
mod sample;

use super::Format;
use super::lines::Lines;
use super::ties::Ties;
use crate::error::{Error, ErrorKind, Result};
use sample::Sample;

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let options = ties.options;
    let sample = Sample::new(lines, options.separator, ties.memory())?;
    let layout = match options.format {
        Some(Format::Matrix) => Some(matrix::Layout::of(&sample)),
        None if options.columns.is_none() && options.header.is_none() => matrix::Layout::detect(&sample)?,
        _ => None,
    };
    if let Some(layout) = layout {
        ties.report.format = Format::Matrix;
        return matrix::read(&layout, lines, ties).map_err(|error| match error.kind() {
            ErrorKind::InvalidGraph if options.format.is_none() => {
                Error::graph(format!("{error} (if this is no matrix, pass --format edge-list)"))
            }
            _ => error,
        });
    }
    edges::read(&columns::Columns::new(&sample, lines, ties)?, lines, ties)
}
