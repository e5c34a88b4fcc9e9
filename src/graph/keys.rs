//! What follows from the vertices' names alone, and not from how a host happens to number them: a digest of
//! each, and two orders in which to break ties.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use twox_hash::XxHash3_64;

use super::names::{Names, integer};
use super::{Graph, VertexName};
use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::memory::Budget;

/// What a host gives the vertices back as. Of two columns, the later type holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeyType {
    Integer,
    Real,
    Text,
}

#[derive(Default)]
pub(super) struct Keys {
    /// That of a table's columns, or else what the keys show.
    kind: OnceLock<KeyType>,
    /// The caller's own, which stand in for the graph's names.
    given: Option<Names>,
    digests: OnceLock<Vec<u64>>,
    /// Where each given key comes when they are sorted.
    ranks: OnceLock<Vec<u32>>,
}

impl Keys {
    /// The most bytes that they come to hold.
    pub fn memory(&self, vertices: u64) -> u64 {
        8 * vertices + self.given.as_ref().map_or(0, |given| given.text.len() as u64 + 12 * vertices)
    }
}

impl Graph {
    /// The same graph, for a caller that has numbered the vertices itself, as with CSR arrays. `keys` has its own
    /// name for each vertex, with an integer in decimal. They take the place of the graph's names wherever those
    /// break a tie, so that [`groups`](Self::groups) gives what it would for a file of the same named edges.
    /// Between equal keys, the vertices' numbers decide. The edges are not copied.
    ///
    /// # Errors
    /// If there is not one key for each vertex, or memory runs out.
    pub fn with_keys(&self, keys: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self> {
        Ok(Self { keys: self.given_keys(keys)?, ..self.clone() })
    }

    pub(super) fn given_keys(&self, keys: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Arc<Keys>> {
        let mut given = Names::new(&Budget::default());
        keys.into_iter().try_for_each(|key| given.push(key))?;
        let (len, vertices) = (given.ends.len(), self.vertex_count());
        if len != vertices as usize {
            return Err(Error::argument(format!(
                "there are {len} keys, but the graph has {vertices} vertices"
            )));
        }
        Ok(Arc::new(Keys { given: Some(given), kind: self.keys.kind.clone(), ..Keys::default() }))
    }

    /// It counts only before the type is first asked for.
    pub(crate) fn set_key_type(&self, kind: KeyType) {
        _ = self.keys.kind.set(kind);
    }

    pub(crate) fn key_type(&self) -> KeyType {
        *self.keys.kind.get_or_init(|| {
            let are_ids = match &self.keys.given {
                Some(given) => (0..self.vertex_count()).all(|vertex| integer(given.bytes(vertex)).is_some()),
                None => self.names().is_none(),
            };
            if are_ids { KeyType::Integer } else { KeyType::Text }
        })
    }

    /// The id that is a vertex's key, if that costs no parsing.
    #[cfg(feature = "arrow")]
    pub(crate) fn own_id(&self, vertex: u32) -> Option<i64> {
        if let (None, VertexName::Id(id)) = (&self.keys.given, self.name(vertex)) { Some(id) } else { None }
    }

    /// A number below 2⁶³ that follows from the members' names alone, in any order. Two different sets have the same
    /// one with a chance of 1 in 2⁶³.
    ///
    /// # Errors
    /// If a vertex is out of range, or memory runs out.
    pub fn digest(&self, set: &[u32]) -> Result<u64> {
        set.iter().try_for_each(|&vertex| self.require_vertex(vertex, "the set"))?;
        Ok(self.digester()?(set))
    }

    pub(crate) fn digester(&self) -> Result<impl Fn(&[u32]) -> u64> {
        let digests = self
            .keys
            .digests
            .get()
            .map_or_else(|| self.digests(&Control::default()), |digests| Ok(digests))?;
        Ok(|set: &[u32]| {
            set.iter().fold(0, |sum: u64, &vertex| sum.wrapping_add(digests[vertex as usize])) >> 1
        })
    }

    pub(crate) fn key(&self, vertex: u32) -> Cow<'_, [u8]> {
        match (&self.keys.given, self.name(vertex)) {
            (Some(given), _) => given.bytes(vertex).into(),
            (None, VertexName::Text(name)) => name.as_bytes().into(),
            (None, VertexName::Id(id)) => id.to_string().into_bytes().into(),
        }
    }

    /// XXH3 of each vertex's name. Users keep what is made from these, so the function must never change.
    pub(crate) fn digests(&self, control: &Control) -> Result<&[u64]> {
        if let Some(digests) = self.keys.digests.get() {
            return Ok(digests);
        }
        let mut digests = control.memory.zeroed::<u64>(self.vertex_count() as usize)?;
        let mut pace = control.pace();
        pace.each_of((0..).zip(digests.iter_mut()), |(vertex, digest)| {
            *digest = XxHash3_64::oneshot(&self.key(vertex))
        })?;
        if self.keys.given.is_some() {
            // Vertices that share a key are hashed with the seeds 0, 1 and so on, so that their sets stay apart.
            let mut order = control.memory.collect(0..self.vertex_count())?;
            Precedence::Digests(&digests, self).sort(&mut order, |vertex| vertex, &mut pace)?;
            let mut last = (0, 0);
            pace.each_of(0..order.len(), |i| {
                let (vertex, digest) = (order[i], digests[order[i] as usize]);
                let repeats = i > 0 && last.0 == digest && self.key(order[i - 1]) == self.key(vertex);
                last = (digest, if repeats { last.1 + 1 } else { 0 });
                if repeats {
                    digests[vertex as usize] = XxHash3_64::oneshot_with_seed(last.1, &self.key(vertex));
                }
            })?;
        }
        Ok(self.keys.digests.get_or_init(|| digests.into_vec()))
    }

    /// As a file's names are sorted: by their bytes, or as numbers if all are integers.
    pub(crate) fn sorted_names(&self, control: &Control) -> Result<Precedence<'_>> {
        let Some(given) = &self.keys.given else { return Ok(Precedence::Numbers) };
        if let Some(ranks) = self.keys.ranks.get() {
            return Ok(Precedence::Ranks(ranks));
        }
        let (order, _) = given.sort(control)?;
        let mut ranks = control.memory.zeroed::<u32>(order.len())?;
        control.pace().each_of((0..).zip(order.iter()), |(rank, &vertex)| ranks[vertex as usize] = rank)?;
        Ok(Precedence::Ranks(self.keys.ranks.get_or_init(|| ranks.into_vec())))
    }

