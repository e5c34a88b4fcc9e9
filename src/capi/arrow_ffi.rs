//! What the calls for Arrow do.

use std::sync::Arc;

use arrow_array::ffi::{FFI_ArrowArray, from_ffi};
use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{ArrayRef, RecordBatchIterator, make_array};
use arrow_schema::ArrowError;

use super::{ArrowArray, ArrowArrayStream, ArrowSchema};
use crate::capi::answer::{Value, kplex_answer};
use crate::capi::boundary::{array, handle, handle_mut, null};
use crate::capi::graph::kplex_graph;
use crate::capi::intake::{Lent, columns, kplex_intake, step, uneven};
use crate::capi::reader::{self, kplex_reader};
use crate::capi::status::{KPLEX_OK, KPLEX_PENDING, kplex_status};
use crate::error::{Error, Result, catch_panic};
use crate::formats::typed::Intake;
use crate::formats::typed::arrow::{Adapter, Feed};
use crate::questions::arrow::Converter;

/// What an intake holds of Arrow's.
#[derive(Default)]
pub struct Held {
    feed: Option<Feed<'static>>,
    arrays: Vec<(usize, ArrayRef)>,
    adapter: Adapter,
}

impl Held {
    /// `others` are the batch's columns that are not Arrow's.
    pub unsafe fn add_rows(
        &mut self,
        intake: &mut Intake,
        others: &[(usize, Lent)],
        rows: usize,
    ) -> Result<()> {
        let arrays = std::mem::take(&mut self.arrays);
        match arrays.iter().find(|(_, array)| array.len() != rows) {
            Some((place, array)) => Err(uneven(*place, array.len(), rows)),
            None => self.adapter.add(intake, &arrays, columns(others, rows)?, rows),
        }
    }
}

fn unreadable(error: ArrowError) -> Error {
    Error::graph(format!("the table could not be read: {error}"))
}

pub unsafe fn take(stream: *mut ArrowArrayStream) -> Result<RecordBatchStreamReader> {
    let stream = handle_mut(stream.cast::<FFI_ArrowArrayStream>(), "stream")?;
    catch_panic(|| RecordBatchStreamReader::from_raw(stream).map_err(unreadable))
}

pub unsafe fn read(
    reader: *mut kplex_reader,
    batches: Result<RecordBatchStreamReader>,
) -> Result<kplex_graph> {
    reader::read(reader, |options| options.read_arrow(batches?))
}

pub unsafe fn open(intake: *mut kplex_intake, batches: Result<RecordBatchStreamReader>) -> Result<()> {
    step(intake, |state| batches.map(|batches| state.arrow.feed = Some(Feed::new(Box::new(batches)))))
}

pub unsafe fn pull(intake: *mut kplex_intake) -> Result<kplex_status> {
    step(intake, |state| {
        let feed = state.arrow.feed.as_mut().ok_or_else(|| Error::argument("intake has no stream"))?;
        Ok(if feed.step(&mut state.intake)? { KPLEX_PENDING } else { KPLEX_OK })
    })
}

pub unsafe fn set_column(
    intake: *mut kplex_intake,
    place: usize,
    array: *mut ArrowArray,
    schema: *const ArrowSchema,
) -> Result<()> {
    let array = FFI_ArrowArray::from_raw(handle_mut(array.cast(), "array")?);
    step(intake, |state| {
        let data = from_ffi(array, handle(schema.cast(), "schema")?).map_err(unreadable)?;
        Ok(make_array(data)).map(|array| state.arrow.arrays.push((place, array)))
    })
}

pub unsafe fn write(
    answers: *const *const kplex_answer,
    count: usize,
    graph: *const kplex_graph,
    stream: *mut ArrowArrayStream,
) -> Result<()> {
    let answers = array(answers, "answers", count as i128, "count")?.iter();
    let answers = answers.map(|&answer| handle(answer, "an answer").map(|answer| Arc::clone(&answer.0)));
    let (answers, converter) =
        (answers.collect::<Result<Vec<_>>>()?, Converter::new(&handle(graph, "graph")?.0));
    let question =
        |answer: &Value| if let Value::Table(question, ..) = answer { Some(question.name) } else { None };
    if answers.is_empty()
        || answers
            .iter()
            .any(|answer| question(answer).is_none() || question(answer) != question(&answers[0]))
    {
        return Err(Error::argument("answers must be one or more tables of one question"));
    } else if stream.is_null() {
        return Err(null("stream"));
    }
    let mut batches = answers.into_iter().map(move |answer| {
        let Value::Table(question, table, _) = &*answer else { unreachable!("they have been checked") };
        catch_panic(|| converter.batch(table.rows, question.columns.iter().zip(&table.columns)))
    });
    let first = batches.next().expect("there is one")?;
    let (schema, later) =
        (first.schema(), batches.map(|batch| batch.map_err(|error| ArrowError::ExternalError(error.into()))));
    let batches = RecordBatchIterator::new([Ok(first)].into_iter().chain(later), schema);
    stream.cast::<FFI_ArrowArrayStream>().write(FFI_ArrowArrayStream::new(Box::new(batches)));
    Ok(())
}
