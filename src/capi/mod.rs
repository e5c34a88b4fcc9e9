//! The C ABI, with one file per handle. The doc comments here become `include/kplex.h`, and the
//! conventions that every call follows are stated once, at the top of that header.

#![allow(dead_code, reason = "some constants are only for the header")]
#![allow(non_camel_case_types, reason = "these are the C names")]
#![allow(
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc,
    reason = "every call goes through its caller's pointers, which the header requires to be valid or NULL"
)]

mod answer;
mod arrow;
mod asking;
mod boundary;
mod builder;
mod call;
mod cancel;
mod cursor;
mod description;
#[rustfmt::skip]
mod generated;
mod graph;
mod intake;
mod job;
mod progress;
mod query;
mod reader;
mod scan;
mod search;
mod snapshot;
mod status;
#[cfg(test)]
mod tests;
mod weights;
