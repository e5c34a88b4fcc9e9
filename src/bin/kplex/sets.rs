//! The subcommands whose answer is sets of vertices.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use kplex::{Answer, Cutoff, Group, Query, Sets};

use crate::args::{ForEach, Groups, Layout, OutputFormat, Search, SizedSearch};
use crate::failure::{Failure, note};
use crate::printer::Printer;
use crate::records::Records;
use crate::session::Session;
use crate::svg::Picture;
use crate::{graphml, names, stop};

type Outcome = Result<(), Failure>;

/// So many groups are each written at once. Later ones are small, and come too fast for that to pay.
const PROMPT_GROUPS: u64 = 1000;

pub fn list(
    &SizedSearch { ref search, min_size }: &SizedSearch,
    limit: Option<u64>,
    memberships: bool,
) -> Outcome {
    let layout = Layout { memberships, scores: false };
    layout.check(&search.task)?;
    let session = Session::for_search(search, min_size)?;
    let (mut printer, mut written) = (Printer::new(&search.task, &session.graph, layout, false)?, Ok(()));
    printer.is_unordered = !search.sorted;
    let answer = session.ask(search.sorted || !io::stdout().is_terminal(), |graph, query| {
        graph.enumerate(&query.limit(limit), |plex| go_on(&mut written, printer.print(None, Group::of(plex))))
    });
    written.and_then(|()| printer.flush())?;
    match answer? {
        Answer::Partial((), Cutoff::LimitReached) => note("stopped at --limit; there may be more"),
        Answer::Whole(()) => session.conclude(printer.printed > 0, search, min_size)?,
        answer => answer.whole()?,
    }
    Ok(())
}

pub fn groups(arguments: &Groups) -> Outcome {
    let &Groups { ref search, ref each, min_size, top, fringe, extend, layout } = arguments;
    let (task, min_size) = (&search.task, min_size.unwrap_or(Query::for_groups(search.task.k)?.min_size()));
    let document = document(search, layout, each.for_each.is_some())?;
    let mut session = Session::for_search(search, min_size)?;
    session.change(|query| query.fringe(fringe).extend(extend));
    let (graph, mut tally) = (&session.graph, Tally::default());
    let answer = match document {
        Some(OutputFormat::Svg) => {
            let mut picture = Picture::new(graph);
            let answer = each_group(&session, top, true, |group| picture.add(tally.add(group)))?;
            stop::finishing();
            picture.write(task.k, is_partial(&answer), Records::new(task)).map(|()| answer)?
        }
        Some(_) => {
            let (groups, ending) = split(session.ask(true, |graph, query| graph.groups(&query, top))?);
            stop::finishing();
            graphml::write_groups(
                graph,
                groups.iter().map(|group| tally.add(group)),
                is_partial(&ending),
                Records::new(task),
            )?;
            ending
        }
        None => {
            let mut printer = Printer::new(task, graph, layout, each.for_each.is_some())?;
            printer.has_roles = true;
            if let Some(path) = &each.for_each {
                let vertices = names::read(path, graph)?;
                let (found, ending) =
                    split(session.ask(true, |graph, query| graph.groups_for_each(&query, &vertices, top))?);
                let outcome = print_each(
                    printer,
                    &found.whose,
                    found.found.iter().map(|group| tally.add(group)),
                    ending,
                );
                tally.note_unseen(arguments);
                return outcome;
            }
            let answer = each_group(&session, top, !io::stdout().is_terminal(), |group| {
                printer.print(None, tally.add(group))?;
                if printer.printed <= PROMPT_GROUPS { printer.flush() } else { Ok(()) }
            });
            if answer.is_ok() || printer.printed > 0 { printer.flush().and(answer) } else { answer }?
        }
    };
    tally.note_unseen(arguments);
    if is_partial(&answer) {
        note(format_args!("the {} groups so far are right; there may be more", tally.groups));
    }
    let found_any = answer.whole().map(|()| tally.groups > 0)?;
    session.conclude(found_any, search, min_size)?;
    if !found_any && arguments.min_size.is_none() {
        note(format_args!("at this k a core needs {min_size} members; -q allows fewer"));
    }
    Ok(())
}

/// The groups that have been written, and their vertices outside the cores.
#[derive(Default)]
struct Tally {
    groups: usize,
    in_fringes: usize,
    in_extensions: usize,
}

impl Tally {
    fn add<'a>(&mut self, group: Group<'a>) -> Group<'a> {
        self.groups += 1;
        self.in_fringes += group.fringe.len();
        self.in_extensions += group.extension.len();
        group
    }

    /// Counts what was asked for, but is not in this kind of output.
    fn note_unseen(&self, &Groups { ref search, fringe, extend, layout, .. }: &Groups) {
        let format = search.task.output_format;
        let shows_all = format == Some(OutputFormat::Graphml)
            || layout.memberships
            || (format == Some(OutputFormat::Jsonl) && !layout.scores);
        let parts = [
            (fringe.is_some() && format != Some(OutputFormat::Svg), "fringes", self.in_fringes),
            (extend, "extensions", self.in_extensions),
        ];
        for (_, part, vertices) in parts.into_iter().filter(|&(is_asked_for, ..)| is_asked_for && !shows_all)
        {
            note(format_args!(
                "vertices in the {part}, which are not printed: {vertices}; --memberships shows them"
            ));
        }
    }
}

