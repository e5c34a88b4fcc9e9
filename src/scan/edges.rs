//! A graph's edges, as a database gives them: one row at a time.

use std::ops::Range;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::run::Job;
use crate::{Graph, GraphBuilder};

pub struct Edges {
    pub builder: GraphBuilder,
    rows: u64,
    /// The names of the vertices that a host knows by numbers of its own, as ranges of `text`.
    named: Buffer<(i64, Range<usize>)>,
    text: Buffer<u8>,
}

impl Edges {
    pub fn new(builder: GraphBuilder) -> Self {
        Self { builder, rows: 0, named: Buffer::default(), text: Buffer::default() }
    }

    #[inline]
    pub fn add_names(&mut self, source: &[u8], target: &[u8]) -> Result<()> {
        self.rows += 1;
        let refuse = |fault| Error::argument(format!("row {} of the edges has a key {fault}", self.rows));
        let [source, target] = [source, target].map(|key| match str::from_utf8(key) {
            Ok(key) if key.contains('\0') => Err(refuse("with a NUL character")),
            key => key.map_err(|_| refuse("that is not UTF-8")),
        });
        self.builder.add_named_edges([(source?, target?)])
    }

    pub fn name_vertex(&mut self, id: i64, name: &[u8]) -> Result<()> {
        self.text.extend_from_slice(name)?;
        self.named.push((id, self.text.len() - name.len()..self.text.len()))
    }

    pub fn start_building(self) -> Result<Job<Graph>> {
        let Self { builder, named, text, .. } = self;
        Job::start(builder.control(), move |control| {
            let graph = builder.build_under(control)?;
            if named.is_empty() { Ok(graph) } else { with_names(&graph, named, &text, control) }
        })
    }
}

/// A vertex that has no name goes by its id, and one that has several by its last.
fn with_names(
    graph: &Graph,
    mut named: Buffer<(i64, Range<usize>)>,
    text: &[u8],
    control: &Control,
) -> Result<Graph> {
    control.pace().sort_by(&mut named, &|a, b| (a.0, b.1.end).cmp(&(b.0, a.1.end)))?;
    graph.with_keys(graph.ids()?.iter().map(
        |&id| match named.get(named.partition_point(|name| name.0 < id)) {
            Some((named, name)) if *named == id => std::borrow::Cow::from(&text[name.clone()]),
            _ => id.to_string().into_bytes().into(),
        },
    ))
}
