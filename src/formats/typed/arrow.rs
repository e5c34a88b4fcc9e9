//! Arrow's arrays as columns.

use std::borrow::Cow;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, RecordBatch, RecordBatchReader, downcast_integer_array};
use arrow_buffer::ArrowNativeType;
use arrow_schema::{DataType, Schema};

use super::column::Texts;
use super::{Cells, Column, Intake};
use crate::error::{Error, Result};

/// So many rows take a few milliseconds.
const STEP: usize = 1 << 17;

pub fn headings(schema: &Schema) -> Vec<Option<String>> {
    // pandas gives an index that is not its default one this name.
    let names = schema.fields().iter().map(|field| field.name());
    names.map(|name| Some(name.clone()).filter(|name| !name.starts_with("__index_level_"))).collect()
}

/// Gives an intake its arrays.
#[derive(Default)]
pub struct Adapter {
    /// For each column, its latest dictionary and the serial of that. Holding it keeps another from taking its address.
    dictionaries: Vec<Option<(ArrayRef, u64)>>,
    serials: u64,
}

impl Adapter {
    /// Each array comes with its place in the table, as do the batch's other `columns`.
    pub fn add<'a>(
        &mut self,
        intake: &mut Intake,
        arrays: &'a [(usize, ArrayRef)],
        mut columns: Vec<(usize, Column<'a>)>,
        rows: usize,
    ) -> Result<()> {
        self.dictionaries.resize(intake.width(), None);
        for (place, array) in arrays.iter().filter(|(place, _)| intake.needs(*place)) {
            let mut column = column(array);
            if let (Cells::Coded { serial, .. }, Some(words)) =
                (&mut column.cells, array.as_any_dictionary_opt())
            {
                let is_same =
                    |(known, _): &(ArrayRef, u64)| known.to_data().ptr_eq(&words.values().to_data());
                self.serials += 1;
                let known = self.dictionaries[*place].take().filter(is_same);
                *serial = self.dictionaries[*place]
                    .insert(known.unwrap_or((words.values().clone(), self.serials)))
                    .1;
            }
            columns.push((*place, column));
        }
        intake.add(&columns, rows)
    }
}

/// A stream of batches, a short step at a time. It has all of the table's columns, or those that are still needed.
pub struct Feed<'a> {
    batches: Box<dyn RecordBatchReader + 'a>,
    rest: Option<RecordBatch>,
    places: Option<Vec<usize>>,
    adapter: Adapter,
}

impl<'a> Feed<'a> {
    pub fn new(batches: Box<dyn RecordBatchReader + 'a>) -> Self {
        Self { batches, rest: None, places: None, adapter: Adapter::default() }
    }

    /// Says whether there may be more.
    pub fn step(&mut self, intake: &mut Intake) -> Result<bool> {
        if self.places.is_none() {
            let schema = self.batches.schema();
            if intake.width() == 0 {
                intake.set_headings(headings(&schema))?;
            }
            self.places = Some(intake.places(schema.fields().len())?);
        }
        let next = self.rest.take().map(Ok).or_else(|| self.batches.next()).transpose();
        let Some(batch) =
            next.map_err(|error| Error::graph(format!("the table could not be read: {error}")))?
        else {
            return Ok(false);
        };
        let rows = batch.num_rows().min(if intake.needed().is_some() {
            STEP
        } else {
            (STEP / batch.num_columns()).max(1)
        });
        self.rest = (rows < batch.num_rows()).then(|| batch.slice(rows, batch.num_rows() - rows));
        let arrays = self
            .places
            .iter()
            .flatten()
            .copied()
            .zip(batch.columns().iter().map(|array| array.slice(0, rows)));
        self.adapter.add(intake, &arrays.collect::<Vec<_>>(), vec![], rows).map(|()| true)
    }
}

