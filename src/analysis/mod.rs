//! The questions that a graph answers. Each is a sink or a restriction over the one search.

mod count;
mod list;
