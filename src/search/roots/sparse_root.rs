//! Thinning a root that is mostly far candidates, by the neighbours that its pairs share.
//!
//! An edge whose ends share too few is in no result. So the results are plexes of what is left without
//! it too, and the rule can be applied to that again. A candidate that goes extends no result either,
//! since the two together would be a plex here.

use super::seed::Workspace;
use crate::control::Pace;
use crate::error::Result;
use crate::lanes::{Isa, Ones};
use crate::search::{Problem, Task, bits};

impl Workspace<'_> {
    /// The task's one member is its seed.
    #[inline(always)]
    pub(super) fn thin_by_pairs(
        &mut self,
        isa: impl Isa,
        problem: &Problem,
        task: &mut Task,
        pace: &mut Pace,
    ) -> Result<()> {
        let Self { matrix, scratch, overlap, sets: rows, .. } = self;
        let (vertices, rules) = (&mut overlap.found, problem.rules());
        vertices.clear();
        vertices.extend(task.members.iter().chain(&*task.candidates).copied())?;
        let (len, words) = (vertices.len(), vertices.len().div_ceil(64));
        matrix.induce(isa, &problem.peeled, vertices, len, scratch, pace)?;
        rows.clear();
        for vertex in 0..len {
            rows.extend((0..words).map(|i| bits::below(len, i) & !matrix.row(vertex)[i]))?;
            bits::remove(&mut rows[vertex * words..], vertex);
        }
        let rows = &mut rows[..];
        isa.enter(
            #[inline(always)]
            || -> Result<()> {
                let shared = |rows: &[u64], a: usize, b: usize| {
                    bits::count_shared(&rows[a * words..][..words], &rows[b * words..][..words])
                };
                let mut has_changed = true;
                while std::mem::take(&mut has_changed) {
                    for a in (1..len).rev() {
                        let degree = shared(rows, a, a);
                        let goes = degree < rules.degree()
                            || shared(rows, a, 0) < rules.shared_by_pair(bits::contains(rows, a));
                        for i in 0..words {
                            for b in Ones(rows[a * words + i]).map(|bit| 64 * i + bit) {
                                if goes || (b < a && shared(rows, a, b) < rules.shared_by_neighbors()) {
                                    bits::remove(&mut rows[a * words..], b);
                                    bits::remove(&mut rows[b * words..], a);
                                    has_changed = true;
                                }
                            }
                        }
                        pace.tick(degree * words / 4)?;
                    }
                }
                Ok(())
            },
        )?;
        let mut rest = rows.chunks(words).skip(1);
        task.candidates.retain(|_| rest.next().is_some_and(|row| row.iter().any(|&word| word != 0)));
        Ok(())
    }
}
