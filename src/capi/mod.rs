//! The C ABI, with one file per handle. The doc comments here become `include/kplex.h`, and the
//! conventions that every call follows are stated once, at the top of that header.

#![allow(non_camel_case_types, reason = "these are the C names")]
#![allow(clippy::missing_safety_doc, clippy::undocumented_unsafe_blocks)]
// Every unsafe block here reads or writes through a caller's pointer, which the header requires to
// be valid unless it is NULL.

mod answer;
mod boundary;
mod builder;
mod call;
mod cancel;
mod cursor;
mod description;
mod graph;
mod groups;
mod job;
mod progress;
mod query;
mod questions;
mod reader;
mod search;
mod status;
#[cfg(test)]
mod tests;
