//! Where every way in puts its ties, and where they become a graph.

use std::ops::Range;
use std::sync::Arc;

use super::arcs::Arcs;
use super::assemble::lacks_reverse;
use super::merge::{MIRROR, Merged, Sorted};
use super::names::{Labels, Names};
use super::numbering::{Key, Kind, Numbering};
use super::weights::Weights;
use super::{Graph, Making, Repeats, Shared, Symmetry, two_mode};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::{Budget, Buffer};

/// So many ties wait to be numbered together, which is several times as fast.
const PENDING: usize = 1 << 15;

pub struct Collector {
    pub making: Making,
    /// The second is of use only for two modes.
    modes: [Numbering; 2],
    arcs: Arcs,
    /// The ends of the latest ties, which are not in `arcs` yet.
    pending: Names,
    /// For the ties up to the last that had one. Any other weighs 1.
    weights: Buffer<f64>,
}

impl Collector {
    pub fn new(making: Making, memory: &Budget) -> Self {
        // An arc of two modes has ends that must not be ranked together.
        let modes = [(); 2]
            .map(|()| Numbering::new(if making.two_mode { Kind::Natural } else { Kind::Small }, memory));
        Self { making, modes, arcs: Arcs::new(memory), pending: Names::new(memory), weights: memory.empty() }
    }

    #[inline]
    fn mode(&self, side: usize) -> usize {
        side & usize::from(self.making.two_mode)
    }

    /// How the keys of the sources, or of the targets, are stored.
    #[inline]
    pub fn kind(&self, side: usize) -> Kind {
        self.modes[self.mode(side)].kind
    }

    /// The distinct keys of a side.
    pub fn numbering(&mut self, side: usize, control: &Control) -> Result<&mut Numbering> {
        self.flush(control).map(|()| &mut self.modes[side & usize::from(self.making.two_mode)])
    }

