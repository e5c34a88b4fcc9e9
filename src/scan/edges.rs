//! A graph's edges, as a database gives them: one row at a time.

use std::ops::Range;

use crate::control::Control;
use crate::error::{Cause, Error, Result};
use crate::graph::Key;
use crate::memory::Buffer;
use crate::run::Job;
use crate::{Graph, GraphBuilder};

pub struct Edges {
    pub builder: GraphBuilder,
    rows: u64,
    /// The source of the edge that is being given, with a name in `name`, and its weight.
    source: Option<Key<'static>>,
    name: Buffer<u8>,
    pub weight: Option<f64>,
    /// The names of the vertices that a host knows by numbers of its own, as ranges of `text`.
    named: Buffer<(i64, Range<usize>)>,
    text: Buffer<u8>,
}

impl Edges {
    pub fn new(builder: GraphBuilder) -> Self {
        let (rows, source, name, weight, named, text) = Default::default();
        Self { builder, rows, source, name, weight, named, text }
    }

    /// The source of an edge, and then its target.
    #[inline]
    pub fn add_end(&mut self, key: Key) -> Result<()> {
        let Some(source) = self.source.take() else {
            self.source = Some(match key {
                Key::Id(id) => Key::Id(id),
                Key::Huge(id) => Key::Huge(id),
                Key::Uuid(uuid) => Key::Uuid(uuid),
                Key::Name(name) => {
                    self.name.clear();
                    self.name.extend_from_slice(name).map(|()| Key::Name(&[]))?
                }
            });
            return Ok(());
        };
        let source = if let Key::Name(_) = source { Key::Name(&self.name) } else { source };
        self.rows += 1;
        self.builder.add_keys([([source, key], self.weight.take())]).map_err(|error| match error.details() {
            Some(Cause::Weight { .. }) => {
                error.reword(|message| format!("row {} of the edges: {message}", self.rows))
            }
            _ => error,
        })
    }

    #[inline]
    pub fn add_name(&mut self, name: &[u8]) -> Result<()> {
        let is_plain = name.iter().fold(true, |all, byte| all & matches!(byte, 1..=127));
        let fault = match is_plain {
            false if name.contains(&0) => "with a NUL character",
            false if str::from_utf8(name).is_err() => "that is not UTF-8",
            _ => return self.add_end(Key::Name(name)),
        };
        Err(Error::argument(format!("row {} of the edges has a key {fault}", self.rows + 1)))
    }

    pub fn name_vertex(&mut self, id: i64, name: &[u8]) -> Result<()> {
        self.text.extend_from_slice(name)?;
        self.named.push((id, self.text.len() - name.len()..self.text.len()))
    }

    pub fn start_building(self) -> Result<Job<Graph>> {
        let Self { builder, named, text, source: None, .. } = self else {
            return Err(Error::argument("the last edge has no target"));
        };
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
