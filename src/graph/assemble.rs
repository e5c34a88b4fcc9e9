//! From any list of arcs to a simple, undirected graph, in two sorts.
//!
//! The first brings each arc to its lower end, where it meets its repeats and its reverse. That
//! leaves every edge once. The second brings each edge to its higher end too, and as it is stable, the
//! rows come out ascending. So the graph depends neither on the order of the arcs nor on the threads.

use std::ops::Range;

use parking_lot::Mutex;

use super::buckets::{Buckets, Sorter, take};
use super::names::Labels;
use super::{Adjacency, Dropped, Symmetry, rows};
use crate::control::{Control, Pace};
use crate::error::{Cause, Error, Result};
use crate::memory::Buffer;

/// What to make of the arcs.
#[derive(Clone, Copy)]
pub struct Shape {
    pub vertex_count: u32,
    pub arc_count: usize,
    pub symmetry: Symmetry,
    /// How many of the loops only stand for a vertex, and are not reported.
    pub placeholders: u64,
}

/// The arcs, dealt to their lower ends. The list that they came from is no longer needed.
pub struct Dealt {
    shape: Shape,
    /// A bucket is for 2^shift vertices.
    shift: u32,
    buckets: Buckets,
}

/// Each edge once, at its lower end.
struct Edges {
    /// For each vertex, how many it has.
    counts: Buffer<u32>,
    /// The higher ends, with gaps between the buckets.
    ends: Buffer<u32>,
    /// Where each bucket's are.
    ranges: Buffer<Range<usize>>,
}

/// What the merging of some rows came across.
#[derive(Default)]
struct Findings {
    dropped: Dropped,
    /// The least arc that has no reverse, if that is an error.
    one_way: Option<[u32; 2]>,
}

impl Dealt {
    /// `arcs` is as the entries of [`Buckets::deal`].
    pub fn new<I: Iterator<Item: ExactSizeIterator<Item = [u32; 2]>>>(
        shape: Shape,
        arcs: impl Fn(Range<usize>) -> I + Sync,
        control: &Control,
    ) -> Result<Self> {
        let (vertices, wanted) = (shape.vertex_count.max(1) as usize, (shape.arc_count >> 14).clamp(1, 1024));
        let shift = vertices.div_ceil(wanted).next_power_of_two().ilog2().min(15);
        // Two keys for each vertex: for the arcs that leave it, and for those that come in.
        let entry = |[from, to]: [u32; 2]| (2 * from.min(to) as usize + usize::from(from > to), from.max(to));
        let room = std::iter::repeat_n(0, vertices.div_ceil(1 << shift));
        let buckets = Buckets::deal(
            shape.arc_count,
            |range| arcs(range).map(move |run| run.map(entry)),
            shift + 1,
            room,
            control,
        )?;
        Ok(Self { shape, shift, buckets })
    }

    /// The labels are for a message.
    pub fn assemble(self, labels: &Labels, control: &Control) -> Result<(Adjacency, Dropped)> {
        let (shift, placeholders) = (self.shift, self.shape.placeholders);
        let (edges, Findings { mut dropped, one_way }) = self.merge(control)?;
        dropped.loops -= placeholders;
        one_way.map_or(Ok(()), |arc| Err(lacks_reverse(arc, labels)))?;
        Ok((edges.mirror(shift, control)?, dropped))
    }

    fn merge(mut self, control: &Control) -> Result<(Edges, Findings)> {
        let (Shape { vertex_count, arc_count, symmetry, .. }, memory) = (self.shape, &control.memory);
        let mut counts = memory.zeroed::<u32>(vertex_count as usize)?;
        let mut ranges = memory.collect(self.buckets.iter_mut().map(|bucket| bucket.start..bucket.start))?;
        let firsts = (0..vertex_count).step_by(1 << self.shift);
        let pieces = self
            .buckets
            .iter_mut()
            .zip(firsts.zip(counts.chunks_mut(1 << self.shift)))
            .zip(ranges.iter_mut());
        let all = Mutex::new(Findings::default());
        control.share(arc_count, pieces, |pieces, mut pace| {
            let (mut sorter, mut found) = (Sorter::new(memory), Findings::default());
            for ((bucket, (first, counts)), range) in pieces {
                let (mut lists, mut len) = (sorter.sort(&bucket, 2 * counts.len(), &mut pace)?, 0);
                for (vertex, count) in (first..vertex_count).zip(counts) {
                    let (out, back) = lists.next().zip(lists.next()).expect("each vertex has two keys");
                    let lists =
                        [found.simplify(vertex, out, &mut pace)?, found.simplify(vertex, back, &mut pace)?];
                    let merged =
                        found.merge(vertex, lists, symmetry, &mut bucket.values[len..], &mut pace)?;
                    (*count, len) = (merged as u32, len + merged);
                }
                range.end += len;
            }
            all.lock().add(found);
            Ok(())
        })?;
        Ok((Edges { counts, ends: self.buckets.values, ranges }, all.into_inner()))
    }
}

pub fn lacks_reverse(arc: [u32; 2], labels: &Labels) -> Error {
    let [from, to] = arc.map(|vertex| labels.name(vertex));
    let error = Error::graph(format!(
        "there is an arc from {from} to {to} but none from {to} to {from}; pass the flag \
         KPLEX_EITHER_DIRECTION (Symmetry::Either) to make it an edge, or KPLEX_MUTUAL_ONLY \
         (Symmetry::Mutual) to drop it"
    ));
    let [from, to] = arc.map(|vertex| labels.id(vertex));
    error.because(Cause::OneWayArc { from, to })
}

