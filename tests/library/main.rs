//! The library and the command, as their users call them. One binary, so that it links once.

mod brute;
mod cliffs;
mod exactness;
mod expected;
mod formats;
mod graphs;
mod groups;
mod paper;
mod questions;
mod running;
mod support;
mod weights;
mod writers;

#[cfg(feature = "cli")]
mod as_saved;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod described;
#[cfg(feature = "cli")]
mod manual;
#[cfg(feature = "cli")]
mod parquet_files;
#[cfg(feature = "cli")]
mod routes;
#[cfg(feature = "cli")]
mod tables;
