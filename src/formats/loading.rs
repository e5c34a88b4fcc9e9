//! The way from bytes to a graph, and which options suit which format.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::edge_list::{self, Doubts};
use super::lines::Lines;
use super::source::{Content, io_error};
use super::table::{Layout, Sample};
use super::ties::{Gathered, Ties};
use super::{Format, LoadReport, Loaded, Reader};
use super::{adjacency_list, dimacs, dl, gexf, gml, graphml, json, matrix, matrix_market, metis, pajek, sif};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Symmetry;

pub fn open(options: &Reader, path: &Path, control: &Control) -> Result<Loaded> {
    #[cfg(feature = "parquet")]
    if let Some(parts) = super::typed::parquet::parts(path)? {
        return super::typed::parquet::open(options, &parts, control);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    load(options, &mut File::open(path).map_err(io_error)?, &name, control)
}

pub fn load(options: &Reader, input: &mut dyn Read, file_name: &str, control: &Control) -> Result<Loaded> {
    options.validate().and_then(|()| options.making.validate())?;
    let content = Content::decompressed(input)?;
    #[cfg(feature = "parquet")]
    if content.start.starts_with(super::source::PARQUET) {
        return super::typed::parquet::read(options, content.all, control);
    }
    let (text, encoding) = content.into_text(options.given_encoding()?)?;
    let (mut lines, mut gathered) = (Lines::new(text, control)?, Gathered::new(options, &control.memory));
    encoding.into_iter().for_each(|encoding| gathered.decoded_from(encoding));
    let mut ties = Ties { options, gathered: &mut gathered, pace: control.pace() };
    let format = match options.format {
        None => Format::detect(&lines, file_name, options)?,
        given => given,
    };
    ties.report.format = format.unwrap_or(Format::EdgeList);
    require_suitable(options, ties.report.format)?;
    let mut doubts = Doubts::default();
    match format {
        None | Some(Format::EdgeList | Format::Matrix) => {
            read_table(&mut lines, &mut ties).map(|all| doubts = all)
        }
        Some(Format::AdjacencyList) => adjacency_list::read(&mut lines, &mut ties),
        Some(Format::Dimacs) => dimacs::read(&mut lines, &mut ties),
        Some(Format::Dl) => dl::read(&mut lines, &mut ties),
        Some(Format::Gexf) => gexf::read(&mut lines, &mut ties),
        Some(Format::Gml) => gml::read(&mut lines, &mut ties),
        Some(Format::GraphMl) => graphml::read(&mut lines, &mut ties),
        Some(Format::Json) => json::read(&mut lines, &mut ties),
        Some(Format::MatrixMarket) => matrix_market::read(&mut lines, &mut ties),
        Some(Format::Metis) => metis::read(&mut lines, &mut ties),
        Some(Format::Pajek) => pajek::read(&mut lines, &mut ties),
        Some(Format::Sif) => sif::read(&mut lines, &mut ties),
    }?;
    // A damaged archive may show only in its last bytes.
    while lines.next()?.is_some() {}
    drop(lines);
    let mut loaded = finish(gathered, options, control)?;
    doubts.settle(&mut loaded).map(|()| loaded)
}

pub fn finish(mut gathered: Gathered, options: &Reader, control: &Control) -> Result<Loaded> {
    note_the_unused(options, &mut gathered)?;
    let mut loaded = gathered.finish(options, control)?;
    let LoadReport { format, vertices, edges, .. } = loaded.report;
    let is_complete = vertices > 2 && edges == vertices * (vertices - 1) / 2;
    if format == Format::Matrix
        && is_complete
        && options.making.min_weight.is_none()
        && !options.making.two_mode
    {
        loaded
            .report
            .note("no cell is empty or 0, so all vertices are tied; `min_weight` keeps the stronger ties");
    }
    Ok(loaded)
}

fn read_table(lines: &mut Lines, ties: &mut Ties) -> Result<Doubts> {
    let options = ties.options;
    let sample = Sample::new(lines, options, ties.memory())?;
    let Some(layout) = Layout::find(&sample, options)? else { return edge_list::read(&sample, lines, ties) };
    ties.report.format = Format::Matrix;
    matrix::read(layout, lines, ties).map(|()| Doubts::default()).map_err(|error| match error.kind() {
        ErrorKind::InvalidGraph if options.format.is_none() => {
            error.reword(|message| format!("{message} (if this is no matrix, pass `format=edge-list`)"))
        }
        _ => error,
    })
}

/// To pass over one of these options would give a graph other than the one that was asked for.
fn require_suitable(options: &Reader, format: Format) -> Result<()> {
    use Format::*;
    let has_fields = matches!(format, EdgeList | Matrix | AdjacencyList);
    let fault = if options.columns.is_some() && format != EdgeList {
        "`columns`; pass `format=edge-list` if it is not"
    } else if !has_fields && (options.separator.is_some() || options.header.is_some()) {
        "`separator` or `header`; pass `format=edge-list` if it is not"
    } else if options.making.two_mode && matches!(format, Dimacs | Metis | Gml | GraphMl | Gexf | Json) {
        "`two_mode`, since its vertices are all of one kind"
    } else {
        return Ok(());
    };
    Err(Error::argument(format!("this is {format}, which has no use for {fault}")))
}

fn note_the_unused(options: &Reader, ties: &mut Gathered) -> Result<()> {
    use Format::*;
    let format = ties.report.format;
    let column = options.weight_column.as_deref().filter(|_| !options.ignores_weights());
    let names_weights = matches!(format, EdgeList | Gml | GraphMl | Gexf | Json);
    ties.relations.finish(column.filter(|_| !names_weights), &mut ties.report)?;
    let unused = [
        ("`weight_column`", column.is_some() && !names_weights),
        ("`header`", options.header.is_some() && format == Matrix),
        ("`missing`", options.missing.is_some() && !matches!(format, EdgeList | AdjacencyList | Sif)),
        (
            "`mutual`",
            options.making.symmetry == Symmetry::Mutual && (options.making.two_mode || !ties.has_directed),
        ),
    ];
    for (flag, _) in unused.iter().filter(|(_, is_unused)| *is_unused) {
        ties.report.note(format!("{flag} made no difference to this file"));
    }
    Ok(())
}
