//! Each question: its names, its help, its arguments, its columns, and how it is answered.

use std::ffi::CStr;

use super::{Found, Table, figures, found};
use crate::control::Control;
use crate::error::{Answer, Error, Result};
use crate::options::Type::{Integer, Item, Real, Text, Vertex, Vertices};
use crate::options::search::{
    self, K, LIMIT, MAX_RESULTS, MIN_SIZE, QUESTION, SETS, SHARD, VERTICES, WITH_MEMBERS, WITHIN,
};
use crate::options::{Audience, Family, Field, Place};
use crate::run::Run;
use crate::{Graph, Sets};

pub struct Question {
    pub name: &'static CStr,
    /// Its name in a database.
    pub function: &'static CStr,
    /// What it gives, in a few words.
    pub summary: &'static CStr,
    /// Whole sentences.
    pub details: &'static str,
    pub family: Family,
    /// The options that are its own. Those that have a place come first.
    pub arguments: &'static [Field],
    pub columns: &'static [Field],
    pub(super) work: Work,
}

pub(super) enum Work {
    /// From the search, and the sets that the caller gave.
    Figures(fn(&Run, &Sets) -> Result<Answer<Table>>),
    /// From the sets that the question finds, or that its subject does.
    Tabulate(fn(&Found, &Graph, &Control) -> Result<Table>),
}

const SIZE: Field = Field::new(c"size", Integer);
const COUNT: Field = Field::new(c"count", Integer);
const VERTEX: Field = Field::new(c"vertex", Vertex);
const MEMBERS: Field = Field::new(c"members", Vertices);
const PLEXES: &[Field] = &[Field::new(c"plex_id", Integer), SIZE, MEMBERS];
const WEIGHT: Field = Field::new(c"weight", Real);
const GROUP_ID: Field = Field::new(c"group_id", Integer);
const FRINGE_MEMBERS: Field = Field::new(c"fringe_members", Vertices);
const EXTENSION_MEMBERS: Field = Field::new(c"extension_members", Vertices);

const ANY_MIN_SIZE: Field = MIN_SIZE.at(Place::Leading);
const SUBJECTS_MIN_SIZE: Field = ANY_MIN_SIZE.or("that of the question");
const OF_ANY_SUBJECT: &[Field] = &[K, SUBJECTS_MIN_SIZE, QUESTION];

