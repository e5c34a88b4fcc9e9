//! From the keys of an input to vertices, which are numbered in the order of their keys.

use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::arcs::Arcs;
use super::name_table::NameTable;
use super::names::{Labels, Names, integer, ordered, unordered};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::lanes::Ones;
use crate::memory::{Budget, Buffer};

/// One end of a tie.
#[derive(Clone, Copy)]
pub enum Key<'a> {
    Id(i64),
    /// It is too large for an id.
    Huge(u64),
    Uuid([u8; 16]),
    Name(&'a [u8]),
}

/// The narrowest form that suits all of some keys. Any key is the same vertex as its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Ids of 32 bits, the usual kind, are stored as they are and never hashed.
    Small,
    Natural,
    Signed,
    Unsigned,
    Uuid,
    Name,
}

impl Kind {
    #[inline]
    pub fn join(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (narrow, wide) if narrow == wide || (narrow <= Self::Natural && wide != Self::Uuid) => wide,
            _ => Self::Name,
        }
    }
}

impl<'a> Key<'a> {
    /// Integers are kept as such, which is faster and smaller.
    #[inline]
    pub fn parse(text: &'a [u8]) -> Self {
        let huge = || str::from_utf8(text).ok().filter(|_| matches!(text, [b'1'..=b'9', ..]))?.parse().ok();
        integer(text).map(Self::Id).or_else(|| huge().map(Self::Huge)).unwrap_or(Self::Name(text))
    }

    pub fn unsigned(number: u64) -> Self {
        number.try_into().map_or(Self::Huge(number), Self::Id)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self {
            Self::Id(..0) => Kind::Signed,
            Self::Id(0..=0xFFFF_FFFF) => Kind::Small,
            Self::Id(_) => Kind::Natural,
            Self::Huge(_) => Kind::Unsigned,
            Self::Uuid(_) => Kind::Uuid,
            Self::Name(_) => Kind::Name,
        }
    }

    /// Its bytes among keys of that kind. A UUID's text is in lower case, with hyphens.
    #[inline]
    pub fn encode<'b>(self, kind: Kind, room: &'b mut [u8; 36]) -> &'b [u8]
    where
        'a: 'b,
    {
        let mut free = &mut room[..];
        _ = match (self, kind) {
            (Self::Name(name), _) => return name,
            (Self::Id(id), Kind::Name) => free.write(itoa::Buffer::new().format(id).as_bytes()),
            (Self::Huge(id), Kind::Name) => free.write(itoa::Buffer::new().format(id).as_bytes()),
            (Self::Uuid(uuid), Kind::Name) => free.write(&spell(u128::from_be_bytes(uuid))),
            (Self::Id(id), _) => free.write(&id.to_ne_bytes()),
            (Self::Huge(id), _) => free.write(&id.to_ne_bytes()),
            (Self::Uuid(uuid), _) => free.write(&uuid),
        };
        let len = 36 - free.len();
        &room[..len]
    }

    pub fn shown(self) -> String {
        String::from_utf8_lossy(self.encode(Kind::Name, &mut [0; 36])).into_owned()
    }

    fn decode(bytes: &'a [u8], kind: Kind) -> Self {
        match (kind, bytes.try_into(), bytes.try_into()) {
            (Kind::Natural | Kind::Signed, Ok(word), _) => Self::Id(i64::from_ne_bytes(word)),
            (Kind::Unsigned, Ok(word), _) => Self::unsigned(u64::from_ne_bytes(word)),
            (Kind::Uuid, _, Ok(uuid)) => Self::Uuid(uuid),
            _ => Self::Name(bytes),
        }
    }
}

fn spell(mut uuid: u128) -> [u8; 36] {
    std::array::from_fn(|place| {
        if matches!(place, 8 | 13 | 18 | 23) {
            return b'-';
        }
        uuid = uuid.rotate_left(4);
        b"0123456789abcdef"[uuid as usize % 16]
    })
}

/// The distinct keys of one mode. They are all stored as one kind, and none if that is `Small`.
pub struct Numbering {
    pub kind: Kind,
    pub table: NameTable,
}

/// The vertices, and for each number in the table its vertex.
pub struct Ranked {
    pub labels: Labels,
    pub ranks: Buffer<u32>,
}

impl Numbering {
    pub fn new(kind: Kind, memory: &Budget) -> Self {
        Self { kind, table: NameTable::new(memory) }
    }

