//! Where every reader puts what it finds. Weights, directions and labels are dealt with here.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::lines::{Line, decode, error_at, is_missing_mark, shown};
use super::relations::Relations;
use super::{LoadReport, Loaded, Missing, Reader};
use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::graph::{IdEdges, NamedEdges, Symmetry, TwoMode, integer};
use crate::memory::{Budget, Buffer};

/// A header costs nothing to write, so it may declare only this many vertices beyond those that the
/// file's ties could account for.
const MAX_UNTIED: u64 = 10_000_000;

#[derive(Clone, Copy)]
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

fn id(end: End) -> Option<i64> {
    match end {
        End::Number(number) => Some(number as i64),
        End::Name(name) => str::from_utf8(name).ok().and_then(integer),
    }
}

/// Integers are kept as such, which is faster and smaller, until the first name that is not one.
enum Store {
    Ids(IdEdges),
    Named(Box<NamedEdges>),
    /// The first end of each tie is of the first mode.
    TwoMode(Box<TwoMode>),
}

/// How often something happened, and on which line first.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    count: u64,
    line: u64,
}

impl Tally {
    pub fn add(&mut self, line: Line) {
        *self = Self { count: self.count + 1, line: if self.count == 0 { line.number } else { self.line } };
    }
}

pub struct Ties<'a> {
    pub options: &'a Reader,
    pub report: LoadReport,
    pub relations: Relations<'a>,
    store: Store,
    /// What the text was decoded from, if not UTF-8.
    encoding: Option<&'static Encoding>,
    pub empty_rows: Tally,
    missing_ends: Tally,
    /// The vertices 1 to n that a header declares, and its line.
    pub declared: (u64, u64),
    /// Where vertices must be defined: for each, the line that first mentions it, or 0 once it is.
    undefined: Option<Buffer<u64>>,
    pub has_directed: bool,
    has_weights: bool,
    pace: Pace<'a>,
}

impl<'a> Ties<'a> {
    pub fn new(options: &'a Reader, control: &'a Control) -> Result<Self> {
        Ok(Self {
            options,
            report: LoadReport { mutual: options.mutual && !options.two_mode, ..LoadReport::default() },
            relations: Relations::new(options.relation.as_deref()),
            store: match options.projection()? {
                Some(projection) => Store::TwoMode(Box::new(TwoMode::new(projection, &control.memory))),
                None => Store::Ids(IdEdges::new(&control.memory)),
            },
            encoding: None,
            empty_rows: Tally::default(),
            missing_ends: Tally::default(),
            declared: (0, 0),
            undefined: None,
            has_directed: false,
            has_weights: false,
            pace: control.pace(),
        })
    }