pub static QUESTIONS: &[Question] = &[
    Question {
        name: c"list",
        function: c"kplex",
        summary: c"the maximal k-plexes of at least min_size members",
        details: "They come as they are found, in no particular order unless they are `sorted`.",
        family: Family::List,
        arguments: &[K, MIN_SIZE],
        columns: PLEXES,
        work: Work::Tabulate(found::cores),
    },
    Question {
        name: c"count",
        function: c"kplex_count",
        summary: c"the number of maximal k-plexes",
        details: "Counting is faster than listing, and stores no plex.",
        family: Family::Figures,
        arguments: &[K, MIN_SIZE],
        columns: &[COUNT],
        work: Work::Figures(figures::count),
    },
    Question {
        name: c"sizes",
        function: c"kplex_sizes",
        summary: c"the number of maximal k-plexes of each size",
        details: "No plex is stored.",
        family: Family::Figures,
        arguments: &[K, MIN_SIZE],
        columns: &[SIZE, COUNT],
        work: Work::Figures(figures::sizes),
    },
    Question {
        name: c"vertices",
        function: c"kplex_vertices",
        summary: c"for each vertex, how many maximal k-plexes hold it, and the size of the largest",
        details: "Both are 0 for a vertex in no plex. No plex is stored.",
        family: Family::Figures,
        arguments: &[K, MIN_SIZE],
        columns: &[VERTEX, COUNT, Field::new(c"largest", Integer)],
        work: Work::Figures(figures::vertices),
    },
    Question {
        name: c"largest",
        function: c"kplex_largest",
        summary: c"the largest maximal k-plexes",
        details: "With a `min_size` of 1, no k-plex is larger than the first. Any of those that tie for the last \
                  place may be given, unless they are `sorted`.",
        family: Family::Largest,
        arguments: &[K, ANY_MIN_SIZE.or("1")],
        columns: PLEXES,
        work: Work::Tabulate(found::cores),
    },
    Question {
        name: c"communities",
        function: c"kplex_communities",
        summary: c"the unions of maximal k-plexes that overlap",
        details: "Plexes that share enough members are merged, directly or through others. For k = 1 that is \
                  clique percolation. The largest comes first, and a vertex may be in several. Memory grows with \
                  the number of plexes.",
        family: Family::Communities,
        arguments: &[K, MIN_SIZE],
        columns: &[Field::new(c"community_id", Integer), SIZE, MEMBERS],
        work: Work::Tabulate(found::cores),
    },
    Question {
        name: c"estimate",
        function: c"kplex_estimate",
        summary: c"the likely number of maximal k-plexes, and the seconds that counting them would take",
        details: "It samples the search, usually for about half a second. Each figure has a range that usually \
                  holds the truth.",
        family: Family::Figures,
        arguments: &[K, MIN_SIZE],
        columns: &[
            Field::new(c"count", Real),
            Field::new(c"count_low", Real),
            Field::new(c"count_high", Real),
            Field::new(c"seconds", Real),
            Field::new(c"seconds_low", Real),
            Field::new(c"seconds_high", Real),
        ],
        work: Work::Figures(figures::estimate),
    },
    Question {
        name: c"check",
        function: c"kplex_check",
        summary: c"for each set, whether it is a maximal k-plex",
        details: "An extendable set comes with the first vertex that could join it. One that is not a plex comes \
                  with the first member that misses too many.",
        family: Family::Plain,
        arguments: &[K, SETS],
        columns: &[
            Field::new(c"set_id", Integer),
            Field::words(c"verdict", &[c"maximal", c"extendable", c"not-a-plex"]),
            VERTEX,
        ],
        work: Work::Figures(figures::verdicts),
    },
    Question {
        name: c"groups",
        function: c"kplex_groups",
        summary:
            c"distinct groups: a largest k-plex, then a largest among the vertices that are left, and so on",
        details: "All vertices start free. Each round takes a largest k-plex among the free vertices as a group's \
                  core, and its members stop being free. That ends after `top` groups, or below `min_size`. The \
                  answer depends only on the vertices' names and the edges.",
        family: Family::Groups,
        arguments: &[K, ANY_MIN_SIZE.or("the greater of k + 2 and 2k - 1")],
        columns: &[GROUP_ID, SIZE, MEMBERS, FRINGE_MEMBERS, EXTENSION_MEMBERS],
        work: Work::Tabulate(found::groups),
    },
    Question {
        name: c"memberships",
        function: c"kplex_memberships",
        summary: c"each vertex of each group, and its role",
        details: "The role is member, fringe or extension.",
        family: Family::View,
        arguments: OF_ANY_SUBJECT,
        columns: &[GROUP_ID, VERTEX, Field::words(c"role", &[c"member", c"fringe", c"extension"])],
        work: Work::Tabulate(found::memberships),
    },
    Question {
        name: c"scores",
        function: c"kplex_scores",
        summary: c"for each group, how tight its core is, and how well it stands apart",
        details: "Density is the share of the core's pairs that are tied. Conductance is the edges that leave it, \
                  over the sum of the degrees of its vertices or of all the others, whichever is less. The \
                  key follows from the members' names alone, so two runs join on it. The weight is that of the \
                  core's edges. Cohesion is that weight, over itself and that of the edges that leave and twice the \
                  mean weight for each member.",
        family: Family::View,
        arguments: &[K, SUBJECTS_MIN_SIZE, QUESTION, WITH_MEMBERS],
        columns: &[
            GROUP_ID,
            SIZE,
            Field::new(c"edges", Integer),
            Field::new(c"density", Real),
            Field::new(c"conductance", Real),
            Field::new(c"key", Text),
            WEIGHT,
            Field::new(c"cohesion", Real),
            MEMBERS.needing(&WITH_MEMBERS),
            Field::new(c"upper_bound", Integer).needing(&WITHIN),
        ],
        work: Work::Tabulate(found::scores),
    },
    Question {
        name: c"ties",
        function: c"kplex_ties",
        summary: c"each pair of each group's core, whether it is tied, and how strongly",
        details: "Tied is 1 for an edge, and 0 for a pair that is missing, which also weighs 0.",
        family: Family::View,
        arguments: OF_ANY_SUBJECT,
        columns: &[
            GROUP_ID,
            Field::new(c"u", Vertex),
            Field::new(c"v", Vertex),
            Field::new(c"tied", Integer),
            WEIGHT,
        ],
        work: Work::Tabulate(found::ties),
    },
    Question {
        name: c"items",
        function: c"kplex_items",
        summary: c"the items that two or more members of each group's core share",
        details: "The graph must have two modes. Members is how many of the core have the item, and degree how many \
                  of all the vertices do.",
        family: Family::View,
        arguments: OF_ANY_SUBJECT,
        columns: &[
            GROUP_ID,
            Field::new(c"item", Item),
            Field::new(c"members", Integer),
            Field::new(c"degree", Integer),
        ],
        work: Work::Tabulate(found::items),
    },
    Question {
        name: c"for_each",
        function: c"kplex_for_each",
        summary: c"the groups, or the largest k-plexes, around each of some vertices",
        details: "Each answer is as if the search were `containing` that vertex too.",
        family: Family::View,
        arguments: &[
            K,
            VERTICES,
            SUBJECTS_MIN_SIZE,
            Field::words(c"question", &[c"groups", c"largest"]).or("groups").help(QUESTION.help),
        ],
        columns: &[Field::new(c"whose", Vertex), GROUP_ID, SIZE, MEMBERS, FRINGE_MEMBERS, EXTENSION_MEMBERS],
        work: Work::Tabulate(found::for_each),
    },
    Question {
        name: c"pairs",
        function: c"kplex_pairs",
        summary: c"for each pair of vertices that share a maximal k-plex, how many hold both",
        details: "That is the co-membership matrix, without its diagonal. No plex is stored.",
        family: Family::Figures,
        arguments: &[K, MIN_SIZE],
        columns: &[Field::new(c"u", Vertex), Field::new(c"v", Vertex), COUNT],
        work: Work::Figures(figures::pairs),
    },
];

