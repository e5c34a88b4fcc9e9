//! The options for reading.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use encoding_rs::Encoding;

use super::loading::load;
use super::source::io_error;
use super::{Format, LoadReport};
use crate::control::{Bounds, Cancel, Control};
use crate::error::{Error, Result};
use crate::graph::{Graph, Projection};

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
    pub(super) missing: Option<Missing>,
    encoding: Option<String>,
    pub(super) relation: Option<String>,
    pub(super) two_mode: bool,
    min_shared: Option<u32>,
    max_degree: Option<u32>,
    pub(crate) bounds: Bounds,
}

/// What a mark for a missing value, such as `NA`, `NULL` or `-`, means at the end of a tie in a table. It
/// parses from "drop" or "name".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// There is no tie. The other end is still a vertex.
    Drop,
    /// It is a vertex's name.
    Name,
}

impl std::str::FromStr for Missing {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        match word {
            "drop" => Ok(Self::Drop),
            "name" => Ok(Self::Name),
            _ => Err(Error::argument(format!("--missing is \"{word:.64}\", but must be drop or name"))),
        }
    }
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

    /// Where the weight is: in an edge list a heading or a number from 1, and in GML, GraphML, GEXF and
    /// JSON an attribute's name.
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

    /// Without this, a mark for a missing value at the end of a tie is an error.
    pub fn missing(self, missing: impl Into<Option<Missing>>) -> Self {
        Self { missing: missing.into(), ..self }
    }

    /// A WHATWG label, such as `windows-1251` or `shift_jis`. A byte-order mark goes before it.
    pub fn encoding<'a>(self, label: impl Into<Option<&'a str>>) -> Self {
        Self { encoding: label.into().map(Into::into), ..self }
    }

    /// Which of the file's networks, relations or matrices to read: its name, or its number from 1.
    pub fn relation<'a>(self, relation: impl Into<Option<&'a str>>) -> Self {
        Self { relation: relation.into().map(Into::into), ..self }
    }

    /// Reads two-mode data as [`GraphBuilder::two_mode`](crate::GraphBuilder::two_mode) does. The first
    /// column, or a matrix's rows, is the first mode.
    pub fn two_mode(self, two_mode: bool) -> Self {
        Self { two_mode, ..self }
    }

    /// How many of the second mode two vertices must share to be tied. The default is 1.
    pub fn min_shared(self, count: impl Into<Option<u32>>) -> Self {
        Self { min_shared: count.into(), ..self }
    }

    /// Leaves out those of the second mode whose degree is above this.
    pub fn max_degree(self, degree: impl Into<Option<u32>>) -> Self {
        Self { max_degree: degree.into(), ..self }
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
            .and_then(|mut file| load(self, &mut file, &name, control));
        loaded.map_err(|error| Error::new(error.kind(), format!("{}: {error}", path.display())))
    }

    /// Reads `input` to its end. It needs no buffering.
    ///
    /// # Errors
    /// If the input cannot be read, is malformed, ambiguous or past a limit, or does not fit in
    /// memory; if an option does not suit its format; or if the reading is cut off.
    pub fn read(&self, mut input: impl Read) -> Result<Loaded> {
        load(self, &mut input, "", &self.bounds.start())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        crate::control::require_thread_count(self.bounds.threads)?;
        self.given_encoding()?;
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

    pub(super) fn given_encoding(&self) -> Result<Option<&'static Encoding>> {
        let find = |label: &String| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                Error::argument(format!(
                    "--encoding is \"{label:.64}\", but must be a WHATWG label, such as windows-1251 or shift_jis"
                ))
            })
        };
        self.encoding.as_ref().map(find).transpose()
    }

    pub(super) fn projection(&self) -> Result<Option<Projection>> {
        if !self.two_mode && self.min_shared.or(self.max_degree).is_some() {
            return Err(Error::argument("--min-shared and --max-degree need --two-mode"));
        }
        self.two_mode.then(|| Projection::new(self.min_shared.unwrap_or(1), self.max_degree)).transpose()
    }
}
