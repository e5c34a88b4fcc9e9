//! A bit matrix of any size that says which of a list of vertices are strangers.

use super::bits::below;
use crate::control::Pace;
use crate::error::Result;
use crate::graph::Peeled;
use crate::lanes::{Isa, Lanes, Ones};
use crate::memory::{Budget, Buffer};

/// A word for each vertex of the peeled graph. Whoever uses it leaves it all zero.
pub type Scratch = Buffer<u32>;

/// Every vertex has a row, and the first few also have columns. Excluded vertices need none,
/// because it never matters whether two of them are adjacent.
pub struct BitMatrix {
    /// Padded with empty rows to a multiple of 64.
    words: Buffer<u64>,
    stride: usize,
    /// A byte for each vertex, after a block that takes the writes for all other vertices.
    marks: Buffer<Lanes>,
    /// The full rows of 64 vertices, by 64 × 64 tiles.
    stripe: Buffer<[u64; 64]>,
    /// The vertices that it was induced on, if it is square and has not been changed since.
    vertices: Buffer<u32>,
}

impl BitMatrix {
    pub fn new(memory: &Budget) -> Self {
        Self {
            words: memory.empty(),
            stride: 0,
            marks: memory.empty(),
            stripe: memory.empty(),
            vertices: memory.empty(),
        }
    }

