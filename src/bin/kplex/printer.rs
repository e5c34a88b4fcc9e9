//! Groups, or plexes, in the layout that was asked for.

use kplex::{Graph, Group};

use crate::args::{Layout, Task};
use crate::failure::Failure;
use crate::output::{Cell, RowWriter, SetWriter};

const MEMBERSHIPS: &[&str] = &["whose", "group", "vertex", "role"];
const SCORES: &[&str] = &["whose", "group", "size", "edges", "density", "conductance"];

enum Output<'a> {
    Lines(SetWriter<'a>),
    Memberships(RowWriter),
    Scores(RowWriter),
}

pub struct Printer<'a> {
    graph: &'a Graph,
    output: Output<'a>,
    /// Whether a line of JSON has a fringe and an extension.
    pub has_roles: bool,
    /// Whether a group is known by its digest, since its place in the output may differ from run to run.
    pub is_unordered: bool,
    pub printed: u64,
}

impl Layout {
    /// Fails, before the graph is read, if the options do not go together.
    pub fn check(self, task: &Task) -> Result<(), Failure> {
        if task.headings && !self.is_table() {
            return Err(Failure::Usage(
                "--headings needs a table, and a set on each line is none: add --memberships".into(),
            ));
        }
        Ok(())
    }

    pub fn is_table(self) -> bool {
        self.memberships || self.scores
    }
}

impl<'a> Printer<'a> {
    /// With `is_for_each`, each group is somebody's.
    pub fn new(task: &Task, graph: &'a Graph, layout: Layout, is_for_each: bool) -> Result<Self, Failure> {
        let table = |columns: &'static [&'static str]| {
            RowWriter::new(task, &columns[usize::from(!is_for_each)..]).inspect(RowWriter::heading)
        };
        let output = match layout {
            Layout { memberships: true, .. } => Output::Memberships(table(MEMBERSHIPS)?),
            Layout { scores: true, .. } => Output::Scores(table(SCORES)?),
            _ => Output::Lines(SetWriter::new(task, graph)?),
        };
        Ok(Self { graph, output, has_roles: false, is_unordered: false, printed: 0 })
    }

    #[inline]
    pub fn print(&mut self, whose: Option<u32>, group: Group) -> Result<(), Failure> {
        self.printed += 1;
        let (graph, number) = (self.graph, self.printed);
        let (name, first) = (|vertex| Cell::Name(graph.name(vertex)), usize::from(whose.is_none()));
        let owner = || whose.map_or(Cell::Word(""), name);
        match &mut self.output {
            Output::Lines(writer) => writer.write(whose, group, self.has_roles),
            // One record, so that a timeout cannot leave a part of a group that looks whole.
            Output::Memberships(table) => {
                let number = if self.is_unordered { graph.digest(group.core)? } else { number };
                for (vertex, role) in group.roles() {
                    table.append(
                        &[owner(), Cell::Number(number), name(vertex), Cell::Word(Group::ROLES[role])]
                            [first..],
                    );
                }
                table.end_record()
            }
            Output::Scores(table) => {
                let score = graph.score(group.core)?;
                let [number, size, edges] = [number, group.core.len() as u64, score.edges].map(Cell::Number);
                table.row(
                    &[
                        owner(),
                        number,
                        size,
                        edges,
                        Cell::Share(score.density),
                        Cell::Share(score.conductance),
                    ][first..],
                )
            }
        }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        match &mut self.output {
            Output::Lines(writer) => writer.flush(),
            Output::Memberships(table) | Output::Scores(table) => table.flush(),
        }
    }
}