    /// Makes room for such keys on each side. The ends that have numbers keep them.
    #[inline]
    pub fn admit(&mut self, kinds: [Kind; 2], control: &Control) -> Result<()> {
        if (0..2).all(|side| self.kind(side).join(kinds[side]) == self.kind(side)) {
            return Ok(());
        }
        self.flush(control)?;
        let kinds = if self.making.two_mode { kinds } else { [kinds[0].join(kinds[1]); 2] };
        for (mode, kind) in self.modes.iter_mut().zip(kinds).take(1 + usize::from(self.making.two_mode)) {
            let is_unused = self.arcs.len() == 0 && mode.table.len() == 0;
            let kind =
                if is_unused && kind == Kind::Uuid && mode.kind < kind { kind } else { mode.kind.join(kind) };
            if kind != mode.kind {
                mode.widen(kind, &mut self.arcs, control)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn add(&mut self, ends: [Key; 2], weight: Option<f64>, control: &Control) -> Result<()> {
        self.admit(ends.map(Key::kind), control)?;
        self.weigh(weight.into_iter())?;
        if let ([Key::Id(from), Key::Id(to)], Kind::Small) = (ends, self.kind(0)) {
            return self.arcs.push([from as u32, to as u32]);
        }
        (0..2).try_for_each(|side| self.pending.push(ends[side].encode(self.kind(side), &mut [0; 36])))?;
        if self.pending.len() < 2 * PENDING { Ok(()) } else { self.flush(control) }
    }

    /// Adds the reverse of a tie that has no direction. It still counts as one tie.
    pub fn add_mirror(&mut self, [from, to]: [Key; 2], weight: Option<f64>, control: &Control) -> Result<()> {
        let is_weighed = weight.is_some() || self.making.repeats != Repeats::Max || !self.weights.is_empty();
        let weight =
            if self.making.symmetry == Symmetry::Either { is_weighed.then_some(MIRROR) } else { weight };
        self.add([to, from], weight, control)
    }

    /// Adds a vertex, of the first mode, that need have no edge.
    pub fn add_vertex(&mut self, key: Key, control: &Control) -> Result<()> {
        let kinds = [key.kind(), if self.making.two_mode { self.kind(1) } else { key.kind() }];
        self.admit(kinds, control)?;
        if self.kind(0) == Kind::Small {
            return self.add([key; 2], None, control).map(|()| self.arcs.placeholders += 1);
        }
        let Numbering { kind, table } = &mut self.modes[0];
        table.intern(key.encode(*kind, &mut [0; 36])).map(drop)
    }

    /// The number that a vertex or an item has among the names, in the order in which they are first given.
    pub fn number_of(&mut self, key: Key, side: usize, control: &Control) -> Result<u32> {
        self.admit([0, 1].map(|each| if each == side { Kind::Name } else { self.kind(each) }), control)?;
        self.numbering(side, control)?.table.intern(key.encode(Kind::Name, &mut [0; 36]))
    }

    /// Gives the next ties their weights.
    #[inline]
    pub fn weigh(&mut self, weights: impl ExactSizeIterator<Item = f64>) -> Result<()> {
        if weights.len() > 0 {
            self.weights.ensure(self.arcs.len() + self.pending.len() / 2, 1.0)?;
        }
        self.weights.extend(weights)
    }

    /// Lets `fill` write up to `most` arcs, and say how many it has written. Their ends are small ids, or else the
    /// numbers of the [`numbering`](Self::numbering).
    pub fn add_numbered(
        &mut self,
        most: usize,
        control: &Control,
        fill: impl FnOnce(&mut [[u32; 2]]) -> Result<usize>,
    ) -> Result<()> {
        self.flush(control)?;
        fill(self.arcs.room(most)?).map(|len| self.arcs.commit(len))
    }

    /// Adds so many ties, whose keys are encoded as each side's [`kind`](Self::kind).
    pub fn add_encoded<'k>(
        &mut self,
        count: usize,
        key: &(impl Fn(usize, usize) -> &'k [u8] + Sync),
        control: &Control,
    ) -> Result<()> {
        self.flush(control)?;
        let (room, [first, second]) = (&mut self.arcs.room(count)?[..count], &mut self.modes);
        let sides: Range<usize> = if self.making.two_mode {
            second.table.intern_all(room, 1..2, key, control).map(|()| 0..1)?
        } else {
            0..2
        };
        first.table.intern_all(room, sides, key, control).map(|()| self.arcs.commit(count))
    }

    fn flush(&mut self, control: &Control) -> Result<()> {
        if self.pending.len() == 0 {
            return Ok(());
        }
        let mut pending = std::mem::replace(&mut self.pending, Names::new(&control.memory));
        let key = |row, side| pending.bytes((2 * row + side) as u32);
        self.add_encoded(pending.len() / 2, &key, control)?;
        pending.clear();
        self.pending = pending;
        Ok(())
    }

    /// The ends of all the ties so far, if they are small ids.
    pub fn small_ids(&self) -> Option<impl Iterator<Item = u32>> {
        (self.kind(0) == Kind::Small).then(|| self.arcs.iter().flatten())
    }

    pub fn finish(mut self, control: &Control) -> Result<Graph> {
        self.making.validate()?;
        self.flush(control)?;
        let Self { mut making, modes: [first, second], mut arcs, weights, .. } = self;
        // Unless the rows have weights, only the pairs do.
        if let Some(least) = making
            .min_weight
            .take_if(|_| making.two_mode && weights.is_empty() && making.repeats == Repeats::Max)
        {
            making.min_shared = making.min_shared.max(Some((least.ceil() as u32).max(1)));
        }
        if making.expects_weights() && weights.is_empty() && arcs.len() as u64 > arcs.placeholders {
            let option = if making.min_weight.is_some() {
                "min_weight"
            } else if making.absolute {
                "absolute"
            } else {
                "repeats"
            };
            return Err(Error::argument(format!("`{option}` needs weights, and the ties have none")));
        }
        let is_weighed = !weights.is_empty() || making.adds_up();
        let mut notes = vec![];
        let mut merge = |arcs: Arcs, weights: Buffer<f64>, rows| {
            let ties = arcs.iter().zip(weights.iter().copied().chain(std::iter::repeat(1.0)));
            let (sorted, placeholders) = (Sorted::new(ties, rows, making, control)?, arcs.placeholders);
            drop((arcs, weights));
            let mut merged = sorted.merge(control)?;
            merged.dropped.loops -= placeholders;
            if let (None, dropped @ 1..) = (making.min_weight, merged.dropped.too_light) {
                let advice = "`min_weight` or `absolute=true` can keep them";
                notes.push(format!("ties that weigh 0 or less dropped: {dropped}; {advice}"));
            }
            Ok::<_, Error>(merged)
        };
        if making.two_mode {
            let (people, items) = (first.rank(control)?, second.rank(control)?);
            arcs.renumber([&people.ranks, &items.ranks], control)?;
            let counts = [people.ranks.len() as u32, items.ranks.len() as u32];
            let mut rows = merge(arcs, weights, counts[0])?;
            notes.extend(rows.range.filter(|_| is_weighed).and_then(|range| spread("rows", range)));
            let rows_kept = std::mem::replace(&mut rows.pairs, Arcs::new(&control.memory));
            let projected = two_mode::project(rows_kept, counts, items.labels, &making, control)?;
            let shared = projected.weights.iter().map(|&shared| [shared; 2]);
            let range = shared.reduce(|[least, most], [shared, _]| [least.min(shared), most.max(shared)]);
            notes.extend(projected.notes);
            let too_few = making.min_shared.unwrap_or(0).saturating_sub(1);
            let floor = if too_few > 0 { too_few.into() } else { f64::NEG_INFINITY };
            let edges = Merged { pairs: projected.pairs, weights: projected.weights, range, floor, ..rows };
            return weighted(edges, counts[0], people.labels, Some(projected.items), notes, control);
        }
        let (count, labels) = first.renumber(&mut arcs, control)?;
        if is_weighed {
            return weighted(merge(arcs, weights, count)?, count, labels, None, notes, control);
        }
        let (adjacency, dropped) = arcs.assemble(count, making.symmetry, &labels, control)?;
        Ok(Graph::new(Shared::new(adjacency, dropped, labels.into())))
    }
}

pub(super) fn weighted(
    Merged { pairs, weights, dropped, one_way, floor, range }: Merged,
    vertex_count: u32,
    labels: Labels,
    items: Option<two_mode::Items>,
    mut notes: Vec<String>,
    control: &Control,
) -> Result<Graph> {
    one_way.map_or(Ok(()), |arc| Err(lacks_reverse(arc, &labels)))?;
    let (adjacency, _) = pairs.assemble(vertex_count, Symmetry::Either, &labels, control)?;
    let bare = Shared::new(adjacency, dropped, labels.into());
    notes.extend(range.and_then(|range| spread("pairs", range)));
    Ok(Graph::new(Shared {
        weights: Some(Weights::new(weights, floor)),
        items: items.map(Arc::new),
        notes,
        ..bare
    }))
}

fn spread(what: &str, range: [f64; 2]) -> Option<String> {
    let [least, most] = range.map(|weight| format!("{weight:?}").trim_end_matches(".0").to_owned());
    (range != [1.0; 2]).then(|| format!("the {what} weigh from {least} to {most}"))
}
