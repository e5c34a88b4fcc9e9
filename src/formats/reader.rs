//! The options for reading, and the way from bytes to a graph.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use super::lines::Lines;
use super::source::{self, io_error};
use super::ties::Ties;
use super::{Format, LoadReport, dimacs, dl, gml, graphml, matrix_market, metis, pajek, table};
use crate::control::{Bounds, Cancel, Control};
use crate::error::{Error, Result};
use crate::graph::Graph;

/// Reads a graph in any [`Format`], compressed with gzip or not, and keeps its vertices' names.
///
/// Nothing need be set for most files. One that can be read in two ways is an error that names the
/// option which settles it, as the command spells it: `--columns` is [`columns`](Self::columns).
///
/// ```
/// let text = "Weight;Target;Source\n0,5;Cosette;Jean Valjean\n2,5;Javert;Jean Valjean\n";
/// let graph = kplex::Reader::new().min_weight(1.0).read(text.as_bytes())?.graph;
/// assert_eq!(graph.neighbors(graph.find("Jean Valjean")?), [graph.find("Javert")?]);
/// # Ok::<(), kplex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(super) format: Option<Format>,
    pub(super) mutual: bool,
    pub(super) min_weight: Option<f64>,
    pub(super) columns: Option<[String; 2]>,
    pub(super) weight_column: Option<String>,
    pub(super) separator: Option<u8>,
    pub(super) header: Option<bool>,
    pub(crate) bounds: Bounds,
}

/// A graph, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph. Vertices are in the order of their names, by value if all are integers.
    pub graph: Graph,
    /// What was read, dropped and merged.
    pub report: LoadReport,
}

impl Reader {
    /// A reader that works everything out, and makes an edge of a tie in either direction.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides what the content and the file's name suggest.
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Makes an edge only of ties in both directions. One that the file calls undirected is both.
    pub fn mutual(self, mutual: bool) -> Self {
        Self { mutual, ..self }
    }

    /// Drops the ties that weigh less than this. Their ends are still vertices.
    pub fn min_weight(self, min_weight: impl Into<Option<f64>>) -> Self {
        Self { min_weight: min_weight.into(), ..self }
    }

    /// An edge list's columns for the two ends, each a heading or a number from 1.
    pub fn columns(self, source: &str, target: &str) -> Self {
        Self { columns: Some([source.into(), target.into()]), ..self }
    }

    /// Where the weight is: in an edge list a heading or a number from 1, and in GML and GraphML an
    /// attribute's name.
    pub fn weight_column(self, column: &str) -> Self {
        Self { weight_column: Some(column.into()), ..self }
    }

    /// The ASCII character between the fields of an edge list or a matrix. A space stands for any
    /// run of spaces and tabs.
    pub fn separator(self, separator: impl Into<Option<u8>>) -> Self {
        Self { separator: separator.into(), ..self }
    }

    /// Whether the first row of an edge list is headings.
    pub fn header(self, header: impl Into<Option<bool>>) -> Self {
        Self { header: header.into(), ..self }
    }

    /// Lets `token` cancel the reading.
    pub fn cancel<'a>(mut self, token: impl Into<Option<&'a Cancel>>) -> Self {
        self.bounds.cancel = token.into().cloned();
        self
    }

    /// Gives up this long after the reading starts. A read that blocks is not interrupted.
    pub fn timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.bounds.timeout = timeout.into();
        self
    }

    /// Fails rather than hold more than this many bytes at once.
    pub fn memory_limit(mut self, bytes: impl Into<Option<usize>>) -> Self {
        self.bounds.memory = bytes.into();
        self
    }

    /// The most threads that read and build a large graph. 0, the default, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.bounds.threads = threads;
        self
    }

    /// Reads the file at `path`.
    ///
    /// # Errors
    /// As [`read`](Self::read), with the path in the message.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        self.open_under(path.as_ref(), &self.bounds.start())
    }

    pub(crate) fn open_under(&self, path: &Path, control: &Control) -> Result<Loaded> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let loaded = std::fs::File::open(path)
            .map_err(io_error)
            .and_then(|mut file| self.load(&mut file, &name, control));
        loaded.map_err(|error| Error::new(error.kind(), format!("{}: {error}", path.display())))
    }

    /// Reads `input` to its end. It needs no buffering.
    ///
    /// # Errors
    /// If the input cannot be read, is malformed, ambiguous or past a limit, or does not fit in
    /// memory; if an option does not suit its format; or if the reading is cut off.
    pub fn read(&self, mut input: impl Read) -> Result<Loaded> {
        self.load(&mut input, "", &self.bounds.start())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        crate::threads::require_count(self.bounds.threads)?;
        if self.min_weight.is_some_and(f64::is_nan) {
            return Err(Error::argument("--min-weight is NaN, but must be a number"));
        }
        match self.separator.filter(|separator| !separator.is_ascii() || b"\"\r\n\0".contains(separator)) {
            Some(separator) => Err(Error::argument(format!(
                "--separator is {:?}, which cannot separate fields",
                char::from(separator)
            ))),
            None => Ok(()),
        }
    }

    fn load(&self, input: &mut dyn Read, file_name: &str, control: &Control) -> Result<Loaded> {
        self.validate()?;
        let mut ties = Ties::new(self, control);
        let mut lines = Lines::new(source::open(input, &mut ties.report)?, control)?;
        let format = self.format.or_else(|| Format::detect(&lines, file_name));
        let is_table = matches!(format, None | Some(Format::EdgeList | Format::Matrix));
        if let Some(format) = format.filter(|_| {
            !is_table && (self.columns.is_some() || self.separator.is_some() || self.header.is_some())
        }) {
            return Err(Error::argument(format!(
                "this is {format}, which has no use for --columns, --separator or --header; pass --format edge-list if it is not"
            )));
        }
        ties.report.format = format.unwrap_or(Format::EdgeList);
        match format {
            None | Some(Format::EdgeList | Format::Matrix) => table::read(&mut lines, &mut ties),
            Some(Format::Dimacs) => dimacs::read(&mut lines, &mut ties),
            Some(Format::MatrixMarket) => matrix_market::read(&mut lines, &mut ties),
            Some(Format::Metis) => metis::read(&mut lines, &mut ties),
            Some(Format::Pajek) => pajek::read(&mut lines, &mut ties),
            Some(Format::Gml) => gml::read(&mut lines, &mut ties),
            Some(Format::GraphMl) => graphml::read(&mut lines, &mut ties),
            Some(Format::Dl) => dl::read(&mut lines, &mut ties),
        }?;
        // A damaged archive may show only in its last bytes.
        while lines.next()?.is_some() {}
        drop(lines);
        ties.finish()
    }
}
