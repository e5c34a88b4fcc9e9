//! A question's tables as Arrow, with the vertices in the type that they came in.

use std::sync::Arc;

use arrow_array::builder::LargeStringBuilder;
use arrow_array::{ArrayRef, Float64Array, Int64Array, LargeListArray, PrimitiveArray, RecordBatch, types};
use arrow_buffer::OffsetBuffer;
use arrow_schema::Field as ArrowField;

use super::{Column, Field, NO_VERTEX, Type};
use crate::Graph;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::KeyType;

/// Makes the batches of one graph's tables, which all have the same types.
pub struct Converter {
    /// The vertices, and then the items.
    modes: Vec<(Graph, Form)>,
}

#[derive(Clone, Copy)]
enum Form {
    Signed,
    Unsigned,
    Real,
    Text,
}

impl Converter {
    pub fn new(graph: &Graph) -> Self {
        let form = |graph: &Graph| {
            let mut keys = (0..graph.vertex_count()).filter(|&vertex| graph.own_id(vertex).is_none());
            match graph.key_type() {
                KeyType::Integer if keys.clone().all(|vertex| parsed::<i64>(graph, vertex).is_some()) => {
                    Form::Signed
                }
                KeyType::Integer if keys.all(|vertex| parsed::<u64>(graph, vertex).is_some()) => {
                    Form::Unsigned
                }
                KeyType::Real => Form::Real,
                _ => Form::Text,
            }
        };
        let modes = [Some(graph.clone()), graph.items()].into_iter().flatten();
        Self { modes: modes.map(|mode| (mode.clone(), form(&mode))).collect() }
    }

    pub fn batch<'a>(
        &self,
        rows: usize,
        columns: impl Iterator<Item = (&'a Field, &'a Column)>,
    ) -> Result<RecordBatch> {
        let arrays = columns
            .filter(|(_, cells)| !matches!(cells, Column::Absent))
            .map(|(field, cells)| Ok((field.heading(), self.array(field, cells, rows)?, true)));
        let batch = RecordBatch::try_from_iter_with_nullable(arrays.collect::<Result<Vec<_>>>()?);
        batch.map_err(|error| Error::new(ErrorKind::Internal, format!("internal error: {error}")))
    }

    fn array(&self, field: &Field, column: &Column, rows: usize) -> Result<ArrayRef> {
        Ok(match (column, field.kind) {
            (Column::Integers(cells), _) => {
                let too_large = || Error::argument(format!("{} is too large for a column", field.heading()));
                let cells = cells[..rows].iter().map(|&cell| i64::try_from(cell).map_err(|_| too_large()));
                Arc::new(Int64Array::from(cells.collect::<Result<Vec<_>>>()?))
            }
            (Column::Absent, _) => unreachable!("it has been left out"),
            (Column::Reals(cells), _) => Arc::new(Float64Array::from(cells[..rows].to_vec())),
            (Column::Texts(..), _) => texts((0..rows).map(|row| Some(column.text(row).to_bytes()))),
            (Column::Numbers(cells), Type::Word) => {
                texts(cells[..rows].iter().map(|&word| field.word(word as usize)))
            }
            (Column::Numbers(cells), kind) => self.keys(usize::from(kind == Type::Item), &cells[..rows])?,
            (Column::Sets(members, ends), _) => {
                let members = self.keys(0, &members[..ends[rows] as usize])?;
                let ends = OffsetBuffer::new(ends[..=rows].iter().map(|&end| end as i64).collect());
                let member = ArrowField::new_list_field(members.data_type().clone(), true);
                Arc::new(LargeListArray::new(member.into(), ends, members, None))
            }
        })
    }

    fn keys(&self, mode: usize, vertices: &[u32]) -> Result<ArrayRef> {
        let is_known = |(graph, _): &&(Graph, Form)| {
            vertices.iter().all(|&vertex| vertex < graph.vertex_count() || vertex == NO_VERTEX)
        };
        let (graph, form) = self
            .modes
            .get(mode)
            .filter(is_known)
            .ok_or_else(|| Error::argument("the table is of another graph"))?;
        let present = vertices.iter().map(|&vertex| (vertex != NO_VERTEX).then_some(vertex));
        Ok(match form {
            Form::Signed => numbers::<types::Int64Type>(present, |vertex| {
                graph.own_id(vertex).or_else(|| parsed(graph, vertex))
            }),
            Form::Unsigned => numbers::<types::UInt64Type>(present, |vertex| parsed(graph, vertex)),
            Form::Real => numbers::<types::Float64Type>(present, |vertex| parsed(graph, vertex)),
            Form::Text => texts(present.map(|vertex| Some(graph.key(vertex?)))),
        })
    }
}

fn parsed<T: std::str::FromStr>(graph: &Graph, vertex: u32) -> Option<T> {
    str::from_utf8(&graph.key(vertex)).ok()?.parse().ok()
}

fn numbers<T: types::ArrowPrimitiveType>(
    vertices: impl Iterator<Item = Option<u32>>,
    key: impl Fn(u32) -> Option<T::Native>,
) -> ArrayRef {
    Arc::new(vertices.map(|vertex| key(vertex?)).collect::<PrimitiveArray<T>>())
}

fn texts(cells: impl Iterator<Item = Option<impl AsRef<[u8]>>>) -> ArrayRef {
    let mut all = LargeStringBuilder::new();
    cells
        .for_each(|cell| all.append_option(cell.as_ref().map(|text| String::from_utf8_lossy(text.as_ref()))));
    Arc::new(all.finish())
}
