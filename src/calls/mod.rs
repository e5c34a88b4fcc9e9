//! The questions as tables, asked by name. This is the one description of them that the database
//! plugins and the language packages work from.

mod call;
mod field;
mod groups;
mod guess;
mod ids;
mod lists;
mod options;
mod questions;
mod reading;
mod table;

pub use call::Call;
pub use field::{Audience, Field, Place, Type};
pub use lists::Member;
pub use questions::{QUESTIONS, Question};
pub use reading::set_reader_option;
pub use table::{Column, NO_VERTEX, Rows, Step, Table};
