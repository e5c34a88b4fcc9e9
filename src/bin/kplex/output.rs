//! Writing results to standard output, in the file's own names.

use std::io::{self, BufWriter, StdoutLock, Write};

use kplex::{Graph, VertexName};

use crate::args::{OutputFormat, Task};
use crate::failure::Failure;

fn refuse_graphml(task: &Task) -> Result<(), Failure> {
    match task.output_format {
        Some(OutputFormat::Graphml) => Err(Failure::Usage("only `vertices` can write graphml".into())),
        None => Ok(()),
    }
}

pub enum Cell<'a> {
    Number(u64),
    Word(&'static str),
    Name(VertexName<'a>),
}

/// Rows of a few columns.
pub struct Table {
    columns: &'static [&'static str],
    out: BufWriter<StdoutLock<'static>>,
}

impl Table {
    pub fn new(task: &Task, columns: &'static [&'static str]) -> Result<Self, Failure> {
        refuse_graphml(task)?;
        Ok(Self { columns, out: BufWriter::new(io::stdout().lock()) })
    }

    /// Standard output holds only results, so this goes to standard error.
    pub fn heading(&self) {
        drop(writeln!(io::stderr(), "{}", self.columns.join("\t")));
    }

    pub fn row(&mut self, cells: &[Cell]) -> io::Result<()> {
        for (i, cell) in cells.iter().enumerate() {
            let end = if i + 1 < cells.len() { '\t' } else { '\n' };
            match cell {
                Cell::Number(number) => write!(self.out, "{number}{end}"),
                Cell::Word(word) => write!(self.out, "{word}{end}"),
                Cell::Name(name) => write!(self.out, "{name}{end}"),
            }?;
        }
        Ok(())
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
    out: StdoutLock<'static>,
    cache: Vec<Cached>,
    /// Longer than `len`, so that a cached name is copied without looking at its length first.
    text: Vec<u8>,
    len: usize,
}

impl<'a> SetWriter<'a> {
    pub fn new(task: &Task, graph: &'a Graph) -> Result<Self, Failure> {
        refuse_graphml(task)?;
        let cache = bytemuck::try_zeroed_vec(graph.vertex_count() as usize)
            .map_err(|()| io::Error::from(io::ErrorKind::OutOfMemory))?;
        Ok(Self { graph, out: io::stdout().lock(), cache, text: Vec::new(), len: 0 })
    }

    /// Writes a set that is not empty as one line.
    #[inline]
    pub fn write(&mut self, set: &[u32]) -> io::Result<()> {
        let mut unwritten = set;
        while !unwritten.is_empty() {
            unwritten = self.write_cached(unwritten);
            if let Some((&vertex, rest)) = unwritten.split_first() {
                self.write_uncached(vertex);
                unwritten = rest;
            }
        }
        self.text[self.len - 1] = b'\n';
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
        let name = format!("{}\t", self.graph.name(vertex));
        if name.len() < size_of::<Cached>() {
            let cached = &mut self.cache[vertex as usize];
            cached[..name.len()].copy_from_slice(name.as_bytes());
            cached[15] = name.len() as u8;
        }
        self.make_room(name.len());
        self.text[self.len..][..name.len()].copy_from_slice(name.as_bytes());
        self.len += name.len();
    }

    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.text.len() < self.len + more {
            self.text.resize(self.len + more + FLUSH_AT, 0);
        }
    }
}