    /// By the names' digests. Names that are close in the alphabet, or in time, are often close in the graph, and
    /// in their sorted order one changed choice would change the next, all the way along.
    pub(crate) fn shuffled_names(&self, control: &Control) -> Result<Precedence<'_>> {
        Ok(Precedence::Digests(self.digests(control)?, self))
    }
}

/// An order of the vertices, and so of their sets.
#[derive(Clone, Copy)]
pub enum Precedence<'a> {
    Numbers,
    Ranks(&'a [u32]),
    Digests(&'a [u64], &'a Graph),
}

impl Precedence<'_> {
    /// A vertex with a lower one comes earlier.
    #[inline]
    pub fn place(self, vertex: u32) -> u64 {
        match self {
            Self::Numbers => vertex.into(),
            Self::Ranks(ranks) => ranks[vertex as usize].into(),
            Self::Digests(digests, _) => digests[vertex as usize],
        }
    }

    #[inline]
    pub fn vertices(self, a: u32, b: u32) -> Ordering {
        self.place(a).cmp(&self.place(b)).then_with(|| match self {
            Self::Digests(_, graph) => (graph.key(a), a).cmp(&(graph.key(b), b)),
            _ => Ordering::Equal,
        })
    }

    /// Sorts vertices that `original` turns into the graph's.
    pub fn sort(self, vertices: &mut [u32], original: impl Fn(u32) -> u32, pace: &mut Pace) -> Result<()> {
        let mut placed = pace
            .control
            .memory
            .collect(vertices.iter().map(|&vertex| (self.place(original(vertex)), vertex)))?;
        pace.sort_by(&mut placed, &|a, b| {
            a.0.cmp(&b.0).then_with(|| self.vertices(original(a.1), original(b.1)))
        })?;
        pace.each_of(vertices.iter_mut().zip(placed.iter()), |(vertex, sorted)| *vertex = sorted.1)
    }

    /// The larger first. Of two that are as large, the first has the first vertex that only one of them has. Both
    /// are ascending by number.
    pub fn sets(self, mut a: &[u32], mut b: &[u32]) -> Ordering {
        if a.len() != b.len() || matches!(self, Self::Numbers) {
            return b.len().cmp(&a.len()).then_with(|| a.cmp(b));
        }
        let mut first: Option<(u32, Ordering)> = None;
        while !(a.is_empty() && b.is_empty()) {
            let [in_a, in_b] = [a, b].map(|set| set.first().copied().unwrap_or(u32::MAX));
            let (vertex, owner) = (in_a.min(in_b), in_a.cmp(&in_b));
            if owner.is_ne() && first.is_none_or(|(first, _)| self.vertices(vertex, first).is_lt()) {
                first = Some((vertex, owner));
            }
            (a, b) = (&a[usize::from(owner.is_le())..], &b[usize::from(owner.is_ge())..]);
        }
        first.map_or(Ordering::Equal, |(_, owner)| owner)
    }
}
