//! Where every reader puts what it finds, and counts what it leaves out.

use std::ops::{Deref, DerefMut};

use encoding_rs::Encoding;

use super::labels::Labels;
use super::lines::{Line, error_at, is_missing_mark, shown};
use super::relations::Relations;
use super::{LoadReport, Loaded, Missing, Reader};
use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::graph::{Collector, Key, Kind};
use crate::memory::{Budget, Buffer};

/// A header costs nothing to write, so it may declare only this many vertices beyond those that the
/// file's ties could account for.
const MAX_UNTIED: u64 = 10_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum End<'a> {
    Number(u64),
    Name(&'a [u8]),
}

#[derive(Clone, Copy)]
pub struct Tie<'a> {
    pub ends: [End<'a>; 2],
    pub weight: Option<f64>,
    pub is_directed: bool,
}

impl<'a> Tie<'a> {
    pub fn named(ends: [&'a [u8]; 2], weight: Option<f64>, is_directed: bool) -> Self {
        Self { ends: ends.map(End::Name), weight, is_directed }
    }

    pub fn between(from: u64, to: u64, weight: Option<f64>, is_directed: bool) -> Self {
        Self { ends: [End::Number(from), End::Number(to)], weight, is_directed }
    }
}

/// All that has been read so far.
pub struct Gathered {
    pub report: LoadReport,
    pub relations: Relations,
    pub collector: Collector,
    /// For each mode.
    labels: [Option<Labels>; 2],
    /// What the text was decoded from, if not UTF-8.
    encoding: Option<&'static Encoding>,
    /// What was left out, how often, and on which line first.
    tallies: Vec<(&'static str, u64, u64)>,
    /// The vertices 1 to n that a header declares, and its line.
    pub declared: (u64, u64),
    /// Where vertices must be defined: for each, the line that first mentions it, or 0 once it is.
    undefined: Option<Buffer<u64>>,
    pub has_directed: bool,
}

pub struct Ties<'a> {
    pub options: &'a Reader,
    pub gathered: &'a mut Gathered,
    pub pace: Pace<'a>,
}

impl Deref for Ties<'_> {
    type Target = Gathered;

    fn deref(&self) -> &Gathered {
        self.gathered
    }
}

impl DerefMut for Ties<'_> {
    fn deref_mut(&mut self) -> &mut Gathered {
        self.gathered
    }
}

impl Gathered {
    pub fn new(options: &Reader, memory: &Budget) -> Self {
        Self {
            report: LoadReport { mutual: options.making.is_mutual(), ..LoadReport::default() },
            relations: Relations::new(options.relation.clone()),
            collector: Collector::new(options.making, memory),
            labels: [None, None],
            encoding: None,
            tallies: vec![],
            declared: (0, 0),
            undefined: None,
            has_directed: false,
        }
    }

    pub fn decoded_from(&mut self, encoding: &'static Encoding) {
        self.report.note(format!("decoded from {}; `encoding` chooses another", encoding.name()));
        self.encoding = Some(encoding);
    }

    /// Counts, for the report, a line or a part of one that gives no tie.
    pub fn skip(&mut self, what: &'static str, line: u64) {
        match self.tallies.iter_mut().find(|tally| tally.0 == what) {
            Some((_, count, _)) => *count += 1,
            None => self.tallies.push((what, 1, line)),
        }
    }

    /// Counts ties that were given straight to the collector.
    pub fn count_directed(&mut self, ties: usize) {
        self.report.ties += ties as u64;
        self.has_directed |= ties > 0;
    }

    pub fn finish(mut self, options: &Reader, control: &Control) -> Result<Loaded> {
        Ties { options, gathered: &mut self, pace: control.pace() }.complete()?;
        let Self { mut report, collector, tallies, has_directed, .. } = self;
        for (what, count, line) in tallies {
            report.note(format!("{what}: {count}, from line {line}"));
        }
        let graph = collector.finish(control)?;
        graph.notes().iter().for_each(|note| report.note(note));
        let dropped = graph.dropped();
        report.too_light = options.making.min_weight.map_or(0, |_| dropped.too_light);
        (report.vertices, report.edges) = (graph.vertex_count().into(), graph.edge_count());
        (report.loops, report.one_way) = (dropped.loops, dropped.one_way);
        report.repeats =
            if has_directed || options.making.two_mode { dropped.repeats } else { dropped.repeats / 2 };
        Ok(Loaded { graph, report })
    }
}

impl<'a> Ties<'a> {
    /// Whether the end of a tie is empty, or a mark for a missing value. That tie is then counted as dropped.
    pub fn is_missing(&mut self, line: Line, end: &[u8]) -> Result<bool> {
        match self.options.missing {
            _ if end.is_empty() => {}
            _ if !is_missing_mark(end) => return Ok(false),
            Some(Missing::Name) => return Ok(false),
            Some(Missing::Drop) => {}
            None => {
                let advice =
                    "pass `missing=drop` to leave such ties out, or `missing=name` if it is a vertex";
                return Err(line.error(format_args!("{} may be a missing value; {advice}", shown(end))));
            }
        }
        self.skip("missing ends dropped, with their ties", line.number);
        Ok(true)
    }

