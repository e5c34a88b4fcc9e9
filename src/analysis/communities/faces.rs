//! Clique percolation without the maximal cliques, which in a dense graph are far too many.
//!
//! A *face* is a clique of q − 1 vertices. Two maximal cliques share q − 1 vertices just if they have a face in common,
//! and the q-cliques inside one lead from any of its faces to any other. So joining the faces of each q-clique gives
//! the same communities.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::forest::Forest;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::graph::{Peeled, for_each_shared};
use crate::memory::Buffer;
use crate::search::Sets;

/// A tree in which each clique is a child of that without its last vertex. Its last level is the faces.
pub struct Faces {
    peeled: Peeled,
    levels: Buffer<Level>,
}

struct Level {
    /// The last vertex of each clique. Those of one parent are together, and ascend.
    lasts: Buffer<u32>,
    /// Where each parent's children start, and then their number.
    starts: Buffer<u32>,
}

impl Level {
    fn children(&self, parent: usize) -> Range<usize> {
        self.starts[parent] as usize..self.starts[parent + 1] as usize
    }

    fn parents(&self) -> Range<usize> {
        0..self.starts.len() - 1
    }
}

impl Faces {
    /// Unless the tree would have more than `most` cliques.
    pub fn new(peeled: Peeled, size: usize, most: usize, control: &Control) -> Result<Option<Self>> {
        let (memory, mut pace, mut room) = (&control.memory, control.pace(), most.min(u32::MAX as usize / 2));
        let (lasts, starts) =
            (memory.collect(peeled.vertices())?, memory.copy(&[0, peeled.vertices().len() as u32])?);
        let mut faces = Self { peeled, levels: memory.collect([Level { lasts, starts }])? };
        while faces.levels.len() < size {
            let (level, mut next) =
                (faces.last(), Level { lasts: memory.empty(), starts: memory.copy(&[0])? });
            for siblings in level.parents().map(|parent| level.children(parent)) {
                for clique in siblings.clone() {
                    faces.extensions(clique..siblings.end, &mut next.lasts, &mut pace)?;
                    next.starts.push(next.lasts.len() as u32)?;
                    if next.starts.len() + next.lasts.len() > room {
                        return Ok(None);
                    }
                }
            }
            room -= next.lasts.len();
            faces.levels.push(next)?;
        }
        Ok(Some(faces))
    }

    fn last(&self) -> &Level {
        self.levels.last().expect("there is one for the vertices")
    }

    /// Appends the later vertices that extend a clique of the last level, which is given with its later siblings.
    fn extensions(&self, cliques: Range<usize>, found: &mut Buffer<u32>, pace: &mut Pace) -> Result<()> {
        let (&last, rest) = self.last().lasts[cliques].split_first().expect("it has the clique");
        let (later, mut len) = (self.peeled.later(last), found.len());
        found.resize(len + rest.len().min(later.len()), 0)?;
        for_each_shared(rest, later, pace, |place| (found[len], len) = (later[place], len + 1))?;
        found.truncate(len);
        Ok(())
    }

    /// The vertices of a face's parent.
    fn spell(&self, mut parent: usize, vertices: &mut [u32]) {
        for (vertex, level) in vertices.iter_mut().zip(&*self.levels).rev() {
            *vertex = level.lasts[parent];
            parent = level.starts.partition_point(|&start| start as usize <= parent) - 1;
        }
    }

    /// The faces that are children of a clique.
    fn under(&self, vertices: impl Iterator<Item = u32>) -> Range<usize> {
        self.last().children(vertices.zip(&*self.levels).fold(0, |parent, (vertex, level)| {
            let siblings = level.children(parent);
            siblings.start + level.lasts[siblings].partition_point(|&last| last < vertex)
        }))
    }

    /// Each is ascending.
    pub fn communities(&self, control: &Control) -> Result<Sets> {
        let (memory, faces, mut pace) = (&control.memory, self.last(), control.pace());
        let (forest, is_used) = self.join(control)?;
        let (mut members, mut vertices) = (memory.empty(), memory.zeroed::<u32>(self.levels.len())?);
        // One more than the community that each vertex was last seen in.
        let mut seen = memory.zeroed::<u32>(self.peeled.vertices().end as usize)?;
        for parent in faces.parents() {
            self.spell(parent, &mut vertices[1..]);
            for face in faces.children(parent) {
                let community = forest.root(face as u32);
                vertices[0] = faces.lasts[face];
                for &vertex in vertices.iter().filter(|_| is_used[community as usize].load(Relaxed)) {
                    if std::mem::replace(&mut seen[vertex as usize], community + 1) != community + 1 {
                        members.push((community, self.peeled.original(vertex)))?;
                    }
                }
                pace.tick(vertices.len())?;
            }
        }
        control.sort_by(&mut members, &Ord::cmp)?;
        members.dedup();
        let mut communities = Sets::new(memory);
        for community in members.chunk_by(|a, b| a.0 == b.0) {
            communities
                .push(community.iter().map(|&(_, vertex)| vertex))
                .and_then(|_| pace.tick(community.len()))?;
        }
        Ok(communities)
    }

    /// Also marks the first face of each q-clique. A root is the least of its tree, so it is marked unless it is alone.
    fn join(&self, control: &Control) -> Result<(Forest, Buffer<AtomicBool>)> {
        const PIECE: usize = 64;
        let (memory, faces) = (&control.memory, self.last());
        let (forest, is_used) =
            (Forest::new(faces.lasts.len() as u32, memory)?, memory.zeroed::<AtomicBool>(faces.lasts.len())?);
        control.share(64 * faces.lasts.len(), faces.parents().step_by(PIECE), |pieces, mut pace| {
            let (mut vertices, mut extensions) = (memory.zeroed::<u32>(self.levels.len())?, memory.empty());
            for parent in pieces.flat_map(|start| start..faces.parents().end.min(start + PIECE)) {
                let (siblings, last) = (faces.children(parent), vertices.len() - 1);
                self.spell(parent, &mut vertices[..last]);
                for face in siblings.clone() {
                    extensions.clear();
                    self.extensions(face..siblings.end, &mut extensions, &mut pace)?;
                    if extensions.is_empty() {
                        continue;
                    }
                    vertices[last] = faces.lasts[face];
                    is_used[face].store(true, Relaxed);
                    let mut root = forest.root(face as u32);
                    for left_out in &vertices[..] {
                        let mut others =
                            self.under(vertices.iter().copied().filter(|vertex| vertex != left_out));
                        for &extension in extensions.iter() {
                            if faces.lasts[others.start] != extension {
                                others.start +=
                                    faces.lasts[others.clone()].partition_point(|&last| last < extension);
                            }
                            if forest.root(others.start as u32) != root {
                                forest.join(root, others.start as u32);
                                root = forest.root(root);
                            }
                            others.start += 1;
                        }
                        pace.tick(extensions.len())?;
                    }
                }
                pace.tick(0)?;
            }
            Ok(())
        })?;
        Ok((forest, is_used))
    }
}
