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
use crate::options::reading::{self, ENCODING, MIN_WEIGHT, MISSING, SEPARATOR};
use crate::options::search::THREADS;
use crate::options::{Audience, Type};

/// Reads a graph in any [`Format`], compressed with gzip or not, and keeps its vertices' names.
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

    /// The most threads that read and build a large graph. 0, the default, is one for each processor.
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
        loaded.map_err(|error| error.reword(|message| format!("{}: {message}", path.display())))
    }

    /// Reads `input` to its end. It needs no buffering.
    ///
    /// # Errors
    /// If the input cannot be read, is malformed, ambiguous or past a limit, or does not fit in
    /// memory; if an option does not suit its format; or if the reading is cut off.
    pub fn read(&self, mut input: impl Read) -> Result<Loaded> {
        load(self, &mut input, "", &self.bounds.start())
    }

    /// Sets an option by its name. `columns` takes two values, and any other one.
    #[doc(hidden)]
    pub fn set(self, name: &str, values: &[&str]) -> Result<Self> {
        let mut known = reading::ALL.iter().filter(|option| option.audiences.contains(&Audience::Typed));
        let option = known.find(|option| option.name() == name);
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
            "format" => self.format(text.parse::<Format>()?),
            "mutual" => self.mutual(value.is_on()),
            "min_weight" => self.min_weight(value.real()),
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
            "two_mode" => self.two_mode(value.is_on()),
            "min_shared" => self.min_shared(value.integer()),
            "max_degree" => self.max_degree(value.integer()),
            _ => unreachable!("{name} is described, but not read"),
        };
        reader.validate().map(|()| reader)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        THREADS.check(Some(self.bounds.threads))?;
        MIN_WEIGHT.check(self.min_weight)?;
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

    pub(super) fn projection(&self) -> Result<Option<Projection>> {
        if !self.two_mode && self.min_shared.or(self.max_degree).is_some() {
            return Err(Error::argument("`min_shared` and `max_degree` need `two_mode=true`"));
        }
        self.two_mode.then(|| Projection::new(self.min_shared.unwrap_or(1), self.max_degree)).transpose()
    }
}
