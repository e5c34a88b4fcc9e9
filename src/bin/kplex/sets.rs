//! The subcommands whose answer is sets of vertices.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::ArgMatches;
use kplex::questions::search::{EXTEND, FRINGE, MIN_SIZE, SORTED, VERTICES, WITHIN};
use kplex::questions::{Content, Family, Found, Question};
use kplex::{Cutoff, Graph};

use crate::args::{self, Output, OutputFormat};
use crate::failure::{Failure, note};
use crate::output::{RowWriter, SetWriter};
use crate::session::Session;
use crate::svg::Picture;
use crate::{graphml, names, stop};

/// So many groups are each written at once. Later ones are small, and come too fast for that to pay.
const PROMPT_GROUPS: usize = 1000;

enum Layout<'a> {
    Lines(SetWriter<'a>),
    View(&'static Question, Box<RowWriter<'a>>),
    Picture(Picture<'a>),
    GraphMl,
}

/// The sets' way out, and a tally of what has taken it.
struct Printer<'a> {
    graph: &'a Graph,
    layout: Layout<'a>,
    groups: usize,
    in_fringes: usize,
    in_extensions: usize,
}

pub fn run(question: &'static Question, matches: &ArgMatches) -> Result<(), Failure> {
    let (view, output) = (args::chosen_form(question, matches), Output::of(matches));
    let around: Option<&PathBuf> = args::given(matches, "for-each");
    require_suitable(output, view.is_some(), around.is_some())?;
    let mut session = Session::new(question, matches)?;
    let graph = &session.graph.clone();
    view.iter().try_for_each(|view| view.suits(graph))?;
    if let Some(path) = around {
        session.call.lists(&VERTICES)?.push_vertices(&names::read(path, graph)?)?;
    }
    // Two tables join only if ties are broken in the same way for both.
    if question.family == Family::Largest && view.is_some() {
        session.call.set(SORTED.name(), "true")?;
    }
    let layout = match (output.output_format, view.or(output.is_parquet().then_some(question))) {
        (Some(OutputFormat::Svg), _) => Layout::Picture(Picture::new(graph)),
        (Some(OutputFormat::Graphml), _) => Layout::GraphMl,
        (_, Some(view)) => {
            Layout::View(view, Box::new(RowWriter::new(&session, graph, view.columns, around.is_some())?))
        }
        (_, None) => Layout::Lines(SetWriter::new(output, graph)?),
    };
    let mut printer = Printer { graph, layout, groups: 0, in_fringes: 0, in_extensions: 0 };
    let streams = session.call.streams() && !matches!(printer.layout, Layout::GraphMl);
    let cutoff = if streams { printer.stream(&mut session) } else { printer.print_whole(&mut session) }?;

    if let (Layout::View(view, rows), None | Some(Cutoff::LimitReached)) = (&mut printer.layout, cutoff) {
        // Parquet needs a table for the types of its columns.
        rows.write(&view.table_of(&Found::none(), graph)?, around.map(|_| &[][..]))?;
        rows.finish()?;
    }
    printer.note_unseen(matches, output);
    match cutoff {
        Some(Cutoff::LimitReached) => note("stopped at --limit; there may be more"),
        Some(cutoff) => {
            if around.is_some() {
                note("each vertex that has rows has all of them; the later ones have none yet");
            } else if question.family == Family::Largest && printer.groups > 0 {
                note("that is the best so far; --within gives it with no error");
            } else if question.family == Family::Groups && session.call.value(&WITHIN).is_none() {
                note(format_args!("the {} groups so far are right; there may be more", printer.groups));
            }
            return Err(cutoff.into());
        }
        None => session.conclude(printer.groups > 0 || around.is_some())?,
    }
    if printer.groups == 0 && question.family == Family::Groups && session.call.value(&MIN_SIZE).is_none() {
        note(format_args!(
            "at this k a core needs {} members; -q allows fewer",
            session.call.settle()?.min_size()
        ));
    }
    Ok(())
}

/// Fails, before the graph is read, if the flags do not go together.
fn require_suitable(output: Output, is_table: bool, is_for_each: bool) -> Result<(), Failure> {
    let is_document = matches!(output.output_format, Some(OutputFormat::Graphml | OutputFormat::Svg));
    Err(Failure::Usage(if is_document && (is_table || is_for_each || output.headings) {
        "graphml and svg have no rows, so they take no --headings, --for-each, or table such as --scores"
            .into()
    } else if output.headings && !is_table {
        "--headings needs a table, and a set on each line is none: add --memberships".into()
    } else {
        return Ok(());
    }))
}

