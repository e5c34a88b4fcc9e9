//! Each question: its names, its options, its columns, and how it is answered.
//!
//! Users of SQLite and PostgreSQL may give a question's options by position, so a new one goes last.
//! A released question never gets another column, since `SELECT *` would change.

use std::ffi::CStr;

use super::Audience::{Databases, Languages};
use super::Type::{Integer, Real, Vertex, Vertices};
use super::ids::Ids;
use super::options::*;
use super::table::{NO_VERTEX, mapped, streamed, whole};
use super::{Audience, Call, Column, Field, Place, Rows, Table, groups};
use crate::error::{Cause, Error, Result};
use crate::{Estimate, Graph, Pairs, Query, Sets, Verdict, VertexCounts};

pub struct Question {
    pub name: &'static CStr,
    /// Its name in a database.
    pub function: &'static CStr,
    pub summary: &'static CStr,
    options: &'static [&'static [Field]],
    pub columns: &'static [Field],
    pub(super) start: fn(&Call, &Graph, Query) -> Result<Rows>,
}

impl Question {
    pub fn options(&self, audience: Audience) -> impl Iterator<Item = &'static Field> {
        let all = self.options.iter().copied().flatten();
        all.filter(move |option| option.audience.is_none_or(|only| only == audience))
    }
}

/// The options of every search, around its limit of rows.
const fn search(max_results: Field) -> [Field; 12] {
    [
        CONTAINING,
        CONNECTED,
        MUTUAL,
        THREADS,
        max_results,
        MEMORY_LIMIT,
        MEMORY_LIMIT_OR_0,
        MAX_SIZE,
        SORTED,
        TIMEOUT,
        SHARD,
        SHARDS,
    ]
}

const FOR_SETS: &[Field] = &search(MAX_RESULTS);
const FOR_FIGURES: &[Field] =
    &search(MAX_RESULTS.refused("would leave the figures short; give it to kplex, and count the rows"));

const SIZE: Field = Field::new(c"size", Integer);
const COUNT: Field = Field::new(c"count", Integer);
const VERTEX: Field = Field::new(c"vertex", Vertex);
const MEMBERS: Field = Field::new(c"members", Vertices);
const PLEXES: &[Field] = &[Field::new(c"plex_id", Integer), SIZE, MEMBERS];
const GROUP_ID: Field = Field::new(c"group_id", Integer);
const FRINGE_MEMBERS: Field = Field::new(c"fringe_members", Vertices);
const EXTENSION_MEMBERS: Field = Field::new(c"extension_members", Vertices);

/// Its default depends on the subject.
const ANY_MIN_SIZE: Field = MIN_SIZE.at(Place::Leading);
const FOR_GROUPS: &[Field] =
    &[TOP, FRINGE, EXTEND, CONTAINING, CONNECTED, MUTUAL, THREADS, MEMORY_LIMIT, MEMORY_LIMIT_OR_0, TIMEOUT];
const FOR_ANY_SUBJECT: &[&[Field]] =
    &[&[K, ANY_MIN_SIZE, QUESTION], FOR_GROUPS, &[OVERLAP, OUTERMOST, MAX_SIZE, SORTED]];