pub fn largest(search: &Search, min_size: u32, top: usize, each: &ForEach, layout: Layout) -> Outcome {
    layout.check(&search.task)?;
    let mut session = Session::for_search(search, min_size)?;
    // Two tables join only if ties are broken in the same way for both.
    session.change(|query| query.sorted(search.sorted || layout.is_table()));
    let printer = Printer::new(&search.task, &session.graph, layout, each.for_each.is_some())?;
    if let Some(path) = &each.for_each {
        let vertices = names::read(path, &session.graph)?;
        let (found, ending) =
            split(session.ask(true, |graph, query| graph.largest_for_each(&query, &vertices, top))?);
        return print_each(printer, &found.whose, found.found.iter().map(Group::of), ending);
    }
    let answer = session.ask(true, |graph, query| graph.largest(&query, top))?;
    if let Answer::Partial(so_far, _) = &answer
        && let Some(best) = so_far.iter().next()
    {
        note(format_args!("the largest so far has {} members", best.len()));
    }
    let sets = answer.whole()?;
    print_all(printer, &sets)?;
    session.conclude(!sets.is_empty(), search, min_size)
}

pub fn communities(
    &SizedSearch { ref search, min_size }: &SizedSearch,
    overlap: Option<u32>,
    outermost: bool,
    layout: Layout,
) -> Outcome {
    let is_graphml = document(search, layout, false)? == Some(OutputFormat::Graphml);
    let session = Session::for_search(search, min_size)?;
    let printer =
        (!is_graphml).then(|| Printer::new(&search.task, &session.graph, layout, false)).transpose()?;
    let sets =
        session.ask(true, |graph, query| graph.communities(&query.outermost(outermost), overlap))?.whole()?;
    match printer {
        Some(printer) => print_all(printer, &sets)?,
        None => {
            stop::finishing();
            graphml::write_groups(
                &session.graph,
                sets.iter().map(Group::of),
                false,
                Records::new(&search.task),
            )?
        }
    }
    session.conclude(!sets.is_empty(), search, min_size)
}

/// The output's format, if that is one document and not rows.
fn document(search: &Search, layout: Layout, is_for_each: bool) -> Result<Option<OutputFormat>, Failure> {
    let format = search
        .task
        .output_format
        .filter(|format| matches!(format, OutputFormat::Graphml | OutputFormat::Svg));
    if format.is_some() && (layout.is_table() || is_for_each || search.task.headings) {
        return Err(Failure::Usage(
            "graphml and svg have no rows, so they take no --memberships, --scores, --headings or --for-each"
                .into(),
        ));
    }
    layout.check(&search.task).map(|()| format)
}

fn each_group(
    session: &Session,
    top: Option<usize>,
    wants_bar: bool,
    mut visit: impl FnMut(Group) -> Outcome,
) -> Result<Answer<()>, Failure> {
    let mut outcome = Ok(());
    let answer = session.ask(wants_bar, |graph, query| {
        graph.enumerate_groups(&query, top, |group| go_on(&mut outcome, visit(group)))
    });
    Ok(outcome.map(|()| answer)??)
}

/// Keeps a failure, and stops the search for it.
#[inline]
fn go_on(kept: &mut Outcome, outcome: Outcome) -> ControlFlow<()> {
    *kept = outcome;
    if kept.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

fn print_all(mut printer: Printer, sets: &Sets) -> Outcome {
    sets.iter().try_for_each(|set| printer.print(None, Group::of(set)))?;
    printer.flush()
}

fn print_each<'a>(
    mut printer: Printer,
    whose: &[u32],
    groups: impl Iterator<Item = Group<'a>>,
    ending: Answer<()>,
) -> Outcome {
    stop::finishing();
    whose.iter().zip(groups).try_for_each(|(&vertex, group)| printer.print(Some(vertex), group))?;
    printer.flush()?;
    if is_partial(&ending) {
        note("each vertex that has rows has all of them; the later ones have none yet");
    }
    Ok(ending.whole().map(|()| stop::answered())?)
}

fn is_partial<T>(answer: &Answer<T>) -> bool {
    matches!(answer, Answer::Partial(..))
}

/// What was found, and how the search ended.
fn split<T>(answer: Answer<T>) -> (T, Answer<()>) {
    let (found, cutoff) = answer.into_parts();
    (found, cutoff.map_or(Answer::Whole(()), |cutoff| Answer::Partial((), cutoff)))
}
