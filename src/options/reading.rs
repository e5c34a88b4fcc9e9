//! The options that say how to make a graph.

use super::Audience::{Command, Languages, Typed};
use super::Field;
use super::Type::{Boolean, Heading, Headings, Real, Text};

pub const ALL: &[Field] = &[
    DIRECTED,
    MUTUAL,
    MIN_WEIGHT,
    WEIGHT_COLUMN,
    COLUMNS,
    FORMAT,
    SEPARATOR,
    HEADER,
    MISSING,
    ENCODING,
    RELATION,
    TWO_MODE,
    MIN_SHARED,
    MAX_DEGREE,
    REPEATS,
    ABSOLUTE,
    COMMENTS,
    QUOTES,
];

/// A language's graph may be directed, and then there is no default.
const DIRECTED: Field = Field::words(c"directed", &[c"either", c"mutual"]).only(&[Languages]).help(
    "Whether a tie in either direction is an edge, or it must be mutual. A directed graph or an asymmetric \
     matrix needs this. A file or a list of edges is read in either direction by default.",
);

pub const MUTUAL: Field = Field::new(c"mutual", Boolean)
    .only(&[Command, Typed])
    .help("Makes an edge only of ties in both directions.");

pub const MIN_WEIGHT: Field = Field::new(c"min_weight", Real)
    .help("Drops the pairs that weigh less than this. Without it, those that weigh 0 or less are dropped. Their ends are still vertices. It works on a kept or converted graph too.");

pub const REPEATS: Field = Field::words(c"repeats", &[c"max", c"sum", c"count", c"mean"])
    .or("max")
    .help("How the ties of one pair make its weight, before `min_weight`.");

pub const ABSOLUTE: Field =
    Field::new(c"absolute", Boolean).help("A tie weighs its absolute value, as suits a correlation.");

const WEIGHT_COLUMN: Field = Field::new(c"weight_column", Heading)
    .or("one called weight, or the third")
    .help("The column or attribute that holds the weights, or \"none\".");

const COLUMNS: Field = Field::new(c"columns", Headings)
    .help("The two columns that hold the ends. They are headings, or numbers from 1.");

const FORMAT: Field = Field::new(c"format", Text).or("told from its content and name").help(
    "The file's format: edge-list, matrix, adjacency-list, dimacs, matrix-market, metis, pajek, dl, gml, \
     graphml, gexf, sif or json.",
);

pub const SEPARATOR: Field = Field::new(c"separator", Text)
    .help("What is between a file's fields: one ASCII character, \"tab\" or \"space\".");

pub const HEADER: Field = Field::new(c"header", Boolean)
    .or("told from the file")
    .help("Whether the first row of an edge list is headings.");

pub const MISSING: Field = Field::words(c"missing", &[c"drop", c"name"])
    .help("What an end such as NA, NULL or - means in a table: drop the tie, or it is a name. A tie whose weight is missing can only be dropped.");

const COMMENTS: Field = Field::new(c"comments", Boolean)
    .or("an error for a line that could be a tie")
    .help("Whether a line of a table that starts with #, % or // is a comment.");

const QUOTES: Field = Field::new(c"quotes", Boolean)
    .or("an error for a field that would take in other rows")
    .help("Whether a double quote in a table opens a quoted field.");

pub const ENCODING: Field =
    Field::new(c"encoding", Text).help("The file's encoding, such as windows-1251 or shift_jis.");

const RELATION: Field = Field::new(c"relation", Heading)
    .or("the first")
    .help("Which of a file's networks, relations or matrices, by name or by number from 1.");

pub const TWO_MODE: Field = Field::new(c"two_mode", Boolean).help(
    "The two ends are of different kinds: vertices and their items, such as accounts and devices. The vertices are \
     then tied through the items. In a matrix, the rows are the vertices.",
);

pub const MIN_SHARED: Field =
    Field::positive(c"min_shared").or("1").help("How many items two vertices must share.");

pub const MAX_DEGREE: Field =
    Field::positive(c"max_degree").help("Leaves out the items that more vertices than this have.");
