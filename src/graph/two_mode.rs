//! Two-mode data, such as people and the events that they attend, and the graph of its first mode.

use super::NamedEdges;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::{Budget, Buffer};
use crate::options::reading::{MAX_DEGREE, MIN_SHARED};

/// The most edges that a projection may come to. Someone who sets the greatest degree has thought about it.
const MAX_EDGES: u64 = 100_000_000;
const MAX_EDGES_ON_REQUEST: u64 = 1_000_000_000;

/// When two vertices of the first mode are tied.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    pub min_shared: u32,
    /// The vertices of the second mode that have more neighbours are left out.
    pub max_degree: Option<u32>,
}

impl Projection {
    pub fn new(min_shared: u32, max_degree: Option<u32>) -> Result<Self> {
        MIN_SHARED.check(Some(min_shared))?;
        MAX_DEGREE.check(max_degree)?;
        Ok(Self { min_shared, max_degree })
    }
}

pub struct TwoMode {
    projection: Projection,
    /// The first mode, which has no edges until the end.
    pub people: NamedEdges,
    /// Only their numbers are used.
    events: super::NameTable,
    /// An event and a person.
    visits: Buffer<[u32; 2]>,
}

/// What a projection was made from.
pub struct Projected {
    pub events: usize,
    pub left_out: usize,
    pub repeats: u64,
}

impl TwoMode {
    pub fn new(projection: Projection, memory: &Budget) -> Self {
        Self {
            projection,
            people: NamedEdges::new(memory),
            events: super::NameTable::new(memory),
            visits: memory.empty(),
        }
    }

    pub fn add(&mut self, person: &str, event: &str) -> Result<()> {
        let visit = [self.events.intern(event)?, self.people.intern(person)?];
        self.visits.push(visit)
    }

    /// Each edge is added in one direction.
    pub fn project(self, control: &Control) -> Result<(NamedEdges, Projected)> {
        let Self { projection, mut people, events, mut visits } = self;
        let (given, events) = (visits.len(), events.len());
        control.pace().sort_by(&mut visits, &Ord::cmp)?;
        visits.dedup();
        let most = projection.max_degree.map_or(usize::MAX, |most| most as usize);
        let crowds = visits.chunk_by(|a, b| a[0] == b[0]).filter(|crowd| crowd.len() <= most);
        let largest = crowds.clone().map(<[_]>::len).max().unwrap_or(0);
        let advice =
            format!("one of the second mode has degree {largest}: leave the largest out with `max_degree`");

        let pairs_of = |count: usize| count as u64 * (count as u64).saturating_sub(1) / 2;
        let meetings = crowds.clone().map(|crowd| pairs_of(crowd.len())).fold(0, u64::saturating_add);
        let edges = (meetings / u64::from(projection.min_shared)).min(pairs_of(people.vertex_count()));
        let limit = if projection.max_degree.is_some() { MAX_EDGES_ON_REQUEST } else { MAX_EDGES };
        if edges > limit {
            return Err(Error::graph(format!(
                "the projection could have {edges} edges, and the limit is {limit}; {advice}"
            )));
        }
        let left_out = events - crowds.clone().count();
        tie(crowds, projection.min_shared, &mut people, control).map_err(|error| error.advise(&advice))?;
        Ok((people, Projected { events, left_out, repeats: (given - visits.len()) as u64 }))
    }
}

/// Counts, for one person at a time, the events shared with each later person.
fn tie<'a>(
    crowds: impl Iterator<Item = &'a [[u32; 2]]>,
    min_shared: u32,
    people: &mut NamedEdges,
    control: &Control,
) -> Result<()> {
    let (memory, mut pace) = (&control.memory, control.pace());
    let each_with_later =
        |crowd: &'a [[u32; 2]]| (1..crowd.len()).map(move |i| (crowd[i - 1][1], &crowd[i..]));
    let mut meetings = memory.collect(crowds.flat_map(each_with_later))?;
    pace.sort_by(&mut meetings, &|a, b| a.0.cmp(&b.0))?;
    // For each person: one more than the last person who met them, and how often.
    let mut met = memory.zeroed::<[u32; 2]>(people.vertex_count())?;
    for &(person, later) in meetings.iter() {
        for &[_, other] in later {
            let [by, times] = &mut met[other as usize];
            *times = if std::mem::replace(by, person + 1) == person + 1 { *times + 1 } else { 1 };
            if *times == min_shared {
                people.add([person, other])?;
            }
        }
        pace.tick(later.len())?;
    }
    Ok(())
}
