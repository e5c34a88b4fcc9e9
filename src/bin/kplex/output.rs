//! Writing results to standard output, in the file's own names.

use std::io::{self, Write};

use kplex::{Graph, Group, VertexName};

use crate::args::Task;
use crate::failure::Failure;
use crate::records::Records;
use crate::style::{Speller, Style};

pub enum Cell<'a> {
    Number(u64),
    /// From 0 to 1.
    Share(f64),
    Word(&'static str),
    Name(VertexName<'a>),
    /// At the end of a row. Only a spreadsheet gets a field for it.
    Nothing,
}

/// Rows of a few columns.
pub struct RowWriter {
    speller: Speller,
    columns: &'static [&'static str],
    out: Records,
    /// Whether it is standard error that gets the headings.
    owes_headings: bool,
}

impl RowWriter {
    pub fn new(task: &Task, columns: &'static [&'static str]) -> Result<Self, Failure> {
        let speller = Speller::of(task)?;
        let has_headings = speller.style != Style::Json && !task.no_headings;
        let is_first_row = task.headings || speller.style != Style::Plain;
        let owes_headings = has_headings && !is_first_row;
        let mut table = Self { speller, columns, out: Records::new(task), owes_headings };
        if has_headings && is_first_row {
            table.out.line(&table.headings())?;
        }
        Ok(table)
    }

    fn headings(&self) -> String {
        self.columns.join(&self.speller.style.separator().to_string())
    }

    /// Shows a person the headings that the rows lack.
    pub fn heading(&self) {
        if self.owes_headings {
            drop(writeln!(io::stderr(), "{}", self.headings()));
        }
    }

    pub fn row(&mut self, cells: &[Cell]) -> Result<(), Failure> {
        self.append(cells);
        self.end_record()
    }

    pub fn end_record(&mut self) -> Result<(), Failure> {
        self.out.end_record()
    }

    /// A row that is written only together with the others of its record.
    pub fn append(&mut self, cells: &[Cell]) {
        let texts = cells.iter().zip(self.columns).filter_map(|(cell, column)| {
            let text = match *cell {
                Cell::Number(number) => number.to_string(),
                Cell::Share(share) => format!("{share:.6}"),
                Cell::Word(word) => self.speller.name(VertexName::Text(word)),
                Cell::Name(name) => self.speller.name(name),
                Cell::Nothing => matches!(self.speller.style, Style::Sheet(_)).then(String::new)?,
            };
            Some(if self.speller.style == Style::Json { format!("\"{column}\":{text}") } else { text })
        });
        let line = texts.collect::<Vec<_>>().join(&self.speller.style.separator().to_string());
        self.out.append(&if self.speller.style == Style::Json {
            format!("{{{line}}}\n")
        } else {
            line + "\n"
        });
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
    speller: Speller,
    out: Records,
    cache: Vec<Cached>,
}

impl<'a> SetWriter<'a> {
    pub fn new(task: &Task, graph: &'a Graph) -> Result<Self, Failure> {
        let cache = bytemuck::try_zeroed_vec(graph.vertex_count() as usize)
            .map_err(|()| io::Error::from(io::ErrorKind::OutOfMemory))?;
        Ok(Self { graph, speller: Speller::of(task)?, out: Records::new(task), cache })
    }

    /// Writes a group's core, which is not empty, as one line. JSON has its other vertices too, if it
    /// `has_roles`.
    #[inline]
    pub fn write(&mut self, whose: Option<u32>, group: Group, has_roles: bool) -> Result<(), Failure> {
        if self.speller.style != Style::Json {
            self.write_names(whose.as_slice());
            self.write_names(group.core);
            self.out.replace_last(b'\n');
            return self.out.end_record();
        }
        self.out.append(if whose.is_some() { "{\"whose\":" } else { "{" });
        self.write_names(whose.as_slice());
        self.out.append(&format!("\"size\":{}", group.core.len()));
        let sets = [("members", group.core), ("fringe", group.fringe), ("extension", group.extension)];
        for (key, set) in &sets[..if has_roles { 3 } else { 1 }] {
            self.out.append(&format!(",\"{key}\":[{}", if set.is_empty() { "]" } else { "" }));
            self.write_names(set);
            self.out.replace_last(b']');
        }
        self.out.line("}")
    }

    /// Each with the separator after it.
    #[inline]
    fn write_names(&mut self, mut unwritten: &[u32]) {
        while !unwritten.is_empty() {
            unwritten = self.write_cached(unwritten);
            if let Some((&vertex, rest)) = unwritten.split_first() {
                self.write_uncached(vertex);
                unwritten = rest;
            }
        }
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
        let name =
            format!("{}{}", self.speller.name(self.graph.name(vertex)), self.speller.style.separator());
        if name.len() < size_of::<Cached>() {
            let cached = &mut self.cache[vertex as usize];
            cached[..name.len()].copy_from_slice(name.as_bytes());
            cached[15] = name.len() as u8;
        }
        self.out.append(&name);
    }
}
