//! The root node of a seed for k = 1, where only the seed's own neighbours take part.
//!
//! An earlier neighbour x matters only if it extends a result. If a vertex of the ring is not adjacent
//! to x, but to all of x's neighbours there, it extends whatever x does. Then x is left out, as most
//! are. The matrix that shows this is the one that the kernel needs.

use super::seed::Workspace;
use crate::control::Pace;
use crate::error::Result;
use crate::lanes::{Isa, Ones};
use crate::search::{Problem, Task, bits};

impl Workspace<'_> {
    /// Finds the excluded vertices of a task that has its seed and its ring. Returns false if one of
    /// them extends everything.
    #[inline(always)]
    pub(super) fn exclude_from_cliques(
        &mut self,
        isa: impl Isa,
        problem: &Problem,
        task: &mut Task,
        pace: &mut Pace,
    ) -> Result<bool> {
        let Self { matrix, scratch, overlap, sets, .. } = self;
        let (peeled, seed, vertices) = (&problem.peeled, task.members[0], &mut overlap.found);
        vertices.clear();
        vertices.extend(task.vertices())?;
        let (len, words, least) = (vertices.len(), vertices.len().div_ceil(64), problem.min_size());
        let slots = &mut scratch[..];
        (0..).zip(vertices.iter()).for_each(|(slot, &vertex)| slots[vertex as usize] = slot);
        sets.clear();
        // A failure ends the whole search, so the slots need no cleaning then.
        let is_dominated = isa.enter(
            #[inline(always)]
            || -> Result<bool> {
                for &earlier in peeled.earlier(seed).iter().rev() {
                    let (start, later) = (sets.len(), peeled.later(earlier));
                    sets.resize(start + words, 0)?;
                    // Any other vertex has the seed's slot.
                    let after_seed = later.iter().rev().take_while(|&&vertex| vertex > seed);
                    let (neighbors, slots) =
                        (&mut sets[start..], after_seed.map(|&vertex| slots[vertex as usize]));
                    if words == 1 {
                        neighbors[0] = slots.fold(1, |set, slot| set | 1 << (slot % 64));
                    } else {
                        slots.chain([0]).for_each(|slot| bits::insert(neighbors, slot as usize));
                    }
                    match bits::count(neighbors) {
                        count if count == len => return Ok(true),
                        count if count < least.max(2) => sets.truncate(start),
                        _ => task.excluded.push(earlier)?,
                    }
                    pace.tick(later.len())?;
                }
                Ok(false)
            },
        )?;
        vertices.iter().for_each(|&vertex| slots[vertex as usize] = 0);
        if is_dominated || task.excluded.is_empty() {
            return Ok(!is_dominated);
        }
        matrix.induce(isa, peeled, vertices, len, scratch, pace)?;
        let mut kept = 0;
        for i in 0..task.excluded.len() {
            let neighbors = &sets[i * words..][..words];
            let has_substitute = (0..words).any(|word| {
                let mut others = bits::below(len, word) & !neighbors[word];
                for (j, &neighbors) in neighbors.iter().enumerate() {
                    Ones(neighbors).for_each(|bit| others &= !matrix.row(64 * j + bit)[word]);
                }
                others != 0
            });
            pace.tick(len * words / 4)?;
            sets.copy_within(i * words..(i + 1) * words, kept * words);
            task.excluded[kept] = task.excluded[i];
            kept += usize::from(!has_substitute);
        }
        task.excluded.truncate(kept);
        matrix.append(&task.excluded, &sets[..kept * words]).map(|()| true)
    }
}
