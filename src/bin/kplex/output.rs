//! Writing sets of vertices, in the file's own names, about as fast as the search finds them.

use std::io::{self, Write};

use kplex::Graph;

const FLUSH_AT: usize = 1 << 16;

/// A short name with the separator after it, and in the last byte their length. That is 0 until
/// the vertex is first written, and for a name that does not fit.
type Cached = [u8; 16];

pub struct SetWriter<'a, W> {
    graph: &'a Graph,
    out: W,
    cache: Vec<Cached>,
    /// Longer than `len`, so that a cached name is copied without looking at its length first.
    text: Vec<u8>,
    len: usize,
}

impl<'a, W: Write> SetWriter<'a, W> {
    pub fn new(graph: &'a Graph, out: W) -> io::Result<Self> {
        let cache = bytemuck::try_zeroed_vec(graph.vertex_count() as usize)
            .map_err(|()| io::ErrorKind::OutOfMemory)?;
        Ok(Self { graph, out, cache, text: Vec::new(), len: 0 })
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
