//! The tables of groups. Some questions take their groups from another, which is their *subject*.

use super::ids::Ids;
use super::options::{OVERLAP, TOP, VERTICES};
use super::table::{converted, mapped, streamed, whole};
use super::{Audience, Call, Column, Rows, Step, Table};
use crate::control::Control;
use crate::error::Result;
use crate::memory::Budget;
use crate::{ForEach, Graph, Group, Job, Query, Sets};

/// Some groups, as three sets each or as only a core.
struct Found {
    sets: Sets,
    has_roles: bool,
    ids: Vec<u64>,
}

impl Found {
    /// There were `before` in earlier tables.
    fn groups(sets: Sets, before: u64) -> Result<Self> {
        Ok(Self { ids: Ids::Serial.of(sets.iter().step_by(3), before)?, sets, has_roles: true })
    }

    fn cores(sets: Sets, ids: &Ids, before: u64) -> Result<Self> {
        Ok(Self { ids: ids.of(sets.iter(), before)?, sets, has_roles: false })
    }

    fn iter(&self) -> impl Iterator<Item = Group<'_>> + Clone {
        (0..self.ids.len())
            .map(|i| if self.has_roles { Group::at(&self.sets, i) } else { Group::of(&self.sets[i]) })
    }

    /// The ids and the sizes.
    fn numbered(&self) -> Result<Vec<Column>> {
        let sizes = Column::integers(self.iter().map(|group| group.core.len() as u64))?;
        Ok(vec![Column::integers(self.ids.iter().copied())?, sizes])
    }

    fn table(self) -> Result<Table> {
        let mut columns = self.numbered()?;
        columns.push(Column::sets(self.iter().map(|group| group.core))?);
        columns.push(Column::sets(self.iter().map(|group| group.fringe))?);
        columns.push(Column::sets(self.iter().map(|group| group.extension))?);
        Table::new(self.ids.len(), columns)
    }
}

impl Call {
    pub(super) fn top(&self) -> Option<usize> {
        self.integer(&TOP).or(self.row_limit()).map(|top| top.try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn overlap(&self) -> Option<u32> {
        self.integer(&OVERLAP).map(|overlap| overlap as u32)
    }

    /// There is at least one part, so that an empty answer has its columns too.
    fn find(&self, graph: &Graph, query: Query) -> Result<Rows<Found>> {
        let cores = |sets| Found::cores(sets, &Ids::Serial, 0);
        let mut parts = match self.subject() {
            "groups" => mapped(
                streamed(graph.group_cursor(&query, self.top())?),
                |sets| sets.len() / 3,
                Found::groups,
            ),
            // Two tables join only if ties are broken in the same way for both.
            "largest" => whole(graph.start_largest(&query.sorted(true), self.top().unwrap_or(1))?, cores)?,
            "communities" => whole(graph.start_communities(&query, self.overlap())?, cores)?,
            _ => {
                // A language holds the whole table anyway, and R has no integer that would hold a digest.
                // One that is asked to be sorted keeps the order of the language's own listing.
                let unasked = !query.sorted && self.audience == Audience::Languages;
                let query = Query { sorted: query.sorted || unasked, lists_by_name: unasked, ..query };
                let (cursor, ids) = self.listing(graph, query)?;
                mapped(streamed(cursor), Sets::len, move |sets, before| Found::cores(sets, &ids, before))
            }
        };
        let mut has_given = false;
        Ok(Box::new(move |timeout| match parts(timeout)? {
            Step::Pending => Ok(Step::Pending),
            step => match (std::mem::replace(&mut has_given, true), step) {
                (false, Step::End) => cores(Sets::new(&Budget::default())).map(Step::Ready),
                (_, step) => Ok(step),
            },
        }))
    }
}

pub fn groups(call: &Call, graph: &Graph, query: Query) -> Result<Rows> {
    Ok(converted(call.find(graph, query)?, Found::table))
}

pub fn memberships(call: &Call, graph: &Graph, query: Query) -> Result<Rows> {
    Ok(converted(call.find(graph, query)?, |found| {
        let rows = found
            .ids
            .iter()
            .copied()
            .zip(found.iter())
            .flat_map(|(id, group)| group.roles().map(move |row| (id, row)));
        let ids = Column::integers(rows.clone().map(|(id, _)| id))?;
        let vertices = Column::numbers(rows.clone().map(|(_, (vertex, _))| vertex))?;
        Table::new(
            rows.clone().count(),
            [ids, vertices, Column::numbers(rows.map(|(_, (_, role))| role as u32))?],
        )
    }))
}

/// A large community takes a while to score, so that is a job too.
pub fn scores(call: &Call, graph: &Graph, query: Query) -> Result<Rows> {
    let (parts, graph) = (call.find(graph, query)?, graph.clone());
    let mut jobs = converted(parts, move |found| {
        let graph = graph.clone();
        Job::start(Control::default(), move |control| score(&graph, &found, control))
    });
    let mut scoring: Option<Job<Table>> = None;
    Ok(Box::new(move |timeout| {
        if scoring.is_none() {
            match jobs(timeout)? {
                Step::Ready(job) => scoring = Some(job),
                Step::Pending => return Ok(Step::Pending),
                Step::End => return Ok(Step::End),
            }
        }
        scoring
            .take_if(|job| job.wait(timeout))
            .map_or(Ok(Step::Pending), |job| job.finish().map(Step::Ready))
    }))
}

fn score(graph: &Graph, found: &Found, control: &Control) -> Result<Table> {
    let (mut scores, mut pace) = (control.memory.empty(), control.pace());
    found.iter().try_for_each(|group| scores.push(graph.score_ascending(group.core, &mut pace)?))?;
    let mut columns = found.numbered()?;
    columns.push(Column::integers(scores.iter().map(|score| score.edges))?);
    columns.push(Column::reals(scores.iter().map(|score| score.density))?);
    columns.push(Column::reals(scores.iter().map(|score| score.conductance))?);
    Table::new(found.ids.len(), columns)
}

pub fn for_each(call: &Call, graph: &Graph, query: Query) -> Result<Rows> {
    fn table(whose: Vec<u32>, found: Found) -> Result<Table> {
        let mut table = found.table()?;
        table.columns.insert(0, Column::Numbers(whose));
        Ok(table)
    }
    let vertices = call.known_vertices(&VERTICES, graph)?;
    if call.subject() == "groups" {
        let job = graph.start_groups_for_each(&query, &vertices, call.top())?;
        whole(job, |ForEach { whose, found }| table(whose, Found::groups(found.0, 0)?))
    } else {
        let job = graph.start_largest_for_each(&query.sorted(true), &vertices, call.top().unwrap_or(1))?;
        whole(job, |ForEach { whose, found }| table(whose, Found::cores(found, &Ids::Serial, 0)?))
    }
}