    /// The number of words in a row.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn row(&self, vertex: usize) -> &[u64] {
        &self.words[vertex * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, vertex: usize) -> &mut [u64] {
        self.vertices.clear();
        &mut self.words[vertex * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn reset(&mut self, rows: usize, columns: usize, pace: &mut Pace) -> Result<()> {
        self.stride = columns.div_ceil(64);
        let len = rows.next_multiple_of(64).saturating_mul(self.stride);
        self.vertices.clear();
        self.words.clear();
        self.words.reserve(len)?;
        while self.words.len() < len {
            let more = (len - self.words.len()).min(8 * Pace::STRIDE);
            self.words.resize(self.words.len() + more, 0)?;
            pace.tick(more / 8)?;
        }
        Ok(())
    }

    /// Fills the matrix for `vertices`, of which at least the first `columns` get columns.
    ///
    /// Each edge is read from its earlier end, so the cost for a vertex is at most the degeneracy,
    /// even if it is a hub.
    #[inline(always)]
    pub fn induce<I: Isa>(
        &mut self,
        isa: I,
        peeled: &Peeled,
        vertices: &[u32],
        columns: usize,
        slots: &mut Scratch,
        pace: &mut Pace,
    ) -> Result<()> {
        if columns == vertices.len() && !vertices.is_empty() && *self.vertices == *vertices {
            return Ok(());
        }
        isa.enter(
            #[inline(always)]
            || {
                self.reset(vertices.len(), columns, pace)?;
                for (slot, &vertex) in (64..).zip(vertices) {
                    slots[vertex as usize] = slot;
                }
                let read = match vertices.len() {
                    ..=64 => self.read_few(isa, peeled, vertices, slots, pace),
                    _ => self.read_edges(isa, peeled, vertices, slots, pace),
                };
                for &vertex in vertices {
                    slots[vertex as usize] = 0;
                }
                read?;
                self.complement(vertices.len(), pace)?;
                self.vertices.extend_from_slice(if columns == vertices.len() { vertices } else { &[] })
            },
        )
    }

    /// Adds excluded vertices to a matrix that has just been induced, if it has room for their columns.
    /// Each has its `neighbors` among the vertices so far, in as many words as a row.
    #[inline(always)]
    pub fn append(&mut self, excluded: &[u32], neighbors: &[u64]) -> Result<()> {
        let (len, stride) = (self.vertices.len(), self.stride);
        if len + excluded.len() > 64 * stride {
            return Ok(());
        }
        for (new, neighbors) in (len..).zip(neighbors.chunks(stride)) {
            for (i, &neighbors) in neighbors.iter().enumerate() {
                let strangers = below(len, i) & !neighbors;
                self.words[new * stride + i] = strangers;
                for bit in Ones(strangers) {
                    self.words[(64 * i + bit) * stride + new / 64] |= 1 << (new % 64);
                }
            }
        }
        self.vertices.extend_from_slice(excluded)
    }

    /// Most matrices are one word wide, and many have only a few edges.
    #[inline(always)]
    fn read_few<I: Isa>(
        &mut self,
        isa: I,
        peeled: &Peeled,
        vertices: &[u32],
        slots: &[u32],
        pace: &mut Pace,
    ) -> Result<()> {
        let Some(rows) = self.words.first_chunk_mut::<64>() else { return Ok(()) };
        let mut edges = 0;
        for (row, &vertex) in rows.iter_mut().zip(vertices) {
            let later = peeled.later(vertex);
            for slot in later.iter().map(|&neighbor| u64::from(slots[neighbor as usize])) {
                *row |= (slot / 64) << (slot % 64);
            }
            edges += row.count_ones();
            pace.tick(later.len())?;
        }
        if edges > 48 {
            let mirrored = isa.transpose(rows);
            rows.iter_mut().zip(mirrored).for_each(|(row, mirrored)| *row |= mirrored);
        } else {
            for vertex in 0..vertices.len().min(64) {
                Ones(rows[vertex]).for_each(|other| rows[other] |= 1 << vertex);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn read_edges<I: Isa>(
        &mut self,
        isa: I,
        peeled: &Peeled,
        vertices: &[u32],
        slots: &[u32],
        pace: &mut Pace,
    ) -> Result<()> {
        let (tiles, stride) = (vertices.len().div_ceil(64), self.stride);
        self.marks.ensure(tiles + 1, Lanes::ZERO)?;
        self.stripe.ensure(tiles, [0; 64])?;
        for (i, sixty_four) in vertices.chunks(64).enumerate() {
            // An edge from a vertex without a column matters only if it leads to one that has.
            let reach = if i < stride { tiles } else { stride };
            self.stripe[..reach].fill([0; 64]);
            for (r, &vertex) in sixty_four.iter().enumerate() {
                let (marks, later) =
                    (bytemuck::cast_slice_mut::<_, u8>(&mut self.marks), peeled.later(vertex));
                // A look-up may have to wait for a mark before it, so eight go ahead of their marks.
                let (eights, rest) = later.as_chunks::<8>();
                for eight in eights {
                    for slot in eight.map(|neighbor| slots[neighbor as usize]) {
                        marks[slot as usize] = 1;
                    }
                }
                for &neighbor in rest {
                    marks[slots[neighbor as usize] as usize] = 1;
                }
                for (marks, tile) in self.marks[1..].iter_mut().zip(&mut self.stripe[..reach]) {
                    tile[r % 64] = !isa.equal(std::mem::replace(marks, Lanes::ZERO), 0);
                }
                pace.tick(later.len() + reach)?;
            }
            for j in 0..reach {
                let tile = self.stripe[j];
                if tile.iter().fold(0, |any, row| any | row) == 0 {
                    continue;
                }
                if j < stride {
                    self.add_tile(i, j, &tile);
                }
                if i < stride {
                    self.add_tile(j, i, &isa.transpose(&tile));
                }
            }
        }
        self.marks[..=tiles].fill(Lanes::ZERO);
        Ok(())
    }

    #[inline(always)]
    fn complement(&mut self, rows: usize, pace: &mut Pace) -> Result<()> {
        let stride = self.stride;
        for (vertex, row) in self.words.chunks_exact_mut(stride.max(1)).take(rows).enumerate() {
            row.iter_mut().for_each(|word| *word = !*word);
            row[stride - 1] &= below(rows, stride - 1);
            if let Some(word) = row.get_mut(vertex / 64) {
                *word &= !(1 << (vertex % 64));
            }
            pace.tick(stride / 4)?;
        }
        Ok(())
    }

    /// Makes a square matrix symmetric, by adding each bit's mirror image.
    #[inline(always)]
    pub fn mirror<I: Isa>(&mut self, isa: I) {
        for i in 0..self.stride {
            for j in 0..self.stride {
                let mut tile = [0; 64];
                for (r, word) in tile.iter_mut().enumerate() {
                    *word = self.row(64 * i + r)[j];
                }
                self.add_tile(j, i, &isa.transpose(&tile));
            }
        }
    }

    #[inline(always)]
    fn add_tile(&mut self, i: usize, j: usize, tile: &[u64; 64]) {
        let stride = self.stride;
        let words = &mut self.words[64 * i * stride + j..][..63 * stride + 1];
        for (r, row) in tile.iter().enumerate() {
            words[r * stride] |= row;
        }
    }
}