pub static QUESTIONS: &[Question] = &[
    Question {
        name: c"list",
        function: c"kplex",
        summary: c"the maximal k-plexes of at least min_size members",
        options: &[&[K, MIN_SIZE, LIMIT], FOR_SETS],
        columns: PLEXES,
        start: |call, graph, query| {
            let (cursor, ids) = call.listing(graph, query.limit(call.row_limit()))?;
            Ok(mapped(streamed(cursor), Sets::len, move |sets, before| Table::of_sets(sets, &ids, before)))
        },
    },
    Question {
        name: c"count",
        function: c"kplex_count",
        summary: c"the number of maximal k-plexes",
        options: &[&[K, MIN_SIZE], FOR_FIGURES],
        columns: &[COUNT],
        start: |_, graph, query| {
            whole(graph.start_count(&query)?, |count| Table::new(1, [Column::integers([count])?]))
        },
    },
    Question {
        name: c"sizes",
        function: c"kplex_sizes",
        summary: c"the number of maximal k-plexes of each size",
        options: &[&[K, MIN_SIZE], FOR_FIGURES],
        columns: &[SIZE, COUNT],
        start: |_, graph, query| whole(graph.start_sizes(&query)?, sizes),
    },
    Question {
        name: c"vertices",
        function: c"kplex_vertices",
        summary: c"for each vertex, how many maximal k-plexes hold it, and the size of the largest",
        options: &[&[K, MIN_SIZE], FOR_FIGURES],
        columns: &[VERTEX, COUNT, Field::new(c"largest", Integer)],
        start: |_, graph, query| whole(graph.start_vertex_counts(&query)?, vertices),
    },
    Question {
        name: c"largest",
        function: c"kplex_largest",
        summary: c"the largest maximal k-plexes",
        options: &[&[K, MIN_SIZE.at(Place::Leading).or(c"1"), TOP], FOR_SETS],
        columns: PLEXES,
        start: |call, graph, query| {
            // A database shows the ids, so its ties must always be broken alike.
            let query = if call.audience == Databases { query.sorted(true) } else { query };
            whole(graph.start_largest(&query, call.top().unwrap_or(1))?, |sets| {
                Table::of_sets(sets, &Ids::Serial, 0)
            })
        },
    },
    Question {
        name: c"communities",
        function: c"kplex_communities",
        summary: c"the groups of maximal k-plexes that overlap",
        options: &[&[K, MIN_SIZE, OVERLAP], FOR_SETS, &[OUTERMOST]],
        columns: &[Field::new(c"community_id", Integer), SIZE, MEMBERS],
        start: |call, graph, query| {
            whole(graph.start_communities(&query, call.overlap())?, |sets| {
                Table::of_sets(sets, &Ids::Serial, 0)
            })
        },
    },
    Question {
        name: c"estimate",
        function: c"kplex_estimate",
        summary: c"the likely number of maximal k-plexes, and the seconds that counting them would take",
        options: &[
            &[K, MIN_SIZE, CONTAINING, CONNECTED, MUTUAL, THREADS, MEMORY_LIMIT, MEMORY_LIMIT_OR_0, MAX_SIZE],
            &[TIMEOUT, SHARD, SHARDS, SORTED.only(Languages)],
        ],
        columns: &[
            Field::new(c"count", Real),
            Field::new(c"count_low", Real),
            Field::new(c"count_high", Real),
            Field::new(c"seconds", Real),
            Field::new(c"seconds_low", Real),
            Field::new(c"seconds_high", Real),
        ],
        start: |_, graph, query| whole(graph.start_estimate(&query)?, estimate),
    },
    Question {
        name: c"check",
        function: c"kplex_check",
        summary: c"for each set, whether it is a maximal k-plex",
        options: &[
            &[K, SETS, MUTUAL, THREADS, MEMORY_LIMIT, MEMORY_LIMIT_OR_0, TIMEOUT, SHARD, SHARDS],
            // These play no part. The packages take them so that one set of options serves every question.
            &[
                CONTAINING.only(Languages),
                CONNECTED.only(Languages),
                MAX_SIZE.only(Languages),
                SORTED.only(Languages),
            ],
        ],
        columns: &[
            Field::new(c"set_id", Integer),
            Field::words(c"verdict", &[c"maximal", c"extendable", c"not-a-plex"]),
            VERTEX,
        ],
        start: |call, graph, query| {
            whole(graph.start_check(&query, &call.sets(&SETS, graph)?).map_err(count_sets_from_1)?, verdicts)
        },
    },
    Question {
        name: c"groups",
        function: c"kplex_groups",
        summary:
            c"distinct groups: a largest k-plex, then a largest among the vertices that are left, and so on",
        options: &[&[K, ANY_MIN_SIZE], FOR_GROUPS, &[MAX_RESULTS]],
        columns: &[GROUP_ID, SIZE, MEMBERS, FRINGE_MEMBERS, EXTENSION_MEMBERS],
        start: groups::groups,
    },
    Question {
        name: c"memberships",
        function: c"kplex_memberships",
        summary: c"each vertex of each group, and its role",
        options: FOR_ANY_SUBJECT,
        columns: &[GROUP_ID, VERTEX, Field::words(c"role", &[c"member", c"fringe", c"extension"])],
        start: groups::memberships,
    },
    Question {
        name: c"scores",
        function: c"kplex_scores",
        summary: c"for each group, how tight its core is, and how well it stands apart",
        options: FOR_ANY_SUBJECT,
        columns: &[
            GROUP_ID,
            SIZE,
            Field::new(c"edges", Integer),
            Field::new(c"density", Real),
            Field::new(c"conductance", Real),
        ],
        start: groups::scores,
    },
    Question {
        name: c"for_each",
        function: c"kplex_for_each",
        summary: c"the groups, or the largest k-plexes, around each of some vertices",
        options: &[
            &[K, VERTICES, ANY_MIN_SIZE, Field { words: QUESTION.words.split_at(2).0, ..QUESTION }],
            FOR_GROUPS,
            &[MAX_SIZE, SORTED],
        ],
        columns: &[Field::new(c"whose", Vertex), GROUP_ID, SIZE, MEMBERS, FRINGE_MEMBERS, EXTENSION_MEMBERS],
        start: groups::for_each,
    },
    Question {
        name: c"pairs",
        function: c"kplex_pairs",
        summary: c"for each pair of vertices that share a maximal k-plex, how many hold both",
        options: &[&[K, MIN_SIZE], FOR_FIGURES],
        columns: &[Field::new(c"u", Vertex), Field::new(c"v", Vertex), COUNT],
        start: |_, graph, query| {
            whole(graph.start_pairs(&query)?, |Pairs { first, second, plexes }| {
                Table::new(
                    plexes.len(),
                    [Column::Numbers(first), Column::Numbers(second), Column::Integers(plexes)],
                )
            })
        },
    },
];