impl Findings {
    /// Sorts a list, and drops its loops and repeats.
    #[inline]
    fn simplify<'a>(&mut self, vertex: u32, list: &'a mut [u32], pace: &mut Pace) -> Result<&'a [u32]> {
        pace.tick(list.len())?;
        if list.first().is_none_or(|&first| first != vertex && rows::is_ascending(list)) {
            return Ok(list);
        }
        rows::sort(list, pace)?;
        let loops = list.iter().take_while(|&&end| end == vertex).count();
        let (list, mut kept) = (&mut list[loops..], 1);
        if rows::is_ascending(list) {
            kept = list.len();
        }
        let unread = kept..list.len();
        for i in unread {
            let (before, end) = (list[i - 1], list[i]);
            list[kept] = end;
            kept += usize::from(before != end);
            pace.tick(0)?;
        }
        self.dropped.loops += loops as u64;
        self.dropped.repeats += (list.len() - kept) as u64;
        Ok(&list[..kept])
    }

    /// Writes the ends of the vertex's edges, and returns how many they are.
    #[inline]
    fn merge(
        &mut self,
        vertex: u32,
        [out, back]: [&[u32]; 2],
        symmetry: Symmetry,
        merged: &mut [u32],
        pace: &mut Pace,
    ) -> Result<usize> {
        if out.len() == back.len() && out == back {
            merged[..out.len()].copy_from_slice(out);
            return Ok(out.len());
        } else if symmetry == Symmetry::Required {
            let same = out.iter().zip(back).take_while(|(a, b)| a == b).count();
            let [to, from] = [out, back].map(|list| list.get(same).copied().unwrap_or(u32::MAX));
            let one_way = Some(if to < from { [vertex, to] } else { [from, vertex] });
            self.add(Self { one_way, ..Self::default() });
            return Ok(0);
        }
        let (mut i, mut j, mut len, keeps_one_way) = (0, 0, 0, symmetry == Symmetry::Either);
        while i < out.len() && j < back.len() {
            let (a, b) = (out[i], back[j]);
            merged[len] = a.min(b);
            len += usize::from(keeps_one_way | (a == b));
            (i, j) = (i + usize::from(a <= b), j + usize::from(b <= a));
        }
        pace.tick(i + j)?;
        let mutual = if keeps_one_way { i + j - len } else { len };
        self.dropped.one_way += (out.len() + back.len() - 2 * mutual) as u64;
        let rest = if i < out.len() { &out[i..] } else { &back[j..] };
        if keeps_one_way {
            merged[len..][..rest.len()].copy_from_slice(rest);
            len += rest.len();
        }
        Ok(len)
    }

    fn add(&mut self, Self { dropped, one_way }: Self) {
        self.dropped.loops += dropped.loops;
        self.dropped.repeats += dropped.repeats;
        self.dropped.one_way += dropped.one_way;
        self.one_way = self.one_way.into_iter().chain(one_way).min();
    }
}

impl Edges {
    /// The higher ends of each vertex of a bucket.
    fn rows(&self, bucket: usize, shift: u32) -> impl Iterator<Item = &[u32]> {
        let mut ends = &self.ends[self.ranges[bucket].clone()];
        let counts = self.counts[bucket << shift..].iter().take(1 << shift);
        counts.map(move |&count| ends.split_off(..count as usize).expect("they were counted"))
    }

    fn mirror(self, shift: u32, control: &Control) -> Result<Adjacency> {
        let (memory, mut len) = (&control.memory, 0);
        let starts = memory.collect(self.ranges.iter().map(|range| {
            len += range.len();
            len - range.len()
        }))?;
        let entries = |range: Range<usize>| {
            let [first, end] = [range.start, range.end].map(|at| starts.partition_point(|&start| start < at));
            let rows = (first..end).flat_map(|bucket| (bucket << shift..).zip(self.rows(bucket, shift)));
            rows.map(|(low, highs)| highs.iter().map(move |&high| (high as usize, low as u32)))
        };
        let mut buckets = Buckets::deal(len, entries, shift, self.ranges.iter().map(Range::len), control)?;
        let mut offsets = memory.zeroed::<usize>(self.counts.len() + 1)?;
        let pieces = buckets.iter_mut().zip(offsets[1..].chunks_mut(1 << shift)).enumerate();
        control.share(len, pieces, |pieces, mut pace| {
            let mut sorter = Sorter::new(memory);
            for (index, (bucket, offsets)) in pieces {
                let lower = sorter.sort(&bucket, offsets.len(), &mut pace)?;
                let (mut end, mut free) = (bucket.start, bucket.values);
                for ((lower, higher), offset) in lower.zip(self.rows(index, shift)).zip(offsets) {
                    take(&mut free, lower.len()).copy_from_slice(lower);
                    take(&mut free, higher.len()).copy_from_slice(higher);
                    end += lower.len() + higher.len();
                    *offset = end;
                    pace.tick(lower.len() + higher.len())?;
                }
            }
            Ok(())
        })?;
        Ok(Adjacency { offsets: offsets.into_vec(), neighbors: buckets.values.into_vec() })
    }
}
