//! A table as a Parquet file. Its footer is written only after the last row, so no reader takes a part for the whole.

use std::io::{self, IsTerminal, Write};

use kplex::Graph;
use kplex::questions::arrow::Converter;
use kplex::questions::{Column, Field};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;

use crate::failure::Failure;
use crate::stop;

pub struct ParquetWriter {
    converter: Converter,
    /// It needs the types of the first batch.
    file: Option<ArrowWriter<Vec<u8>>>,
}

impl ParquetWriter {
    pub fn require_no_terminal() -> Result<(), Failure> {
        match io::stdout().is_terminal() {
            true => Err(Failure::Usage(
                "Parquet is not text: send the output to a file, as in > groups.parquet".into(),
            )),
            false => Ok(()),
        }
    }

    pub fn new(graph: &Graph) -> Self {
        Self { converter: Converter::new(graph), file: None }
    }

    pub fn write<'a>(
        &mut self,
        rows: usize,
        columns: impl Iterator<Item = (&'a Field, &'a Column)>,
    ) -> Result<(), Failure> {
        let batch = self.converter.batch(rows, columns)?;
        let file = match &mut self.file {
            Some(file) => file,
            none => {
                let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
                none.insert(ArrowWriter::try_new(vec![], batch.schema(), Some(properties))?)
            }
        };
        file.write(&batch)?;
        send(file.inner_mut())
    }

    pub fn finish(&mut self) -> Result<(), Failure> {
        stop::finishing();
        send(&mut self.file.take().expect("every answer has a table").into_inner()?)
    }
}

fn send(bytes: &mut Vec<u8>) -> Result<(), Failure> {
    let (bytes, mut out) = (std::mem::take(bytes), io::stdout().lock());
    stop::writing(|| out.write_all(&bytes).and_then(|()| out.flush()))?;
    stop::check()
}

impl From<ParquetError> for Failure {
    fn from(error: ParquetError) -> Self {
        Self::Write(io::Error::other(error))
    }
}