    pub fn decoded_from(&mut self, encoding: &'static Encoding) {
        self.report.note(format!("decoded from {}", encoding.name()));
        self.encoding = Some(encoding);
    }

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
        self.missing_ends.add(line);
        Ok(true)
    }

    /// The distinct ids so far, in order, if all ends are integers.
    pub fn ids(&mut self) -> Result<Option<Buffer<i64>>> {
        let Store::Ids(edges) = &self.store else { return Ok(None) };
        let mut ids = self.memory().collect(edges.iter().flatten())?;
        self.pace.sort_by(&mut ids, &Ord::cmp)?;
        ids.dedup();
        Ok(Some(ids))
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

    /// A tie without a weight weighs 1.
    pub fn add(&mut self, Tie { ends: [from, to], weight, is_directed }: Tie) -> Result<()> {
        self.report.ties += 1;
        self.has_weights |= weight.is_some();
        self.has_directed |= is_directed;
        if self.options.min_weight.is_some_and(|least| weight.unwrap_or(1.0) < least) {
            self.report.too_light += 1;
            self.add_vertex(from)?;
            return if self.options.two_mode { Ok(()) } else { self.add_vertex(to) };
        } else if self.options.two_mode {
            let (person, event) = (self.text(from)?, self.text(to)?);
            let Store::TwoMode(store) = &mut self.store else { unreachable!("it is made so") };
            return store.add(&person, &event).and_then(|()| self.pace.tick(8));
        }
        let is_loop = self.add_arc(from, to)?;
        if !is_directed && !is_loop {
            self.add_arc(to, from)?;
        }
        Ok(())
    }

    /// The quick way in for a numeric edge list. `read` returns how many directed ties it added.
    pub fn add_numbers(&mut self, read: impl FnOnce(&mut IdEdges, &mut Pace) -> Result<u64>) -> Result<()> {
        if let Store::Ids(edges) = &mut self.store {
            let added = read(edges, &mut self.pace)?;
            self.report.ties += added;
            self.has_directed |= added > 0;
        }
        Ok(())
    }

    pub fn add_vertex(&mut self, vertex: End) -> Result<()> {
        self.pace.tick(4)?;
        match (&mut self.store, id(vertex)) {
            (Store::Ids(edges), Some(id)) => edges.add_vertex(id, &mut self.pace),
            _ => self.intern(vertex).map(drop),
        }
    }

    /// Returns whether it is a loop.
    fn add_arc(&mut self, from: End, to: End) -> Result<bool> {
        self.pace.tick(4)?;
        if let Store::Ids(edges) = &mut self.store
            && let Some((from, to)) = id(from).zip(id(to))
        {
            return edges.add(from, to, &mut self.pace).map(|()| from == to);
        }
        let pair = [self.intern(from)?, self.intern(to)?];
        self.named()?.add(pair).map(|()| pair[0] == pair[1])
    }

    fn text<'t>(&mut self, end: End<'t>) -> Result<Cow<'t, str>> {
        let text = match end {
            End::Number(number) => return Ok(number.to_string().into()),
            End::Name(bytes) => decode(bytes),
        };
        if matches!(text, Cow::Owned(_)) {
            self.report
                .note("names that are not UTF-8 were read as Windows-1252; `encoding` chooses another");
        }
        // Names that differ only in what could not be decoded would become one.
        match self.encoding.filter(|_| text.contains(char::REPLACEMENT_CHARACTER)) {
            Some(encoding) => Err(Error::graph(format!(
                "the name {} is not in {}; `encoding` chooses another",
                shown(text.as_bytes()),
                encoding.name()
            ))),
            None => Ok(text),
        }
    }

    fn intern(&mut self, end: End) -> Result<u32> {
        let name = self.text(end)?;
        self.named()?.intern(&name)
    }

    fn named(&mut self) -> Result<&mut NamedEdges> {
        if let Store::Ids(edges) = &self.store {
            self.store = Store::Named(Box::new(NamedEdges::from_ids(edges, &mut self.pace)?));
        }
        match &mut self.store {
            Store::Named(named) => Ok(named),
            Store::TwoMode(store) => Ok(&mut store.people),
            Store::Ids(_) => unreachable!("replaced above"),
        }
    }

    /// Gives a vertex the name that results will use, unless that is empty.
    pub fn label(&mut self, vertex: End, label: &[u8]) -> Result<()> {
        let (vertex, label) = (self.intern(vertex)?, self.text(End::Name(label))?);
        if label.is_empty() { Ok(()) } else { self.named()?.label(vertex, &label) }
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
        let (vertex, memory) = (self.intern(id)? as usize, self.memory());
        let undefined = self.undefined.get_or_insert_with(|| memory.empty());
        undefined.ensure(vertex + 1, line.max(1))?;
        Ok(&mut undefined[vertex])
    }

    pub fn finish(mut self) -> Result<Loaded> {
        if let Some((vertex, &line)) =
            self.undefined.take().unwrap_or_default().iter().enumerate().find(|(_, line)| **line > 0)
        {
            let id = shown(self.named()?.name(vertex as u32).as_bytes());
            return Err(error_at(
                line,
                format_args!("an edge ends at {id}, but expected a node that the file defines"),
            ));
        }
        if self.options.min_weight.is_some() && !self.has_weights && self.report.ties > 0 {
            return Err(Error::argument(
                "`min_weight` needs weights, and none were found; `weight_column` says where they are",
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

        for (Tally { count, line }, what) in [
            (self.empty_rows, "rows with no ends skipped"),
            (self.missing_ends, "missing ends dropped, with their ties"),
        ] {
            if count > 0 {
                self.report.note(format!("{what}: {count}, from line {line}"));
            }
        }
        self.build()
    }

    fn build(self) -> Result<Loaded> {
        let Self { mut report, store, pace: Pace { control, .. }, .. } = self;
        let symmetry = if report.mutual { Symmetry::Mutual } else { Symmetry::Either };
        let named_graph = |mut edges: NamedEdges, report: &mut LoadReport| {
            if let renamed @ 1.. = edges.apply_labels(control)? {
                report.note(format!("{renamed} vertices share a label, and have their ids added to it"));
            }
            edges.into_graph(symmetry, control)
        };
        let graph = match store {
            Store::Ids(edges) => edges.into_graph(symmetry, control),
            Store::Named(edges) => named_graph(*edges, &mut report),
            Store::TwoMode(store) => {
                let (edges, from) = store.project(control)?;
                report.repeats = from.repeats;
                report.note(format!("tied through {} of the second mode", from.events - from.left_out));
                if from.left_out > 0 {
                    report.note(format!("left out above `max_degree`: {}", from.left_out));
                }
                named_graph(edges, &mut report)
            }
        }?;
        let dropped = graph.dropped();
        (report.vertices, report.edges) = (graph.vertex_count().into(), graph.edge_count());
        (report.loops, report.one_way) = (dropped.loops, dropped.one_way);
        report.repeats += if self.has_directed { dropped.repeats } else { dropped.repeats / 2 };
        Ok(Loaded { graph, report })
    }
}
