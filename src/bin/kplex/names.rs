//! The file of `--for-each`.

use std::io::Read;
use std::path::Path;

use encoding_rs_io::DecodeReaderBytes;
use kplex::Graph;

use crate::failure::Failure;
use crate::style::unguarded;

/// One name a line, as `vertices` writes them. Empty lines are passed over.
pub fn read(path: &Path, graph: &Graph) -> Result<Vec<u32>, Failure> {
    let failure = |cause: String| Failure::Usage(format!("{}: {cause}", path.display()));
    let mut text = String::new();
    let read =
        std::fs::File::open(path).and_then(|file| DecodeReaderBytes::new(file).read_to_string(&mut text));
    read.map_err(|error| failure(error.to_string()))?;
    let rows = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut vertices = vec![];
    for row in rows.into_records() {
        let row = row.map_err(|error| failure(error.to_string()))?;
        let on_line = |cause: String| {
            failure(format!("line {}: {cause}", row.position().map_or(0, csv::Position::line)))
        };
        match row.iter().filter(|name| !name.trim().is_empty()).collect::<Vec<_>>()[..] {
            [] => {}
            [name] => vertices.push(
                graph
                    .find(name)
                    .or_else(|_| graph.find(unguarded(name.trim())))
                    .map_err(|error| on_line(error.to_string()))?,
            ),
            _ => return Err(on_line("there is more than one name".into())),
        }
    }
    Ok(vertices)
}
