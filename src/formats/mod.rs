//! Reading graphs from files.

mod edge_list;
mod edges;

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use crate::control::{Bounds, Cancel};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Symmetry};

/// Reads an edge list: two names on each line, separated by spaces or tabs. Further columns, empty
/// lines, and lines that start with `#` or `%` are ignored.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    bounds: Bounds,
}

impl Reader {
    /// A reader with no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets `token` cancel the reading.
    pub fn cancel<'a>(mut self, token: impl Into<Option<&'a Cancel>>) -> Self {
        self.bounds.cancel = token.into().cloned();
        self
    }

    /// Gives up this long after the reading starts.
    pub fn timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.bounds.timeout = timeout.into();
        self
    }

    /// Reads the file at `path`.
    ///
    /// # Errors
    /// As [`read`](Self::read), with the path in the message.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Graph> {
        let path = path.as_ref();
        let graph = std::fs::File::open(path).map_err(io_error).and_then(|file| self.read(file));
        graph.map_err(|error| Error::new(error.kind(), format!("{}: {error}", path.display())))
    }

    /// Reads `input` to its end. It needs no buffering.
    ///
    /// # Errors
    /// If the input cannot be read, has a line that is not an edge, or does not fit in memory, or
    /// if the reading is cut off.
    pub fn read(&self, mut input: impl Read) -> Result<Graph> {
        self.read_dyn(&mut input)
    }

    fn read_dyn(&self, input: &mut dyn Read) -> Result<Graph> {
        let control = self.bounds.start();
        edge_list::read(input, &control)?.into_graph(Symmetry::Either, &control)
    }
}

fn io_error(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, error.to_string())
}