    pub fn memory(&self) -> &'a Budget {
        &self.pace.control.memory
    }

    /// Says that the vertices are 1 to the number in `word`, and returns that.
    pub fn declare(&mut self, line: Line, word: Option<&[u8]>) -> Result<u64> {
        let vertices = line.count("the number of vertices", word)?;
        if vertices > u32::MAX.into() {
            return Err(
                line.error(format_args!("declares {vertices} vertices, but the limit is {}", u32::MAX))
            );
        }
        self.declared = (vertices, line.number);
        Ok(vertices)
    }

    #[inline]
    fn key<'k>(&self, end: End<'k>, side: usize) -> Key<'k> {
        match end {
            End::Number(number) => Key::unsigned(number),
            End::Name(name) if self.collector.kind(side) == Kind::Name => Key::Name(name),
            End::Name(name) => Key::parse(name),
        }
    }

    /// A tie without a weight weighs 1.
    pub fn add(&mut self, Tie { ends: [from, to], weight, is_directed }: Tie) -> Result<()> {
        let (ends, control) = ([self.key(from, 0), self.key(to, 1)], self.pace.control);
        let weight = weight.filter(|_| !self.options.ignores_weights());
        self.report.ties += 1;
        self.has_directed |= is_directed;
        self.collector.add(ends, weight, control)?;
        if !is_directed && from != to && !self.options.making.two_mode {
            self.collector.add_mirror(ends, weight, control)?;
        }
        self.pace.tick(8)
    }

    pub fn add_vertex(&mut self, vertex: End) -> Result<()> {
        let (key, control) = (self.key(vertex, 0), self.pace.control);
        self.collector.add_vertex(key, control).and_then(|()| self.pace.tick(4))
    }

    fn number(&mut self, end: End, mode: usize) -> Result<u32> {
        let (key, control) = (self.key(end, mode), self.pace.control);
        self.collector.number_of(key, mode, control)
    }

    /// Gives a vertex the name that results will use, unless that is empty.
    pub fn label(&mut self, vertex: End, label: &[u8]) -> Result<()> {
        self.label_in(0, vertex, label)
    }

    /// The same in the first mode or the second.
    pub fn label_in(&mut self, mode: usize, end: End, label: &[u8]) -> Result<()> {
        let (id, memory) = (self.number(end, mode)?, self.memory());
        let labels = self.labels[mode].get_or_insert_with(|| Labels::new(memory));
        if label.is_empty() { Ok(()) } else { labels.give(id, label) }
    }

    /// For the formats in which each id must be defined once, before or after it is used.
    pub fn define(&mut self, id: &[u8], label: &[u8], line: u64) -> Result<()> {
        if std::mem::take(self.mention(End::Name(id), line)?) == 0 {
            return Err(error_at(line, format_args!("the node {} is defined twice", shown(id))));
        }
        self.label(End::Name(id), label)
    }

    /// A tie whose ends must be defined.
    pub fn add_between_nodes(&mut self, tie: Tie, line: u64) -> Result<()> {
        tie.ends.iter().try_for_each(|&end| self.mention(end, line).map(drop))?;
        self.add(tie)
    }

    fn mention(&mut self, id: End, line: u64) -> Result<&mut u64> {
        let (vertex, memory) = (self.number(id, 0)? as usize, self.memory());
        let undefined = self.undefined.get_or_insert_with(|| memory.empty());
        undefined.ensure(vertex + 1, line.max(1))?;
        Ok(&mut undefined[vertex])
    }

    /// Checks the vertices, adds those that were only declared, and gives them their labels.
    fn complete(&mut self) -> Result<()> {
        let (control, undefined) = (self.pace.control, self.undefined.take().unwrap_or_default());
        if let Some((vertex, &line)) = (0..).zip(undefined.iter()).find(|(_, line)| **line > 0) {
            let id = shown(self.collector.numbering(0, control)?.table.name(vertex));
            return Err(error_at(
                line,
                format_args!("an edge ends at {id}, but expected a node that the file defines"),
            ));
        }
        let ((declared, line), ties) = (self.declared, self.report.ties);
        if declared > MAX_UNTIED + 2 * ties {
            return Err(error_at(
                line,
                format_args!(
                    "declares {declared} vertices for {ties} ties; the limit is {MAX_UNTIED} and two for each tie"
                ),
            ));
        }
        (1..=declared).try_for_each(|vertex| self.add_vertex(End::Number(vertex)))?;
        let Gathered { collector, labels, report, encoding, .. } = &mut *self.gathered;
        for (mode, labels) in labels.iter_mut().enumerate() {
            let names = &mut collector.numbering(mode, control)?.table;
            if let Some(renamed @ 1..) =
                labels.take().map(|labels| labels.apply(names, control)).transpose()?
            {
                report.note(format!("{renamed} vertices share a label, and have their ids added to it"));
            }
            // Names that differ only in what could not be decoded have become one.
            let is_spoilt = |name: &&[u8]| memchr::memmem::find(name, "\u{fffd}".as_bytes()).is_some();
            if let Some(encoding) = encoding
                && let Some(name) = (0..names.len() as u32).map(|number| names.name(number)).find(is_spoilt)
            {
                let (name, encoding) = (shown(name), encoding.name());
                return Err(Error::graph(format!(
                    "the name {name} is not in {encoding}; `encoding` chooses another"
                )));
            }
        }
        Ok(())
    }
}
