//! The way from bytes to a graph, and which options suit which format.

use std::io::Read;

use super::edge_list::{self, Doubts};
use super::lines::Lines;
use super::table::{Columns, Layout, Sample};
use super::ties::Ties;
use super::{Format, LoadReport, Loaded, Reader};
use super::{
    adjacency_list, dimacs, dl, gexf, gml, graphml, json, matrix, matrix_market, metis, pajek, sif, source,
};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};

pub fn load(options: &Reader, input: &mut dyn Read, file_name: &str, control: &Control) -> Result<Loaded> {
    options.validate()?;
    let mut ties = Ties::new(options, control)?;
    let source = source::open(input, options.given_encoding()?, &mut ties)?;
    let mut lines = Lines::new(source, control)?;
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
    note_the_unused(options, &mut ties)?;
    let mut loaded = ties.finish()?;
    let LoadReport { format, vertices, edges, .. } = loaded.report;
    let is_complete = vertices > 2 && edges == vertices * (vertices - 1) / 2;
    if format == Format::Matrix && is_complete && options.min_weight.is_none() && !options.two_mode {
        loaded
            .report
            .note("no cell is empty or 0, so all vertices are tied; `min_weight` keeps the stronger ties");
    }
    doubts.settle(&mut loaded, control).map(|()| loaded)
}

fn read_table(lines: &mut Lines, ties: &mut Ties) -> Result<Doubts> {
    let options = ties.options;
    let sample = Sample::new(lines, options.separator, ties.memory())?;
    let is_open = options.format.is_none() && options.columns.is_none() && options.header.is_none();
    let layout = match options.format == Some(Format::Matrix) || is_open {
        true => Layout::find(&sample, !is_open, options.two_mode)?,
        false => None,
    };
    let Some(layout) = layout else {
        return edge_list::read(
            &Columns::new(&sample.extended(lines, ties.memory())?, lines, ties)?,
            lines,
            ties,
        );
    };
    ties.report.format = Format::Matrix;
    matrix::read(&layout, lines, ties).map(|()| Doubts::default()).map_err(|error| match error.kind() {
        ErrorKind::InvalidGraph if is_open => {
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
    } else if options.two_mode && matches!(format, Dimacs | Metis | Gml | GraphMl | Gexf | Json) {
        "`two_mode`, since its vertices are all of one kind"
    } else {
        return Ok(());
    };
    Err(Error::argument(format!("this is {format}, which has no use for {fault}")))
}

fn note_the_unused(options: &Reader, ties: &mut Ties) -> Result<()> {
    use Format::*;
    let format = ties.report.format;
    let column = options.weight_column.as_deref();
    let names_weights = matches!(format, EdgeList | Gml | GraphMl | Gexf | Json);
    ties.relations.finish(column.filter(|_| !names_weights), &mut ties.report)?;
    let unused = [
        ("`weight_column`", column.is_some() && !(names_weights && options.min_weight.is_some())),
        ("`header`", options.header.is_some() && format == Matrix),
        ("`missing`", options.missing.is_some() && !matches!(format, EdgeList | AdjacencyList | Sif)),
        ("`mutual`", options.mutual && (options.two_mode || !ties.has_directed)),
    ];
    for (flag, _) in unused.iter().filter(|(_, is_unused)| *is_unused) {
        ties.report.note(format!("{flag} made no difference to this file"));
    }
    Ok(())
}
