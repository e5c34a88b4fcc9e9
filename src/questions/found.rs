//! The sets that a question has found, and the tables about them.

use std::borrow::Cow;

use super::{Column, Table};
use crate::control::Control;
use crate::error::Result;
use crate::memory::Budget;
use crate::{Graph, Group, Score, Sets};

/// All of an answer's sets, or a batch of them.
pub struct Found<'a> {
    pub sets: Cow<'a, Sets>,
    /// Whether the sets come in threes: a core, its fringe and its extension.
    pub has_roles: bool,
    /// For each group, the vertex that it was sought around.
    pub whose: Option<Vec<u32>>,
    /// For each group, a size that no plex in its place could pass. Where it is empty, that is its own.
    pub upper_bounds: Vec<u32>,
    /// The id of the first, if they always come in this order. A database may run one call twice, and an id must
    /// mean the same set each time, so otherwise each is known by a digest of its members.
    pub first_id: Option<u64>,
}

impl Found<'_> {
    pub fn none() -> Self {
        Self {
            sets: Cow::Owned(Sets::new(&Budget::default())),
            has_roles: false,
            whose: None,
            upper_bounds: vec![],
            first_id: Some(1),
        }
    }

    pub fn group_count(&self) -> usize {
        self.sets.len() / if self.has_roles { 3 } else { 1 }
    }

    #[inline]
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Group<'_>> + Clone {
        let (sets, has_roles) = (&*self.sets, self.has_roles);
        (0..self.group_count()).map(move |i| if has_roles { Group::at(sets, i) } else { Group::of(&sets[i]) })
    }

    pub fn upper_bounds(&self) -> impl Iterator<Item = u32> {
        self.groups()
            .enumerate()
            .map(|(i, group)| self.upper_bounds.get(i).copied().unwrap_or(group.core.len() as u32))
    }

    fn ids(&self, graph: &Graph) -> Result<Vec<u64>> {
        let ids = match self.first_id {
            Some(first) => Budget::default().collect((first..).take(self.group_count())),
            None => Budget::default().collect(self.sets.iter().map(graph.digester()?)),
        };
        Ok(ids?.into_vec())
    }

    /// Each group's id and size, and then these columns.
    fn table(&self, graph: &Graph, more: impl IntoIterator<Item = Column>) -> Result<Table> {
        let sizes = Column::integers(self.groups().map(|group| group.core.len() as u64))?;
        let columns = [Column::Integers(self.ids(graph)?), sizes].into_iter().chain(more);
        Table::new(self.group_count(), columns.collect::<Vec<_>>())
    }
}

pub fn cores(found: &Found, graph: &Graph, _: &Control) -> Result<Table> {
    found.table(graph, [Column::of_sets(found.sets.duplicate(&Budget::default())?)?])
}

pub fn groups(found: &Found, graph: &Graph, _: &Control) -> Result<Table> {
    let cores = Column::sets(found.groups().map(|group| group.core))?;
    let fringes = Column::sets(found.groups().map(|group| group.fringe))?;
    found.table(graph, [cores, fringes, Column::sets(found.groups().map(|group| group.extension))?])
}

pub fn for_each(found: &Found, graph: &Graph, control: &Control) -> Result<Table> {
    let mut table = groups(found, graph, control)?;
    table.columns.insert(0, Column::numbers(found.whose.iter().flatten().copied())?);
    Ok(table)
}

pub fn memberships(found: &Found, graph: &Graph, _: &Control) -> Result<Table> {
    let ids = found.ids(graph)?;
    let rows =
        ids.iter().zip(found.groups()).flat_map(|(&id, group)| group.roles().map(move |row| (id, row)));
    let vertices = Column::numbers(rows.clone().map(|(_, (vertex, _))| vertex))?;
    let roles = Column::numbers(rows.clone().map(|(_, (_, role))| role as u32))?;
    Table::new(found.sets.members().len(), [Column::integers(rows.map(|(id, _)| id))?, vertices, roles])
}

pub fn scores(found: &Found, graph: &Graph, control: &Control) -> Result<Table> {
    let (mut scores, mut pace) = (control.memory.empty(), control.pace());
    found.groups().try_for_each(|group| scores.push(graph.score_ascending(group.core, &mut pace)?))?;
    let real = |figure: fn(&Score) -> f64| Column::reals(scores.iter().map(figure));
    let (cores, digest) =
        (found.groups().map(|group| group.core), graph.digests(control).and_then(|_| graph.digester())?);
    let columns = [
        Column::integers(scores.iter().map(|score| score.edges))?,
        real(|score| score.density)?,
        real(|score| score.conductance)?,
        // It is text, since R and spreadsheets would round so large a number.
        Column::texts(cores.clone().map(|core| format!("k{:016x}", digest(core))))?,
        real(|score| score.weight)?,
        real(|score| score.cohesion)?,
        Column::sets(cores)?,
        Column::integers(found.upper_bounds().map(u64::from))?,
    ];
    found.table(graph, columns)
}

pub fn ties(found: &Found, graph: &Graph, control: &Control) -> Result<Table> {
    let (mut rows, mut pace) = (control.memory.empty(), control.pace());
    // The first weight takes a pass over the graph, which can be cancelled only here.
    graph.scales(control)?;
    for (id, group) in found.ids(graph)?.into_iter().zip(found.groups()) {
        graph.ties(group.core)?.try_for_each(|tie| rows.push((id, tie)).and_then(|()| pace.tick(8)))?;
    }
    let columns = [
        Column::integers(rows.iter().map(|&(id, _)| id))?,
        Column::numbers(rows.iter().map(|(_, tie)| tie.u))?,
        Column::numbers(rows.iter().map(|(_, tie)| tie.v))?,
        Column::integers(rows.iter().map(|(_, tie)| tie.weight.is_some().into()))?,
        Column::reals(rows.iter().map(|(_, tie)| tie.weight.unwrap_or(0.0)))?,
    ];
    Table::new(rows.len(), columns)
}

pub fn items(found: &Found, graph: &Graph, control: &Control) -> Result<Table> {
    let (mut rows, mut pace) = (control.memory.empty(), control.pace());
    for (id, group) in found.ids(graph)?.into_iter().zip(found.groups()) {
        rows.extend(graph.items_shared_by(group.core, &mut pace)?.iter().map(|&shared| (id, shared)))?;
    }
    let columns = [
        Column::integers(rows.iter().map(|&(id, _)| id))?,
        Column::numbers(rows.iter().map(|(_, shared)| shared.item))?,
        Column::integers(rows.iter().map(|(_, shared)| shared.members.into()))?,
        Column::integers(rows.iter().map(|(_, shared)| shared.degree.into()))?,
    ];
    Table::new(rows.len(), columns)
}
