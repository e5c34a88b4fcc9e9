//! The questions' names, options and columns.

use std::ffi::{CStr, c_char};
use std::ptr::null;

use super::boundary::string;
use crate::questions::{Audience, Field, NO_VERTEX, Place, QUESTIONS, Question, REPORT, Type};

/// Audience: a language package. Its calls have options for a timeout and a shard.
pub const KPLEX_FOR_LANGUAGES: u32 = 1;
/// Audience: a database plugin. Its calls have options for building the graph, and by default use
/// half the processors, from two to four.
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
/// Type: any other text. A column of them is `char` in UTF-8 with offsets, and each has a NUL after it.
pub const KPLEX_TYPE_TEXT: u32 = 8;
/// Type: one of `kplex_graph_second_mode`. A column of them is `uint32_t`. Only columns have it.
pub const KPLEX_TYPE_ITEM: u32 = 9;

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
/// nothing is freed. For NULL, the calls on it give NULL. Later versions may add questions and options
/// anywhere, and columns at the end.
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

pub unsafe fn as_question(question: *const kplex_question) -> Option<&'static Question> {
    question.cast::<Question>().as_ref()
}

unsafe fn as_field(field: *const kplex_field) -> Option<&'static Field> {
    field.cast::<Field>().as_ref()
}

unsafe fn options(question: *const kplex_question, audience: u32) -> impl Iterator<Item = &'static Field> {
    let known = as_question(question).zip(self::audience(audience)).into_iter();
    known
        .flat_map(|(question, audience)| question.options(audience))
        .filter(|option| option.kind != Type::Callback)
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
    lend(QUESTIONS.iter().chain([&REPORT]).nth(index))
}

/// The question that has this `kplex_question_name`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_named(name: *const c_char) -> *const kplex_question {
    lend(string(name, "name").and_then(Question::named).ok())
}

/// Its name, such as "list" or "count".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_name(question: *const kplex_question) -> *const c_char {
    lend_text(as_question(question).map(|question| question.name))
}

/// The name of its function in a database, such as "kplex" or "kplex_count".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_function(question: *const kplex_question) -> *const c_char {
    lend_text(as_question(question).map(|question| question.function))
}

/// A few words on what it gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_summary(question: *const kplex_question) -> *const c_char {
    lend_text(as_question(question).map(|question| question.summary))
}

/// Each option that it has for `KPLEX_FOR_LANGUAGES` or `KPLEX_FOR_DATABASES` in turn, and then
/// NULL. Those that are not `KPLEX_NAMED` come first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_option(
    question: *const kplex_question,
    audience: u32,
    index: usize,
) -> *const kplex_field {
    lend(options(question, audience).nth(index))
}

/// Its option of this name for that audience, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_option_named(
    question: *const kplex_question,
    audience: u32,
    name: *const c_char,
) -> *const kplex_field {
    lend(
        string(name, "name")
            .ok()
            .and_then(|name| options(question, audience).find(|option| option.name() == name)),
    )
}

/// The number of columns in its answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_width(question: *const kplex_question) -> usize {
    as_question(question).map_or(0, |question| question.columns.len())
}

/// Each column of its answer in turn, and then NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_question_column(
    question: *const kplex_question,
    index: usize,
) -> *const kplex_field {
    lend(as_question(question).and_then(|question| question.columns.get(index)))
}

/// Its name, in lower-case letters and `_`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_name(field: *const kplex_field) -> *const c_char {
    lend_text(as_field(field).map(|field| field.name))
}

/// One of the `KPLEX_TYPE_` constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_type(field: *const kplex_field) -> u32 {
    as_field(field).map_or(0, |field| match field.kind {
        Type::Integer | Type::Size => KPLEX_TYPE_INTEGER,
        Type::Real | Type::Seconds => KPLEX_TYPE_REAL,
        Type::Boolean => KPLEX_TYPE_BOOLEAN,
        Type::Word => KPLEX_TYPE_WORD,
        Type::Vertex => KPLEX_TYPE_VERTEX,
        Type::Item => KPLEX_TYPE_ITEM,
        Type::Vertices => KPLEX_TYPE_VERTICES,
        Type::Sets => KPLEX_TYPE_SETS,
        _ => KPLEX_TYPE_TEXT,
    })
}

/// `KPLEX_NAMED`, `KPLEX_LEADING` or `KPLEX_REQUIRED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_place(field: *const kplex_field) -> u32 {
    as_field(field).map_or(0, |field| match field.place {
        Place::Named => KPLEX_NAMED,
        Place::Leading => KPLEX_LEADING,
        Place::Required => KPLEX_REQUIRED,
    })
}

/// Each word of a field of `KPLEX_TYPE_WORD` in turn, and then NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_field_word(field: *const kplex_field, index: usize) -> *const c_char {
    lend_text(as_field(field).and_then(|field| field.words.get(index).copied()))
}
