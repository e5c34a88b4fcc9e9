//! Lists of vertices, which a caller may give by their keys before there is a graph.

use crate::Graph;
use crate::error::Result;
use crate::memory::{Budget, Buffer};
use crate::search::Sets;

#[derive(Clone, Copy)]
pub enum Member<K> {
    Vertex(u32),
    Key(K),
}

#[derive(Default)]
pub struct Lists {
    /// A key is a range of `text`.
    members: Buffer<Member<(usize, usize)>>,
    text: Buffer<u8>,
    ends: Buffer<usize>,
}

impl Lists {
    /// Adds all of the list or none of it.
    pub fn push<'a>(&mut self, list: impl IntoIterator<Item = Result<Member<&'a str>>>) -> Result<()> {
        self.members.truncate(self.member_count());
        list.into_iter().try_for_each(|member| self.add(member?))?;
        self.end_list()
    }

    /// It counts once its list has ended.
    pub fn add(&mut self, member: Member<&str>) -> Result<()> {
        self.members.push(match member {
            Member::Vertex(vertex) => Member::Vertex(vertex),
            Member::Key(key) => {
                self.text.extend_from_slice(key.as_bytes())?;
                Member::Key((self.text.len() - key.len(), self.text.len()))
            }
        })
    }

    pub fn end_list(&mut self) -> Result<()> {
        self.ends.push(self.members.len())
    }

    pub fn push_vertices(&mut self, list: &[u32]) -> Result<()> {
        self.push(list.iter().map(|&vertex| Ok(Member::Vertex(vertex))))
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn member_count(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The members of all the lists, without the keys that the graph lacks.
    pub(super) fn known_in(&self, graph: &Graph) -> Result<Buffer<u32>> {
        let members = &self.members[..self.member_count()];
        Budget::default().collect(members.iter().filter_map(|&member| self.find(member, graph).ok()))
    }

    fn find(&self, member: Member<(usize, usize)>, graph: &Graph) -> Result<u32> {
        match member {
            Member::Vertex(vertex) => Ok(vertex),
            Member::Key((start, end)) => graph.find(&String::from_utf8_lossy(&self.text[start..end])),
        }
    }

    pub(super) fn find_in(&self, graph: &Graph) -> Result<Sets> {
        let (mut sets, mut start) = (Sets::new(&Budget::default()), 0);
        for &end in self.ends.iter() {
            let set = sets.push(std::iter::repeat_n(0, end - start))?;
            for (vertex, &member) in set.iter_mut().zip(&self.members[start..end]) {
                *vertex = self.find(member, graph)?;
            }
            start = end;
        }
        Ok(sets)
    }
}