fn note_unproven(found: &Found) {
    let all = found.groups().map(|group| group.core.len() as u32).zip(found.upper_bounds()).zip(1..);
    let mut unproven = all.filter(|((size, most), _)| size < most);
    if let Some(((size, most), place)) = unproven.next() {
        let (what, more) = (if found.has_roles { "group" } else { "plex" }, unproven.count());
        note(format_args!(
            "{what} {place} is not proven largest: it has {size} members, and one could have {most}"
        ));
        if more > 0 {
            note(format_args!(
                "nor are {more} later ones; with --within, --scores has the upper bound of each"
            ));
        }
    }
}

impl Printer<'_> {
    /// Prints the sets as they are found.
    fn stream(&mut self, session: &mut Session) -> Result<Option<Cutoff>, Failure> {
        let is_picture = matches!(self.layout, Layout::Picture(_));
        let wants_bar = is_picture || session.call.value(&SORTED).is_some() || !io::stdout().is_terminal();
        let mut written = Ok(());
        let answer = session.ask(wants_bar, |asked| {
            asked.each_batch(&mut |found| {
                let is_prompt = found.has_roles && self.groups < PROMPT_GROUPS;
                written = self.print(found).and_then(|()| if is_prompt { self.flush() } else { Ok(()) });
                if written.is_ok() { Ok(()) } else { Err(Cutoff::Stopped.into()) }
            })
        });
        written?;
        if answer.is_ok() || self.groups > 0 {
            self.flush()?;
        }
        let cutoff = answer?.into_parts().1;
        if let Layout::Picture(picture) = &self.layout {
            stop::finishing();
            picture.write(session.call.query.k(), cutoff.is_some())?;
        }
        Ok(cutoff)
    }

    fn print_whole(&mut self, session: &mut Session) -> Result<Option<Cutoff>, Failure> {
        let (Content::Sets(found), cutoff) = session.ask(true, |asked| asked.answer())?.into_parts() else {
            unreachable!("the question finds sets")
        };
        // Only communities are of no use unless they are whole.
        let may_be_partial = session.call.question.family != Family::Communities;
        if cutoff.is_some()
            && (!may_be_partial || found.sets.is_empty() && !found.has_roles && found.whose.is_none())
        {
            return Ok(cutoff);
        }
        note_unproven(&found);
        if cutoff.is_some()
            || found.has_roles
            || found.whose.is_some()
            || matches!(self.layout, Layout::GraphMl)
        {
            stop::finishing();
        }
        if matches!(self.layout, Layout::GraphMl) {
            graphml::write_groups(self.graph, found.groups(), cutoff.is_some())?;
        }
        self.print(&found).and_then(|()| self.flush()).map(|()| cutoff)
    }

    fn print(&mut self, found: &Found) -> Result<(), Failure> {
        self.groups += found.group_count();
        for group in found.groups().take_while(|_| found.has_roles) {
            self.in_fringes += group.fringe.len();
            self.in_extensions += group.extension.len();
        }
        let whose = found.whose.as_deref();
        match &mut self.layout {
            Layout::Lines(lines) => (found.groups().enumerate())
                .try_for_each(|(i, group)| lines.write(whose.map(|whose| whose[i]), group, found.has_roles)),
            Layout::View(view, rows) => rows.write(&view.table_of(found, self.graph)?, whose),
            Layout::Picture(picture) => found.groups().try_for_each(|group| picture.add(group)),
            Layout::GraphMl => Ok(()),
        }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        match &mut self.layout {
            Layout::Lines(lines) => lines.flush(),
            Layout::View(_, rows) => rows.flush(),
            Layout::Picture(_) | Layout::GraphMl => Ok(()),
        }
    }

    /// Counts what was asked for, but is not in this kind of output.
    fn note_unseen(&self, matches: &ArgMatches, output: Output) {
        let shows = match &self.layout {
            Layout::Lines(_) => [output.output_format == Some(OutputFormat::Jsonl); 2],
            Layout::View(view, _) => [matches!(view.name(), "memberships" | "groups"); 2],
            Layout::Picture(_) => [true, false],
            Layout::GraphMl => [true; 2],
        };
        let parts = [(FRINGE, "fringes", self.in_fringes), (EXTEND, "extensions", self.in_extensions)];
        for ((option, part, vertices), is_shown) in parts.into_iter().zip(shows) {
            if !is_shown && !args::values(matches, &option).is_empty() {
                note(format_args!(
                    "vertices in the {part}, which are not printed: {vertices}; --memberships shows them"
                ));
            }
        }
    }
}
