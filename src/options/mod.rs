//! Every option: its name, type, limits and help, and who takes it. The command's flags, the typed C calls, the
//! hosts' signatures and the manual's tables are all made from these.

mod field;
pub mod reading;
pub mod search;
mod spelling;

pub use field::{Audience, Family, Field, Place, Refusal, Type, Value, parse_size};
pub use spelling::{Spelling, mentions};
