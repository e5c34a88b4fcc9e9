//! The tier for lopsided nodes, which are wide because one member has many strangers.
//!
//! That *owner* can take only its slack of those *far* vertices, so most of a matrix over them would
//! never be read. Branching on them over plain lists leaves nodes of the owner's neighbours, which
//! for a seed are no more than the degeneracy.

use crate::control::Pace;
use crate::error::Result;
use crate::graph::for_each_shared;
use crate::memory::Buffer;
use crate::search::roots::Workspace;
use crate::search::{Problem, Task};

/// Candidates and excluded vertices, each ascending.
struct Lists([Buffer<u32>; 2]);

/// A node whose children are: each far candidate in turn as the first one included, and then none.
pub struct Split {
    members: Buffer<u32>,
    slacks: Buffer<usize>,
    owner: usize,
    near: Lists,
    far: Lists,
    next: usize,
}

impl Split {
    /// Hands the task back unless it is lopsided, or too large for a matrix and has far candidates.
    pub fn new(problem: &Problem, task: Task, pace: &mut Pace) -> Result<Result<Self, Task>> {
        let (peeled, memory) = (&problem.peeled, &pace.control.memory);
        let mut slacks = memory.empty();
        // Counting the misses of many members would cost more than the matrix.
        for &member in task.members.iter().take_while(|_| task.members.len() <= 2 * problem.k + 64) {
            let misses =
                task.members.iter().filter(|&&other| other != member && !peeled.adjacent(member, other));
            slacks.extend((problem.k - 1).checked_sub(misses.count()))?;
        }
        let sample = task.candidates.iter().step_by(task.candidates.len() / 16 + 1);
        let rank = |i: usize| {
            let strangers =
                sample.clone().filter(|&&vertex| !peeled.adjacent(task.members[i], vertex)).count();
            (2 * strangers <= sample.len(), if 2 * strangers > sample.len() { slacks[i] } else { i })
        };
        let owner = (0..slacks.len()).filter(|&i| slacks[i] > 0).min_by_key(|&i| rank(i));
        let Some(owner) = owner.filter(|_| slacks.len() == task.members.len()) else { return Ok(Err(task)) };

        let [mut near, mut far] = [(); 2].map(|()| Lists([memory.empty(), memory.empty()]));
        for (i, vertices) in [&task.candidates, &task.excluded].into_iter().enumerate() {
            for &vertex in vertices.iter() {
                if peeled.adjacent(task.members[owner], vertex) { &mut near } else { &mut far }.0[i]
                    .push(vertex)?;
                pace.tick(8)?;
            }
        }
        let columns = task.members.len() + task.candidates.len();
        let is_lopsided = far.0[0].len() > problem.tuning.lopsided * (columns - far.0[0].len());
        if far.0[0].is_empty()
            || !(is_lopsided || task.width().saturating_mul(columns) > problem.tuning.matrix_bits)
        {
            return Ok(Err(task));
        }
        for list in near.0.iter_mut().chain(&mut far.0) {
            pace.sort_by(list, &u32::cmp)?;
        }
        Ok(Ok(Self { members: task.members, slacks, owner, near, far, next: 0 }))
    }

    /// The members, the candidates that the owner is adjacent to, and how many others it can take.
    pub fn near_part(&self) -> (&[u32], &[u32], usize) {
        (&self.members, &self.near.0[0], self.slacks[self.owner])
    }

    /// The children that are left, and the node's width.
    pub fn branches(&self) -> [usize; 2] {
        [
            self.far.0[0].len() + 1 - self.next,
            self.near.0.iter().chain(&self.far.0).map(|list| list.len()).sum(),
        ]
    }

    pub fn skip(&mut self, children: usize) {
        self.next += children;
    }

