//! Writing results to standard output, in the file's own names.

use std::io::{self, BufWriter, StdoutLock, Write};

use kplex::{Graph, VertexName};

use crate::args::Task;
use crate::failure::Failure;
use crate::style::Style;

pub enum Cell<'a> {
    Number(u64),
    Word(&'static str),
    Name(VertexName<'a>),
}

/// Rows of a few columns.
pub struct Table {
    style: Style,
    columns: &'static [&'static str],
    out: BufWriter<StdoutLock<'static>>,
}

impl Table {
    pub fn new(task: &Task, columns: &'static [&'static str]) -> Result<Self, Failure> {
        Ok(Self { style: Style::of(task)?, columns, out: BufWriter::new(io::stdout().lock()) })
    }

    /// Standard output holds only results, so this goes to standard error.
    pub fn heading(&self) {
        if self.style != Style::Json {
            drop(writeln!(io::stderr(), "{}", self.columns.join(&self.style.separator().to_string())));
        }
    }

    pub fn row(&mut self, cells: &[Cell]) -> io::Result<()> {
        let texts = cells.iter().zip(self.columns).map(|(cell, column)| {
            let text = match *cell {
                Cell::Number(number) => number.to_string(),
                Cell::Word(word) => self.style.name(VertexName::Text(word)),
                Cell::Name(name) => self.style.name(name),
            };
            if self.style == Style::Json { format!("\"{column}\":{text}") } else { text }
        });
        let line = texts.collect::<Vec<_>>().join(&self.style.separator().to_string());
        if self.style == Style::Json {
            writeln!(self.out, "{{{line}}}")
        } else {
            writeln!(self.out, "{line}")
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

const FLUSH_AT: usize = 1 << 16;

/// A short name with the separator after it, and in the last byte their length. That is 0 until
/// the vertex is first written, and for a name that does not fit.
type Cached = [u8; 16];

/// Sets of vertices, one a line, about as fast as the search finds them.
pub struct SetWriter<'a> {
    graph: &'a Graph,
    style: Style,
    out: StdoutLock<'static>,
    cache: Vec<Cached>,
    /// Longer than `len`, so that a cached name is copied without looking at its length first.
    text: Vec<u8>,
    len: usize,
}

impl<'a> SetWriter<'a> {
    pub fn new(task: &Task, graph: &'a Graph) -> Result<Self, Failure> {
        let cache = bytemuck::try_zeroed_vec(graph.vertex_count() as usize)
            .map_err(|()| io::Error::from(io::ErrorKind::OutOfMemory))?;
        Ok(Self { graph, style: Style::of(task)?, out: io::stdout().lock(), cache, text: Vec::new(), len: 0 })
    }

    /// Writes a set that is not empty as one line.
    #[inline]
    pub fn write(&mut self, set: &[u32]) -> io::Result<()> {
        if self.style == Style::Json {
            self.append(&format!("{{\"size\":{},\"members\":[", set.len()));
        }
        let mut unwritten = set;
        while !unwritten.is_empty() {
            unwritten = self.write_cached(unwritten);
            if let Some((&vertex, rest)) = unwritten.split_first() {
                self.write_uncached(vertex);
                unwritten = rest;
            }
        }
        self.text[self.len - 1] = b'\n';
        if self.style == Style::Json {
            self.len -= 1;
            self.append("]}\n");
        }
        if self.len >= FLUSH_AT { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.text[..std::mem::take(&mut self.len)])?;
        self.out.flush()
    }

    /// Returns the vertices from the first that is not in the cache.
    #[inline]
    fn write_cached<'s>(&mut self, set: &'s [u32]) -> &'s [u32] {
        self.make_room(size_of::<Cached>() * set.len());
        let (text, mut len, mut done) = (&mut self.text[..], self.len, 0);
        for &vertex in set {
            let name = &self.cache[vertex as usize];
            if name[15] == 0 {
                break;
            }
            text[len..len + 16].copy_from_slice(name);
            (len, done) = (len + usize::from(name[15]), done + 1);
        }
        self.len = len;
        &set[done..]
    }

    #[cold]
    fn write_uncached(&mut self, vertex: u32) {
        let name = format!("{}{}", self.style.name(self.graph.name(vertex)), self.style.separator());
        if name.len() < size_of::<Cached>() {
            let cached = &mut self.cache[vertex as usize];
            cached[..name.len()].copy_from_slice(name.as_bytes());
            cached[15] = name.len() as u8;
        }
        self.append(&name);
    }

    fn append(&mut self, text: &str) {
        self.make_room(text.len());
        self.text[self.len..][..text.len()].copy_from_slice(text.as_bytes());
        self.len += text.len();
    }

    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.text.len() < self.len + more {
            self.text.resize(self.len + more + FLUSH_AT, 0);
        }
    }
}
