//! Writing results to standard output, in the file's own names.

use std::io::{self, Write};

use kplex::{Graph, VertexName};

use crate::args::Task;
use crate::failure::Failure;
use crate::records::Records;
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
    out: Records,
}

impl Table {
    pub fn new(task: &Task, columns: &'static [&'static str]) -> Result<Self, Failure> {
        Ok(Self { style: Style::of(task)?, columns, out: Records::new(task) })
    }

    /// Standard output holds only results, so this goes to standard error.
    pub fn heading(&self) {
        if self.style != Style::Json {
            drop(writeln!(io::stderr(), "{}", self.columns.join(&self.style.separator().to_string())));
        }
    }

    pub fn row(&mut self, cells: &[Cell]) -> Result<(), Failure> {
        let texts = cells.iter().zip(self.columns).map(|(cell, column)| {
            let text = match *cell {
                Cell::Number(number) => number.to_string(),
                Cell::Word(word) => self.style.name(VertexName::Text(word)),
                Cell::Name(name) => self.style.name(name),
            };
            if self.style == Style::Json { format!("\"{column}\":{text}") } else { text }
        });
        let line = texts.collect::<Vec<_>>().join(&self.style.separator().to_string());
        self.out.line(&if self.style == Style::Json { format!("{{{line}}}") } else { line })
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush()
    }
}

/// A short name with the separator after it, and in the last byte their length. That is 0 until
/// the vertex is first written, and for a name that does not fit.
type Cached = [u8; 16];

/// Sets of vertices, one a line, about as fast as the search finds them.
pub struct SetWriter<'a> {
    graph: &'a Graph,
    style: Style,
    out: Records,
    cache: Vec<Cached>,
}

impl<'a> SetWriter<'a> {
    pub fn new(task: &Task, graph: &'a Graph) -> Result<Self, Failure> {
        let cache = bytemuck::try_zeroed_vec(graph.vertex_count() as usize)
            .map_err(|()| io::Error::from(io::ErrorKind::OutOfMemory))?;
        Ok(Self { graph, style: Style::of(task)?, out: Records::new(task), cache })
    }

    /// Writes a set that is not empty as one line.
    #[inline]
    pub fn write(&mut self, set: &[u32]) -> Result<(), Failure> {
        if self.style == Style::Json {
            self.out.append(&format!("{{\"size\":{},\"members\":[", set.len()));
        }
        let mut unwritten = set;
        while !unwritten.is_empty() {
            unwritten = self.write_cached(unwritten);
            if let Some((&vertex, rest)) = unwritten.split_first() {
                self.write_uncached(vertex);
                unwritten = rest;
            }
        }
        if self.style == Style::Json {
            self.out.replace_last(b']');
            self.out.append("}\n");
        } else {
            self.out.replace_last(b'\n');
        }
        self.out.end_record()
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush()
    }

    /// Returns the vertices from the first that is not in the cache.
    #[inline]
    fn write_cached<'s>(&mut self, set: &'s [u32]) -> &'s [u32] {
        let mut done = 0;
        self.out.append_with(size_of::<Cached>() * set.len(), |room| {
            let mut len = 0;
            for name in set.iter().map(|&vertex| &self.cache[vertex as usize]).take_while(|name| name[15] > 0)
            {
                room[len..len + 16].copy_from_slice(name);
                (len, done) = (len + usize::from(name[15]), done + 1);
            }
            len
        });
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
        self.out.append(&name);
    }
}
