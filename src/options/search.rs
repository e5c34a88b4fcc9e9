//! The options of the questions.

use super::Audience::{Command, Databases, Languages, Typed};
use super::Family::{Communities, Figures, Groups, Largest, List, View};
use super::Type::{Boolean, Callback, Integer, Real, Seconds, Sets, Shard, Size, Vertices};
use super::{Family, Field, Place, reading};

/// The largest k that a query takes.
// The kernel counts misses in bytes, and must tell apart a few more than k.
pub const MAX_K: u32 = 200;
/// The most threads that a call takes.
pub const MAX_THREADS: usize = 1024;

/// The arguments that questions name for themselves.
pub const OWN: &[Field] = &[K, MIN_SIZE, VERTICES, SETS, QUESTION, WITH_MEMBERS];

/// In Rust, C++ and C, these are arguments of their question, and no part of a query.
pub const ARGUMENTS: &[Field] = &[TOP, OVERLAP];

const SEARCHES: &[Family] = &[List, Largest, Communities, Groups, Figures];

/// The options that go by name, under their headings in the manual.
pub const SECTIONS: &[(&str, &[Field])] = &[
    ("How many, and in what order", &[TOP, LIMIT, MAX_RESULTS, SORTED, RANK]),
    ("Groups and communities", &[OVERLAP, OUTERMOST, FRINGE, EXTEND]),
    ("Which plexes", &[CONTAINING, CONNECTED, MAX_SIZE, SHARD]),
    ("Time, threads and memory", &[THREADS, MEMORY_LIMIT, TIMEOUT, WITHIN, PROGRESS]),
    ("For comparisons", &[ALGORITHM]),
    ("Making the graph", MAKING),
];

/// A database makes the graph as part of the call.
pub const MAKING: &[Field] = &[
    reading::MUTUAL.only(&[Databases]),
    reading::MIN_WEIGHT.only(&[Databases]),
    reading::REPEATS.only(&[Databases]),
    reading::ABSOLUTE.only(&[Databases]),
    reading::TWO_MODE.only(&[Databases]),
    reading::MIN_SHARED.only(&[Databases]),
    reading::MAX_DEGREE.only(&[Databases]),
];

pub const K: Field = Field::positive(c"k")
    .up_to(MAX_K as f64)
    .at(Place::Required)
    .help("Each member may miss k - 1 of the others, so 1 finds cliques.");

pub const MIN_SIZE: Field =
    Field::positive(c"min_size").at(Place::Required).help("The least number of members, also called q.");

pub const VERTICES: Field = Field::new(c"vertices", Vertices)
    .at(Place::Required)
    .help("The vertices to search around, each in turn. They are spread over the threads.");

pub const SETS: Field = Field::new(c"sets", Sets).at(Place::Required).help("The sets of vertices to judge.");

pub const QUESTION: Field = Field::words(c"question", &[c"groups", c"largest", c"communities", c"list"])
    .or("groups")
    .help("The question whose sets are taken as the groups.");

pub const WITH_MEMBERS: Field = Field::new(c"with_members", Boolean)
    .only(&[Languages])
    .help("Adds the column `members`, so that one search gives the groups and their scores.");

pub const TOP: Field = Field::new(c"top", Integer)
    .from(1.0)
    .of(&[Groups, Largest])
    .or("all the groups, or one plex")
    .help("How many groups, or how many of the largest plexes.");

pub const LIMIT: Field = Field::new(c"limit", Integer)
    .of(&[List])
    .only(&[Command, Typed, Languages])
    .help("Ends a listing after this many plexes.");

pub const MAX_RESULTS: Field = Field::new(c"max_results", Integer)
    .of(&[List, Largest, Communities, Groups])
    .only(&[Databases])
    .help("Ends after this many rows. It is also the default of `top`.");

pub const SORTED: Field = Field::new(c"sorted", Boolean).of(&[List, Largest, Communities, View]).help(
    "Gives the largest first, and then goes by the members. A listing is then held in memory until its end. \
     With a limit, it seeks only that many of the largest, and holds about twice as many.",
);

