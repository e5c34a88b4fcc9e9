//! The questions: what each is called, takes and gives, and the one way to run it. Every host but Rust asks through
//! a [`Call`]. This is public only for the command, and any version may change it.

#![allow(missing_docs, reason = "it is no part of the crate's API")]

mod all;
#[cfg(feature = "arrow")]
pub mod arrow;
mod asked;
mod call;
mod figures;
mod found;
mod guess;
mod lists;
mod rows;
mod table;

pub use all::{LOAD, QUESTIONS, Question, REPORT};
pub use asked::{Asked, Content};
pub use call::Call;
pub use found::Found;
pub use lists::{Lists, Member};
pub(crate) use rows::Rows;
pub use table::{Column, NO_VERTEX, Table};

pub use crate::options::{Audience, Family, Field, Place, Type, reading, search};
