//! The options for reading.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use encoding_rs::Encoding;

use super::{Format, LoadReport, loading};
use crate::control::{Bounds, Cancel, Control};
use crate::error::{Error, Result};
use crate::graph::{Graph, Making, Repeats, Symmetry};
use crate::options::Type;
use crate::options::reading::{self, ENCODING, MIN_WEIGHT, MISSING, SEPARATOR};
use crate::options::search::THREADS;

/// Reads a graph in any [`Format`], compressed with gzip or zstd or not, and keeps its vertices' names.
///
/// Nothing need be set for most files. One that can be read in two ways is an error that names the
/// option which settles it; see [`Error::options`].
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
    pub(crate) making: Making,
    pub(super) columns: Option<[String; 2]>,
    pub(super) weight_column: Option<String>,
    pub(super) separator: Option<u8>,
    pub(super) header: Option<bool>,
    pub(super) missing: Option<Missing>,
    encoding: Option<String>,
    pub(super) relation: Option<String>,
    pub(super) comments: Option<bool>,
    pub(super) quotes: Option<bool>,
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
        Ok(if MISSING.parse(word)?.is_on() { Self::Name } else { Self::Drop })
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
    pub fn mutual(mut self, mutual: bool) -> Self {
        self.making.symmetry = if mutual { Symmetry::Mutual } else { Symmetry::Either };
        self
    }

    /// Drops the pairs that weigh less than this. Without it, those that weigh 0 or less are dropped. Their ends are
    /// still vertices.
    pub fn min_weight(mut self, min_weight: impl Into<Option<f64>>) -> Self {
        self.making.min_weight = min_weight.into();
        self
    }

    /// Says how the ties of one pair make its weight.
    pub fn repeats(mut self, repeats: Repeats) -> Self {
        self.making.repeats = repeats;
        self
    }

    /// Lets each tie weigh its absolute value.
    pub fn absolute(mut self, absolute: bool) -> Self {
        self.making.absolute = absolute;
        self
    }

    /// An edge list's columns for the two ends, each a heading or a number from 1.
    pub fn columns(self, source: &str, target: &str) -> Self {
        Self { columns: Some([source.into(), target.into()]), ..self }
    }

    /// Where the weight is: in an edge list a heading or a number from 1, and in GML, GraphML, GEXF and
    /// JSON an attribute's name. With "none", no weights are read.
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

    /// Whether a line of a table that starts with `#`, `%` or `//` is a comment. Without this, one that could be a tie
    /// is an error.
    pub fn comments(self, comments: impl Into<Option<bool>>) -> Self {
        Self { comments: comments.into(), ..self }
    }

    /// Whether a double quote opens a quoted field. Without this, one that would take in other rows is an error.
    pub fn quotes(self, quotes: impl Into<Option<bool>>) -> Self {
        Self { quotes: quotes.into(), ..self }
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
    pub fn two_mode(mut self, two_mode: bool) -> Self {
        self.making.two_mode = two_mode;
        self
    }

    /// How many of the second mode two vertices must share to be tied. The default is 1.
    pub fn min_shared(mut self, count: impl Into<Option<u32>>) -> Self {
        self.making.min_shared = count.into();
        self
    }

    /// Leaves out those of the second mode whose degree is above this.
    pub fn max_degree(mut self, degree: impl Into<Option<u32>>) -> Self {
        self.making.max_degree = degree.into();
        self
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

    /// The most threads that read and build a large graph. 0, the default, is one for each processor.
    pub fn threads(mut self, threads: usize) -> Self {
        self.bounds.threads = threads;
        self
    }

    /// Reads the file at `path`. It may also be a folder of Parquet files, or a pattern such as `parts/*.parquet`.
    ///
    /// # Errors
    /// As [`read`](Self::read), with the path in the message.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        self.open_under(path.as_ref(), &self.bounds.start())
    }

    /// Reads Parquet files as the parts of one table.
    ///
    /// # Errors
    /// As [`read`](Self::read), and if their columns differ.
    #[cfg(feature = "parquet")]
    pub fn open_parts(&self, paths: &[impl AsRef<Path>]) -> Result<Loaded> {
        let paths: Vec<_> = paths.iter().map(|path| path.as_ref().into()).collect();
        super::typed::parquet::open(self, &paths, &self.bounds.start())
    }

    /// Reads a table from Arrow, by the same rules as a file.
    ///
    /// # Errors
    /// As [`read`](Self::read), and if an end or the weight has a type that cannot be one.
    #[cfg(feature = "arrow")]
    pub fn read_arrow(&self, batches: impl arrow_array::RecordBatchReader) -> Result<Loaded> {
        let mut intake = super::typed::Intake::new(self, &self.bounds.start())?;
        let mut feed = super::typed::arrow::Feed::new(Box::new(batches));
        while feed.step(&mut intake)? {}
        intake.finish()
    }

    pub(crate) fn open_under(&self, path: &Path, control: &Control) -> Result<Loaded> {
        let loaded = loading::open(self, path, control);
        loaded.map_err(|error| error.reword(|message| format!("{}: {message}", path.display())))
    }

    /// Reads `input` to its end. It needs no buffering.
    ///
    /// # Errors
    /// If the input cannot be read, is malformed, ambiguous or past a limit, or does not fit in
    /// memory; if an option does not suit its format; or if the reading is cut off.
    pub fn read(&self, mut input: impl Read) -> Result<Loaded> {
        loading::load(self, &mut input, "", &self.bounds.start())
    }

    /// Sets an option by its name. `columns` takes two values, and any other one.
    #[doc(hidden)]
    pub fn set(mut self, name: &str, values: &[&str]) -> Result<Self> {
        let option = reading::ALL.iter().find(|option| option.name() == name);
        let option =
            option.ok_or_else(|| Error::argument(format!("the reader has no option \"{name:.64}\"")))?;
        let refuse = |wanted| option.refuse(&format!("\"{:.64}\"", values.join(", ")), wanted);
        let (text, value) = match (option.kind, values) {
            (Type::Headings, [source, target]) => return Ok(self.columns(source, target)),
            (Type::Headings, _) => return Err(refuse("two headings or numbers").into()),
            (_, &[text]) => (text, option.parse(text)?),
            _ => return Err(refuse("one value").into()),
        };
        let reader = match name {
            _ if self.making.set(option, &value) => self,
            "format" => self.format(text.parse::<Format>()?),
            "weight_column" => self.weight_column(text),
            "separator" => self.separator(match text.as_bytes() {
                b"tab" | b"\\t" => b'\t',
                b"space" => b' ',
                &[character] => character,
                _ => return Err(refuse("one ASCII character, \"tab\" or \"space\"").into()),
            }),
            "header" => self.header(value.is_on()),
            "missing" => self.missing(text.parse::<Missing>()?),
            "encoding" => self.encoding(text),
            "relation" => self.relation(text),
            "comments" => self.comments(value.is_on()),
            "quotes" => self.quotes(value.is_on()),
            _ => unreachable!("{name} is described, but not read"),
        };
        reader.validate().map(|()| reader)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        THREADS.check(Some(self.bounds.threads))?;
        MIN_WEIGHT.check(self.making.min_weight)?;
        self.given_encoding()?;
        match self.separator.filter(|separator| !separator.is_ascii() || b"\"\r\n\0".contains(separator)) {
            Some(byte) => {
                Err(SEPARATOR.refuse(&format!("{:?}", char::from(byte)), "able to separate fields").into())
            }
            None => Ok(()),
        }
    }

    pub(super) fn given_encoding(&self) -> Result<Option<&'static Encoding>> {
        let find = |label: &String| {
            let wanted = "a WHATWG label, such as windows-1251 or shift_jis";
            let refuse = || ENCODING.refuse(&format!("\"{label:.64}\""), wanted).into();
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(refuse)
        };
        self.encoding.as_ref().map(find).transpose()
    }

    /// An option that is set, and that only a file of text has a use for.
    pub(super) fn option_of_text(&self) -> Option<&'static str> {
        let is_set = [
            ("format", !matches!(self.format, None | Some(Format::EdgeList | Format::Matrix))),
            ("separator", self.separator.is_some()),
            ("header", self.header.is_some()),
            ("encoding", self.encoding.is_some()),
            ("comments", self.comments.is_some()),
            ("quotes", self.quotes.is_some()),
        ];
        is_set.into_iter().find_map(|(option, is_set)| is_set.then_some(option))
    }

    pub(super) fn ignores_weights(&self) -> bool {
        self.weight_column.as_deref() == Some("none")
    }
}