    /// If the owner can take only one far vertex, they never meet, and any number of children can
    /// share a matrix. Returns a task with the next few as its last candidates, and how many they
    /// are: its results are those that hold one of them.
    pub fn next_children(&mut self, problem: &Problem, pace: &mut Pace) -> Result<Option<(Task, usize)>> {
        let (Lists([candidates, excluded]), unused) = (&self.near, &self.far.0[0][self.next..]);
        let near = self.members.len() + candidates.len() + excluded.len();
        let width = (2 * near).next_power_of_two().max(64).min(problem.tuning.kernel_width);
        if self.slacks[self.owner] > 1 || unused.is_empty() || 2 * near > width {
            return Ok(None);
        }
        let picks = &unused[..unused.len().min(width - near)];
        self.next += picks.len();
        let (members, candidates) = (self.members.iter().copied(), candidates.iter().chain(picks).copied());
        Ok(Some((
            Task::of(members, candidates, excluded.iter().copied(), &pace.control.memory)?,
            picks.len(),
        )))
    }

    pub fn next_child<'a>(
        &mut self,
        problem: &'a Problem,
        space: &mut Workspace<'a>,
        pace: &mut Pace,
    ) -> Result<Task> {
        let (peeled, memory) = (&problem.peeled, &pace.control.memory);
        let (Lists([candidates, excluded]), Lists([far_candidates, far_excluded])) = (&self.near, &self.far);
        self.next += 1;
        let Some(&pivot) = far_candidates.get(self.next - 1) else {
            let excluded = excluded.iter().chain(&**far_excluded).chain(&**far_candidates);
            return Task::of(
                self.members.iter().copied(),
                candidates.iter().copied(),
                excluded.copied(),
                memory,
            );
        };
        let mut child = Task::of(self.members.iter().copied().chain([pivot]), [], [], memory)?;
        let missed =
            || self.members.iter().zip(&*self.slacks).filter(|&(&member, _)| !peeled.adjacent(member, pivot));
        let full = missed().filter(|&(_, &slack)| slack <= 1).map(|(&member, _)| member);
        let full = full.chain((missed().count() + 1 >= problem.k).then_some(pivot));
        let allowed = full.map(|member| peeled.neighbors(member)).min_by_key(|list| list.len());

        let far = match allowed {
            _ if self.slacks[self.owner] == 1 => Some(&[][..]),
            None => self.far_vertices_with(problem, pivot, space, pace)?,
            allowed => allowed,
        };
        let (passed, later) = (&far_candidates[..self.next - 1], &far_candidates[self.next..]);
        let sources = [
            (&**candidates, allowed),
            (later, far),
            (&**excluded, allowed),
            (passed, far),
            (&**far_excluded, far),
        ];
        for (i, (list, allowed)) in sources.into_iter().enumerate() {
            let into = if i < 2 { &mut child.candidates } else { &mut child.excluded };
            let Some(allowed) = allowed else {
                into.extend_from_slice(list)?;
                continue;
            };
            let mut len = into.len();
            into.resize(len + list.len().min(allowed.len()), 0)?;
            for_each_shared(allowed, list, pace, |place| (into[len], len) = (list[place], len + 1))?;
            into.truncate(len);
        }
        Ok(child)
    }

    /// The vertices, ascending, that have enough neighbours in common with the owner and the pivot
    /// to be a third that the owner misses. `None` if they need none.
    fn far_vertices_with<'a, 's>(
        &self,
        problem: &'a Problem,
        pivot: u32,
        Workspace { overlap, scratch, .. }: &'s mut Workspace<'a>,
        pace: &mut Pace,
    ) -> Result<Option<&'s [u32]>> {
        let (peeled, owner) = (&problem.peeled, self.members[self.owner]);
        let needed @ 1.. = problem.rules().shared_by(3, 3) else { return Ok(None) };
        let members = self.members.iter().filter(|&&member| peeled.adjacent(owner, member));
        let shared = members.chain(&*self.near.0[0]).filter(|&&vertex| peeled.adjacent(pivot, vertex));
        overlap.lists.clear();
        overlap.lists.extend(shared.map(|&vertex| peeled.neighbors(vertex)))?;
        // A neighbour of the pivot makes one pair of strangers less, and so needs two fewer.
        overlap.found.clear();
        overlap.found.extend_from_slice(peeled.neighbors(pivot))?;
        overlap.count(needed, 2, &[], scratch, pace)?;
        pace.sort_by(&mut overlap.found, &u32::cmp)?;
        Ok(Some(&overlap.found))
    }
}