    pub fn key(&self, number: u32) -> Key<'_> {
        if self.kind == Kind::Small {
            Key::Id(number.into())
        } else {
            Key::decode(self.table.name(number), self.kind)
        }
    }

    /// Moves on to a wider kind. Small ids in `arcs` get numbers, and any other key keeps its own.
    pub fn widen(&mut self, kind: Kind, arcs: &mut Arcs, control: &Control) -> Result<()> {
        let (mut pace, room) = (control.pace(), &mut [0; 36]);
        if self.kind == Kind::Small {
            for end in arcs.pieces().flatten() {
                *end = self.table.intern(Key::Id((*end).into()).encode(kind, room))?;
                pace.tick(4)?;
            }
        } else if kind == Kind::Name {
            let mut names = NameTable::new(&control.memory);
            for number in 0..self.table.len() as u32 {
                names.intern(self.key(number).encode(kind, room)).and_then(|_| pace.tick(8))?;
            }
            self.table = names;
        }
        self.kind = kind;
        Ok(())
    }

    /// The keys are not small.
    pub fn rank(self, control: &Control) -> Result<Ranked> {
        let (kind, mut names, memory) = (self.kind, self.table.into_names(), &control.memory);
        let (order, labels) = if matches!(kind, Kind::Natural | Kind::Signed) {
            let ids = names.text.as_chunks().0.iter().map(|&word| ordered(i64::from_ne_bytes(word)));
            let mut sorted = memory.collect(ids.zip(0..u32::MAX))?;
            drop(names);
            control.sort_by(&mut sorted, &|a, b| a.0.cmp(&b.0))?;
            let ids = memory.collect(sorted.iter().map(|&(id, _)| unordered(id)))?;
            (memory.collect(sorted.iter().map(|&(_, number)| number))?, Labels::Ids(ids.into_vec()))
        } else {
            if kind == Kind::Name {
                require_text(&names)?;
            } else {
                let (mut spelt, mut pace) = (Names::new(memory), control.pace());
                for key in (0..names.len() as u32).map(|number| Key::decode(names.bytes(number), kind)) {
                    spelt.push(key.encode(Kind::Name, &mut [0; 36])).and_then(|()| pace.tick(4))?;
                }
                names = spelt;
            }
            match names.sort(control)? {
                (order, Some(ids)) => (order, Labels::Ids(ids.into_vec())),
                (order, None) => {
                    names.gather(&order, control).map(|sorted| (order, Labels::Names(sorted)))?
                }
            }
        };
        let mut ranks = memory.zeroed::<u32>(order.len())?;
        control.pace().each_of(order.iter().zip(0..u32::MAX), |(&old, new)| ranks[old as usize] = new)?;
        Ok(Ranked { labels, ranks })
    }

    /// Gives the ends of `arcs` their final numbers. Returns how many vertices there are, and their labels.
    pub fn renumber(mut self, arcs: &mut Arcs, control: &Control) -> Result<(u32, Labels)> {
        if self.kind == Kind::Small {
            let largest = AtomicU32::new(0);
            // Their bits together are less than twice the largest, and quicker to find.
            arcs.for_each_piece(control, |ends| {
                _ = largest.fetch_or(ends.iter().fold(0, |all, end| all | end), Relaxed)
            })?;
            let largest = largest.into_inner();
            if largest as usize / 64 <= arcs.len() {
                return rank_by_bitmap(arcs, largest, control);
            }
            self.widen(Kind::Natural, arcs, control)?;
        }
        let Ranked { labels, ranks } = self.rank(control)?;
        arcs.renumber([&ranks; 2], control).map(|()| (ranks.len() as u32, labels))
    }
}

fn require_text(names: &Names) -> Result<()> {
    let is_whole = |text: &str| names.ends.iter().all(|&end| text.is_char_boundary(end));
    if str::from_utf8(&names.text).is_ok_and(is_whole) {
        return Ok(());
    }
    let mut all = (0..names.len() as u32).map(|number| names.bytes(number));
    let name = String::from_utf8_lossy(all.find(|name| str::from_utf8(name).is_err()).unwrap_or_default());
    Err(Error::graph(format!(
        "the name \"{name:.60}\" is not UTF-8; a file may need `encoding=windows-1252`"
    )))
}

fn rank_by_bitmap(arcs: &mut Arcs, largest: u32, control: &Control) -> Result<(u32, Labels)> {
    let (memory, mut pace) = (&control.memory, control.pace());
    let seen = memory.zeroed::<AtomicU32>(largest as usize / 32 + 1)?;
    arcs.for_each_piece(control, |ends| {
        let seen = &seen[..];
        for (word, bit) in ends.iter().map(|&id| (&seen[id as usize / 32], 1 << (id % 32))) {
            if word.load(Relaxed) & bit == 0 {
                word.fetch_or(bit, Relaxed);
            }
        }
    })?;
    // For each word: its bits, and how many ids come before them.
    let (mut words, mut count) = (memory.zeroed::<[u32; 2]>(seen.len())?, 0);
    pace.each_of(words.iter_mut().zip(seen.iter()), |(word, bits)| {
        *word = [bits.load(Relaxed), count as u32];
        count += word[0].count_ones() as usize;
    })?;
    let vertices =
        u32::try_from(count).map_err(|_| Error::graph("the graph has 2^32 vertices, one too many"))?;
    let ids_in =
        |(i, &[bits, _]): (usize, &[u32; 2])| Ones(bits.into()).map(move |bit| (32 * i + bit) as i64);
    let first = words.iter().enumerate().find_map(|word| ids_in(word).next()).unwrap_or(0);
    let last = words.iter().enumerate().rev().find_map(|word| ids_in(word).last()).unwrap_or(-1);
    if last + 1 - first == count as i64 {
        if first > 0 {
            arcs.for_each_piece(control, |ends| ends.iter_mut().for_each(|id| *id -= first as u32))?;
        }
        return Ok((vertices, Labels::CountedFrom(first)));
    }
    let mut ids = memory.zeroed::<i64>(count)?;
    let mut slots = ids.iter_mut();
    pace.each_of(words.iter().enumerate().flat_map(ids_in), |id| {
        *slots.next().expect("they were counted") = id
    })?;
    arcs.for_each_piece(control, |ends| {
        let words = &words[..];
        for id in ends {
            let [bits, before] = words[*id as usize / 32];
            *id = before + (bits & ((1 << (*id % 32)) - 1)).count_ones();
        }
    })?;
    Ok((vertices, Labels::Ids(ids.into_vec())))
}
