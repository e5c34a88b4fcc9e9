//! The questions' names, options and columns.

use std::ffi::{CStr, c_char};
use std::ptr::null;

use crate::calls::{Audience, Field, NO_VERTEX, Place, QUESTIONS, Question, Type};

/// Audience: a language package. Its calls have options for a timeout and a shard.
pub const KPLEX_FOR_LANGUAGES: u32 = 1;
/// Audience: a database plugin. Its calls have options for building the graph, and by default use
/// half the cores, from two to four.
pub const KPLEX_FOR_DATABASES: u32 = 2;

/// Type: a whole number that is not negative. A column of them is `uint64_t`.
pub const KPLEX_TYPE_INTEGER: u32 = 1;
/// Type: a number. A column of them is `double`.
pub const KPLEX_TYPE_REAL: u32 = 2;
/// Type: true or false. Only options have it.
pub const KPLEX_TYPE_BOOLEAN: u32 = 3;
/// Type: one of the field's words. A column of them is `uint32_t`, for `kplex_field_word`.
pub const KPLEX_TYPE_WORD: u32 = 4;
/// Type: a vertex or `KPLEX_NO_VERTEX`. A column of them is `uint32_t`. Only columns have it.
pub const KPLEX_TYPE_VERTEX: u32 = 5;
/// Type: a list of vertices. A column of them is `uint32_t` with offsets, as a cursor's batch is.
pub const KPLEX_TYPE_VERTICES: u32 = 6;
/// Type: a list of lists of vertices. Only options have it.
pub const KPLEX_TYPE_SETS: u32 = 7;

/// In a column of `KPLEX_TYPE_VERTEX`: a missing value.
pub const KPLEX_NO_VERTEX: u32 = 0xFFFF_FFFF;

/// Place: an option that users give by its name.
pub const KPLEX_NAMED: u32 = 0;
/// Place: an argument that users give by position, after the required ones, or leave out.
pub const KPLEX_LEADING: u32 = 1;
/// Place: an argument that users give by position, and must.
pub const KPLEX_REQUIRED: u32 = 2;

const _: () = assert!(KPLEX_NO_VERTEX == NO_VERTEX);

/// Describes a question that `kplex_call_new` takes. It is static, as are its strings and fields, so
/// nothing is freed. For NULL, the calls on it give NULL. Later versions add questions and options
/// only at the end, and never change a question's columns.
pub struct kplex_question(());

/// Describes an option or a column. For NULL, the calls on it give NULL or 0.
pub struct kplex_field(());

pub fn audience(number: u32) -> Option<Audience> {
    match number {
        KPLEX_FOR_LANGUAGES => Some(Audience::Languages),
        KPLEX_FOR_DATABASES => Some(Audience::Databases),
        _ => None,
    }
}

unsafe fn as_question(question: *const kplex_question) -> Option<&'static Question> {
    unsafe { question.cast::<Question>().as_ref() }
}

unsafe fn as_field(field: *const kplex_field) -> Option<&'static Field> {
    unsafe { field.cast::<Field>().as_ref() }
}

fn lend<T, U>(item: Option<&'static T>) -> *const U {
    item.map_or(null(), |item| std::ptr::from_ref(item).cast())
}

fn lend_text(text: Option<&'static CStr>) -> *const c_char {
    text.map_or(null(), CStr::as_ptr)
}

/// Each question in turn, from 0, and then NULL.
#[unsafe(no_mangle)]
pub extern "C" fn kplex_question_at(index: usize) -> *const kplex_question {
    lend(QUESTIONS.get(index))
}

/// Its name, such as "list" or "count".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_name(question: *const kplex_question) -> *const c_char {
    lend_text(unsafe { as_question(question) }.map(|question| question.name))
}

/// The name of its function in a database, such as "kplex" or "kplex_count".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_function(question: *const kplex_question) -> *const c_char {
    lend_text(unsafe { as_question(question) }.map(|question| question.function))
}

/// A few words on what it gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_summary(question: *const kplex_question) -> *const c_char {
    lend_text(unsafe { as_question(question) }.map(|question| question.summary))
}

/// Each option that it has for `KPLEX_FOR_LANGUAGES` or `KPLEX_FOR_DATABASES` in turn, and then
/// NULL. Those that are not `KPLEX_NAMED` come first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_option(
    question: *const kplex_question,
    audience: u32,
    index: usize,
) -> *const kplex_field {
    let known = unsafe { as_question(question) }.zip(self::audience(audience));
    lend(known.and_then(|(question, audience)| question.options(audience).nth(index)))
}

/// Each column of its answer in turn, and then NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_column(
    question: *const kplex_question,
    index: usize,
) -> *const kplex_field {
    lend(unsafe { as_question(question) }.and_then(|question| question.columns.get(index)))
}

/// Its name, in lower-case letters and `_`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_name(field: *const kplex_field) -> *const c_char {
    lend_text(unsafe { as_field(field) }.map(|field| field.name))
}

/// One of the `KPLEX_TYPE_` constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_type(field: *const kplex_field) -> u32 {
    unsafe { as_field(field) }.map_or(0, |field| match field.kind {
        Type::Integer => KPLEX_TYPE_INTEGER,
        Type::Real => KPLEX_TYPE_REAL,
        Type::Boolean => KPLEX_TYPE_BOOLEAN,
        Type::Word => KPLEX_TYPE_WORD,
        Type::Vertex => KPLEX_TYPE_VERTEX,
        Type::Vertices => KPLEX_TYPE_VERTICES,
        Type::Sets => KPLEX_TYPE_SETS,
    })
}

/// `KPLEX_NAMED`, `KPLEX_LEADING` or `KPLEX_REQUIRED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_place(field: *const kplex_field) -> u32 {
    unsafe { as_field(field) }.map_or(0, |field| match field.place {
        Place::Named => KPLEX_NAMED,
        Place::Leading => KPLEX_LEADING,
        Place::Required => KPLEX_REQUIRED,
    })
}

/// An option's default, as `kplex_call_set` takes it. NULL if it has none, or one that depends on
/// other options or on the machine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_default(field: *const kplex_field) -> *const c_char {
    lend_text(unsafe { as_field(field) }.and_then(|field| field.default))
}

/// The least that a numeric option takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_least(field: *const kplex_field) -> f64 {
    unsafe { as_field(field) }.map_or(0.0, |field| field.least as f64)
}

/// The most that a numeric option takes, or infinity if only its type limits it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_most(field: *const kplex_field) -> f64 {
    unsafe { as_field(field) }
        .map_or(0.0, |field| if field.most == u64::MAX { f64::INFINITY } else { field.most as f64 })
}

/// Each word of a field of `KPLEX_TYPE_WORD` in turn, and then NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_word(field: *const kplex_field, index: usize) -> *const c_char {
    lend_text(unsafe { as_field(field) }.and_then(|field| field.words.get(index).copied()))
}