fn texts(array: &dyn Array) -> Option<Texts<'_>> {
    Some(match array.data_type() {
        DataType::Utf8 => {
            array.as_string_opt::<i32>().map(|cells| Box::new(|row| cells.value(row).as_bytes()))?
        }
        DataType::LargeUtf8 => {
            array.as_string_opt::<i64>().map(|cells| Box::new(|row| cells.value(row).as_bytes()))?
        }
        DataType::Utf8View => {
            array.as_string_view_opt().map(|cells| Box::new(|row| cells.value(row).as_bytes()))?
        }
        DataType::Binary => array.as_binary_opt::<i32>().map(|cells| Box::new(|row| cells.value(row)))?,
        DataType::LargeBinary => {
            array.as_binary_opt::<i64>().map(|cells| Box::new(|row| cells.value(row)))?
        }
        DataType::BinaryView => array.as_binary_view_opt().map(|cells| Box::new(|row| cells.value(row)))?,
        DataType::Boolean => array
            .as_boolean_opt()
            .map(|cells| Box::new(|row| if cells.value(row) { &b"true"[..] } else { b"false" }))?,
        _ => return None,
    })
}

fn column(array: &dyn Array) -> Column<'_> {
    let nulls = array.logical_nulls().filter(|nulls| nulls.null_count() > 0);
    Column { cells: cells(array), is_null: nulls.map(|nulls| Box::new(move |row| nulls.is_null(row)) as _) }
}

fn cells(array: &dyn Array) -> Cells<'_> {
    let other = || Cells::Other(array.data_type().to_string());
    match array.data_type() {
        DataType::Int64 => Cells::Integers(Cow::Borrowed(array.as_primitive::<Int64Type>().values())),
        DataType::UInt64 => Cells::Unsigned(Cow::Borrowed(array.as_primitive::<UInt64Type>().values())),
        DataType::Float64 => Cells::Reals(Cow::Borrowed(array.as_primitive::<Float64Type>().values())),
        DataType::Float32 => Cells::Narrow(Cow::Borrowed(array.as_primitive::<Float32Type>().values())),
        DataType::Float16 => Cells::Reals(
            array.as_primitive::<Float16Type>().values().iter().map(|half| half.to_f64()).collect(),
        ),
        DataType::FixedSizeBinary(16) => {
            Cells::Uuids(array.as_fixed_size_binary().value_data().as_chunks().0)
        }
        DataType::Decimal32(_, scale) => decimals(array.as_primitive::<Decimal32Type>().values(), *scale),
        DataType::Decimal64(_, scale) => decimals(array.as_primitive::<Decimal64Type>().values(), *scale),
        DataType::Decimal128(_, scale) => decimals(array.as_primitive::<Decimal128Type>().values(), *scale),
        DataType::Dictionary(..) => {
            let coded = array.as_any_dictionary();
            let (Cells::Integers(codes), len @ 1..) = (cells(coded.keys()), coded.values().len()) else {
                return other();
            };
            // The code of a null may be anything.
            let codes = codes.iter().map(|&code| (code as usize).min(len - 1));
            match cells(coded.values()) {
                Cells::Texts(words) => {
                    Cells::Coded { codes: codes.map(|code| code as u32).collect(), words, len, serial: 0 }
                }
                Cells::Integers(values) => Cells::Integers(codes.map(|code| values[code]).collect()),
                Cells::Unsigned(values) => Cells::Unsigned(codes.map(|code| values[code]).collect()),
                Cells::Narrow(values) => Cells::Narrow(codes.map(|code| values[code]).collect()),
                Cells::Reals(values) => Cells::Reals(codes.map(|code| values[code]).collect()),
                _ => other(),
            }
        }
        _ => downcast_integer_array!(
            array => Cells::Integers(array.values().iter().map(|value| value.to_i64().unwrap_or(0)).collect()),
            _ => texts(array).map_or_else(other, Cells::Texts)
        ),
    }
}

fn decimals<T: Copy + Into<i128>>(values: &[T], scale: i8) -> Cells<'_> {
    let whole = values.iter().map(|&value| i64::try_from(value.into()).ok().filter(|_| scale == 0));
    let reals = || values.iter().map(|&value| value.into() as f64 / 10f64.powi(scale.into())).collect();
    whole.collect::<Option<_>>().map_or_else(|| Cells::Reals(reals()), Cells::Integers)
}