/// A database has no other way to show what the command prints when it reads a file.
pub static REPORT: Question = Question {
    name: c"report",
    function: c"kplex_report",
    summary: c"what making the graph dropped and merged, and the range of its weights",
    details: "",
    family: Family::Plain,
    arguments: &[],
    columns: &[Field::new(c"note_id", Integer), Field::new(c"note", Text)],
    work: Work::Figures(figures::report),
};

/// Making a graph has some of the options of a question, but no answer.
pub static LOAD: Question = Question {
    name: c"load",
    function: c"a load",
    summary: c"",
    details: "",
    family: Family::Plain,
    arguments: &[],
    columns: &[],
    work: Work::Figures(|_, _| Table::new(0, []).map(Answer::Whole)),
};

impl Question {
    pub fn named(name: &str) -> Result<&'static Self> {
        let question = QUESTIONS.iter().chain([&REPORT]).find(|question| question.name() == name);
        question.ok_or_else(|| Error::argument(format!("no question is called \"{name:.64}\"")))
    }

    pub fn name(&self) -> &'static str {
        self.name.to_str().expect("it is ASCII")
    }

    /// The questions that a view can be about.
    pub fn subjects(&self) -> impl Iterator<Item = &'static Self> {
        let choices = self.arguments.iter().filter(|argument| argument.name == QUESTION.name);
        choices.flat_map(Field::all_words).flat_map(Self::named)
    }

    pub fn takes(&self, option: &Field) -> bool {
        // A view is of the whole answer, since its rows are not the sets.
        let is_passed_on = match option.name {
            // Two searches against the clock may differ, so their tables would not join.
            name if name == WITHIN.name => {
                self.columns.iter().any(|column| column.needs.is_some_and(|needed| needed.name == name))
            }
            name => ![LIMIT.name, MAX_RESULTS.name, SHARD.name].contains(&name),
        };
        option.is_for(self.family) || (is_passed_on && self.subjects().any(|subject| subject.takes(option)))
    }

    pub fn options(&self, audience: Audience) -> impl Iterator<Item = &'static Field> {
        let named =
            search::named().filter(move |option| option.audiences.contains(&audience) && self.takes(option));
        self.arguments.iter().filter(move |argument| argument.audiences.contains(&audience)).chain(named)
    }

    /// Fails if the graph cannot give this question's columns.
    pub fn suits(&self, graph: &Graph) -> Result<()> {
        let has_items = self.columns.iter().any(|column| column.kind == Item);
        if has_items { graph.require_items().map(drop) } else { Ok(()) }
    }

    /// This question's table about some sets.
    pub fn table_of(&self, found: &Found, graph: &Graph) -> Result<Table> {
        self.tabulate(found, graph, &Control::default())
    }

    pub(super) fn tabulate(&self, found: &Found, graph: &Graph, control: &Control) -> Result<Table> {
        match self.work {
            Work::Tabulate(tabulate) => tabulate(found, graph, control),
            Work::Figures(_) => Err(Error::argument(format!("{} is not about sets", self.name()))),
        }
    }
}
