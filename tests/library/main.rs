//! The library and the command, as their users call them. One binary, so that it links once.

mod as_saved;
mod brute;
#[cfg(feature = "cli")]
mod cliffs;
mod command;
mod exactness;
mod expected;
mod formats;
mod graphs;
mod groups;
mod paper;

mod questions;
mod running;
mod support;
#[cfg(feature = "cli")]
mod tables;
mod writers;
