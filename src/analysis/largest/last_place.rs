//! The first plexes of one size, where there are too many to list.
//!
//! A *prefix* is a plex's first members. Prefixes are tried in order, each as the vertices that a search must contain.
//! One that leaves few plexes gives those, and one that leaves many is made longer. A search also finds the plexes of
//! earlier prefixes that hold its vertices, but those have all been given, so they are few.

use parking_lot::Mutex;

use crate::analysis::leaders;
use crate::error::Result;
use crate::graph::Precedence;
use crate::memory::Buffer;
use crate::run::Run;
use crate::search::{Criteria, Event, Sets, Wanted, peeled_for};

pub fn first(run: &Run, size: u32, wanted: usize, precedence: Precedence) -> Result<Sets> {
    let (control, required) = (&run.control, &run.query.criteria.containing);
    let (mut found, mut prefix) = (Sets::new(&control.memory), control.memory.empty());
    let holding = |prefix: &[u32]| {
        let mut containing = [required, prefix].concat();
        containing.sort_unstable();
        Criteria { min_size: size, max_size: Some(size), containing, ..run.query.criteria.clone() }
    };
    // For the prefix and each shorter one: the vertices that could come next, with the first on top.
    let mut options = control.memory.collect([options_after(run, &holding(&[]), None, precedence)?])?;
    while found.len() < wanted
        && let Some(level) = options.last_mut()
    {
        let Some(vertex) = level.pop() else {
            options.pop();
            prefix.pop();
            continue;
        };
        prefix.push(vertex)?;
        let criteria = holding(&prefix);
        let Some(plexes) = list_at_most(run, &criteria, run.query.tuning.few_ties.saturating_add(wanted))?
        else {
            run.note(Event::Whittled);
            options.push(options_after(run, &criteria, Some(vertex), precedence)?)?;
            continue;
        };
        let is_later = |&member: &u32| {
            criteria.containing.binary_search(&member).is_ok() || precedence.vertices(member, vertex).is_gt()
        };
        for plex in leaders::first(&plexes, usize::MAX, precedence, control)?.iter() {
            if plex.iter().all(is_later) {
                found.push(plex.iter().copied())?;
            }
        }
        prefix.pop();
    }
    found.truncate(wanted);
    Ok(found)
}

fn options_after(
    run: &Run,
    criteria: &Criteria,
    last: Option<u32>,
    precedence: Precedence,
) -> Result<Buffer<u32>> {
    let peeled = peeled_for(&run.graph, criteria, &run.control)?;
    let mut options = run.control.memory.collect(peeled.vertices().map(|vertex| peeled.original(vertex)))?;
    options.retain(|vertex| {
        criteria.containing.binary_search(vertex).is_err()
            && last.is_none_or(|last| precedence.vertices(*vertex, last).is_gt())
    });
    precedence.sort(&mut options, |vertex| vertex, &mut run.control.pace())?;
    options.reverse();
    Ok(options)
}

/// The plexes, unless there are more than `most`.
fn list_at_most(run: &Run, criteria: &Criteria, most: usize) -> Result<Option<Sets>> {
    let part = run.part(&run.graph, criteria.clone(), run.threads);
    let (mut search, plexes) = (part.prepare()?, Mutex::new(Sets::new(&run.control.memory)));
    search.make_eager();
    search.run_threads(|| {
        search.work(Wanted::Members, &mut |batch| {
            let mut plexes = plexes.lock();
            if plexes.len() > most {
                search.plan.raise_min_size(usize::MAX);
                return Ok(());
            }
            plexes.append(batch)
        })
    })?;
    Ok(Some(plexes.into_inner()).filter(|plexes| plexes.len() <= most))
}