fn sizes(counts: Vec<u64>) -> Result<Table> {
    let occurring = (0..).zip(counts.iter().copied()).filter(|&(_, count)| count > 0);
    let (sizes, counts) = (occurring.clone().map(|row| row.0), occurring.clone().map(|row| row.1));
    Table::new(occurring.count(), [Column::integers(sizes)?, Column::integers(counts)?])
}

fn vertices(VertexCounts { plexes, largest }: VertexCounts) -> Result<Table> {
    let (rows, largest) = (plexes.len(), Column::integers(largest.into_iter().map(u64::from))?);
    Table::new(rows, [Column::numbers(0..rows as u32)?, Column::Integers(plexes), largest])
}

fn estimate(Estimate { count, seconds }: Estimate) -> Result<Table> {
    let figures = [count.likely, count.low, count.high, seconds.likely, seconds.low, seconds.high];
    Table::new(1, figures.map(|figure| Column::Reals(vec![figure])))
}

fn verdicts(verdicts: Vec<Verdict>) -> Result<Table> {
    let rows = verdicts.iter().map(|&verdict| match verdict {
        Verdict::Maximal => (0, NO_VERTEX),
        Verdict::Extendable(vertex) => (1, vertex),
        Verdict::NotAPlex(member) => (2, member),
    });
    let (words, vertices) = (rows.clone().map(|row| row.0), rows.map(|row| row.1));
    let ids = Column::integers(1..=verdicts.len() as u64)?;
    Table::new(verdicts.len(), [ids, Column::numbers(words)?, Column::numbers(vertices)?])
}

/// As `set_id` does. A vertex's number would mean nothing to someone who gave its key.
fn count_sets_from_1(error: Error) -> Error {
    match error.details() {
        Some(cause @ Cause::RepeatedMember { set, .. }) => {
            Error::argument(format!("set {} has a member twice", set + 1)).because(cause.clone())
        }
        _ => error,
    }
}
