//! What the input calls each vertex.

use std::fmt;

use super::buckets::take;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// After so many rounds of eight bytes, names that still agree are compared whole.
const SORTING_LEVELS: u32 = 4;

/// What the input called a vertex. It prints as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexName<'a> {
    /// An integer id.
    Id(i64),
    /// Any other name.
    Text(&'a str),
}

impl fmt::Display for VertexName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => id.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The integer that prints as `name`. "007" and "+7" are names of their own, and not 7.
pub fn integer(name: impl AsRef<[u8]>) -> Option<i64> {
    let name = name.as_ref();
    let is_plain = matches!(name, b"0" | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]) && name.len() <= 20;
    is_plain.then(|| str::from_utf8(name).ok()?.parse().ok())?
}

pub enum Labels {
    CountedFrom(i64),
    /// Ascending.
    Ids(Vec<i64>),
    /// Ascending by bytes.
    Names(Names),
}

impl Labels {
    /// The bytes that they hold, with ids as an array.
    pub fn memory(&self, count: u32) -> u64 {
        8 * u64::from(count) + if let Self::Names(names) = self { names.text.len() as u64 } else { 0 }
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        match self {
            Self::CountedFrom(first) => integer(name)?.checked_sub(*first)?.try_into().ok(),
            Self::Ids(ids) => ids.binary_search(&integer(name)?).ok().map(|vertex| vertex as u32),
            Self::Names(names) => names.find(name),
        }
    }

    #[inline]
    pub fn name(&self, vertex: u32) -> VertexName<'_> {
        match self {
            Self::CountedFrom(first) => VertexName::Id(first + i64::from(vertex)),
            Self::Ids(ids) => VertexName::Id(ids[vertex as usize]),
            Self::Names(names) => VertexName::Text(names.get(vertex)),
        }
    }

    /// A vertex that is named by text has its own number as its id.
    pub fn id(&self, vertex: u32) -> i64 {
        match self.name(vertex) {
            VertexName::Id(id) => id,
            VertexName::Text(_) => vertex.into(),
        }
    }
}

/// Strings stored end to end.
pub struct Names {
    pub text: Buffer<u8>,
    pub ends: Buffer<usize>,
}

impl Names {
    pub(super) fn new(memory: &Budget) -> Self {
        Self { text: memory.empty(), ends: memory.empty() }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.ends.reserve(1)?;
        self.text.extend_from_slice(name.as_ref())?;
        self.ends.push(self.text.len())
    }

    #[inline]
    pub(super) fn bytes(&self, number: u32) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }

    /// The names must be ascending.
    fn find(&self, name: &str) -> Option<u32> {
        let mut range = 0..self.ends.len() as u32;
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match self.bytes(middle).cmp(name.as_bytes()) {
                std::cmp::Ordering::Less => range.start = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => range.end = middle,
            }
        }
        None
    }

    fn get(&self, number: u32) -> &str {
        std::str::from_utf8(self.bytes(number)).expect("a name is a string")
    }

    /// Their numbers, in the order of their bytes. If all are integers, it is the order of those, which it gives too.
    pub(super) fn sort(&self, control: &Control) -> Result<(Buffer<u32>, Option<Buffer<i64>>)> {
        let (numbers, memory) = (0..self.len() as u32, &control.memory);
        let id = |number| Some((ordered(integer(self.bytes(number))?), number));
        let mut entries = memory.collect(numbers.clone().map_while(id))?;
        let are_ids = entries.len() == self.len();
        if are_ids {
            control.sort_by(&mut entries, &Ord::cmp)?;
        } else {
            entries = memory.collect(numbers.map(|number| (0, number)))?;
            self.sort_from(0, SORTING_LEVELS, &mut entries, control)?;
        }
        let ids =
            are_ids.then(|| memory.collect(entries.iter().map(|&(id, _)| unordered(id)))).transpose()?;
        Ok((memory.collect(entries.iter().map(|&(_, number)| number))?, ids))
    }

    /// Sorts names that agree before `depth`. Each entry carries eight bytes of its name, so that few comparisons
    /// have to fetch the text.
    fn sort_from(
        &self,
        depth: usize,
        levels: u32,
        entries: &mut [(u64, u32)],
        control: &Control,
    ) -> Result<()> {
        let (rest, mut pace) = (|number| self.bytes(number).get(depth..).unwrap_or_default(), control.pace());
        if entries.len() < 16 || levels == 0 {
            return pace.sort_by(entries, &|a, b| (self.bytes(a.1), a.1).cmp(&(self.bytes(b.1), b.1)));
        }
        let mut shared = rest(entries[0].1);
        for &(_, number) in entries.iter() {
            shared = &shared[..shared.iter().zip(rest(number)).take_while(|(a, b)| a == b).count()];
            if shared.is_empty() {
                break;
            }
            pace.tick(2)?;
        }
        pace.update(entries, |(_, number)| {
            let next = rest(number)[shared.len()..].iter().take(8).zip((0..8).rev());
            (next.fold(0, |word, (&byte, place)| word | u64::from(byte) << (8 * place)), number)
        })?;
        control.sort_by(entries, &|a, b| a.0.cmp(&b.0))?;
        let mut runs = entries.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 1);
        runs.try_for_each(|run| {
            self.sort_from(depth + shared.len() + 8, levels - 1, run, control).and_then(|()| pace.tick(8))
        })
    }

    /// The names in that order.
    pub(super) fn gather(&self, order: &[u32], control: &Control) -> Result<Self> {
        let (mut text, mut ends) =
            (control.memory.zeroed(self.text.len())?, control.memory.zeroed(order.len())?);
        let mut end = 0;
        control.pace().each_of(order.iter().zip(ends.iter_mut()), |(&number, slot)| {
            end += self.bytes(number).len();
            *slot = end;
        })?;
        let (mut free, mut start) = (&mut text[..], 0);
        let pieces = order.chunks(Pace::STRIDE).zip(ends.chunks(Pace::STRIDE)).map(|(numbers, ends)| {
            let end = ends[ends.len() - 1];
            (numbers, take(&mut free, end - std::mem::replace(&mut start, end)))
        });
        control.share(4 * order.len(), pieces, |pieces, mut pace| {
            for (numbers, mut room) in pieces {
                for name in numbers.iter().map(|&number| self.bytes(number)) {
                    take(&mut room, name.len()).copy_from_slice(name);
                }
                pace.tick(numbers.len())?;
            }
            Ok(())
        })?;
        Ok(Self { text, ends })
    }
}

/// A number that sorts as the id does.
pub(super) fn ordered(id: i64) -> u64 {
    (id ^ i64::MIN).cast_unsigned()
}

pub(super) fn unordered(key: u64) -> i64 {
    key.cast_signed() ^ i64::MIN
}