pub const RANK: Field = Field::words(c"rank", &[c"size", c"cohesion"]).of(&[Groups, Largest, Communities]).or("size").help(
    "Which come first: the largest, or those that are best tied within and least without. By cohesion, all groups \
     are found before any is given, and `top` keeps the best of them. The largest plexes are only put in that order.",
);

pub const OVERLAP: Field = Field::positive(c"overlap")
    .of(&[Communities])
    .or("one less than `min_size`")
    .help("How many members two plexes must share to be in one community.");

pub const OUTERMOST: Field = Field::new(c"outermost", Boolean)
    .of(&[Communities])
    .help("Leaves out each community that lies inside another.");

pub const FRINGE: Field = Field::new(c"fringe", Real).above(0.0).up_to(1.0).of(&[Groups]).help(
    "Adds to a group the free vertices that are tied to at least this share of its core. They stop being free \
     too. 0.5 keeps one dense region from being sliced into many groups.",
);

pub const EXTEND: Field = Field::new(c"extend", Boolean).of(&[Groups]).help(
    "Also gives the vertices of earlier groups that make each core a maximal plex of the whole graph. This \
     extension changes no later group.",
);

pub const CONTAINING: Field = Field::new(c"containing", Vertices).of(SEARCHES).help(
    "Keeps the plexes that hold all of these vertices. They are still maximal in the whole graph. Every \
     group's core holds these and at least one other, and no other vertex is in two cores.",
);

pub const CONNECTED: Field = Field::new(c"connected", Boolean).of(SEARCHES).help(
    "Keeps the plexes that are connected. Those of 2k - 1 members or more all are. Every group's core is \
     connected, and has at least k members.",
);

pub const MAX_SIZE: Field = Field::positive(c"max_size")
    .of(&[List, Largest, Communities, Figures])
    .help("Leaves out the plexes that have more members than this.");

pub const SHARD: Field = Field::new(c"shard", Shard).of(&[List, Figures]).only(&[Command, Typed, Languages]).help(
    "Keeps one of some disjoint parts of the answer. For one graph, query and version of kplex, the parts are \
     the same on every machine.",
);

pub const THREADS: Field = Field::new(c"threads", Integer)
    .up_to(MAX_THREADS as f64)
    .or("0, but a database takes half the processors, from 2 to 4")
    .help("How many threads to use, where 0 is one for each processor.");

pub const MEMORY_LIMIT: Field = Field::new(c"memory_limit", Size).from(1.0).help(
    "Fails rather than let the search hold more than this many bytes. The graph and the results that you keep \
     do not count. The command and the databases apply it to making the graph too.",
);

pub const TIMEOUT: Field = Field::new(c"timeout", Seconds).only(&[Command, Typed, Languages]).help(
    "Gives up after this long. The time that you spend on each result counts, and in the command so does \
     loading.",
);

pub const WITHIN: Field = Field::new(c"within", Real).from(0.0).of(&[Largest, Groups]).help(
    "Gives the best that a search of so many seconds finds. The scores then end with upper_bound, which no plex \
     could pass. A plex or a group is proven largest if that is its size.",
);

pub const PROGRESS: Field = Field::new(c"progress", Callback)
    .only(&[Languages])
    .help("A function of the fraction done and the plexes found, which is called ten times a second and at the end.");

pub const ALGORITHM: Field =
    Field::words(c"algorithm", &[c"auto", c"paper"]).of(SEARCHES).only(&[Command, Typed]).or("auto").help(
        "How to search, which changes no result. The paper is \"Scaling Up Maximal k-plex Enumeration\" by Dai \
         et al. That is slower, and its memory grows with the square of the vertices within two hops of one.",
    );

pub fn named() -> impl Iterator<Item = &'static Field> {
    SECTIONS.iter().flat_map(|(_, options)| *options)
}
