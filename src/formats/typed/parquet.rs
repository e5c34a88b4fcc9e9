//! Parquet: one file, or the parts of one table. After the sample, only the columns that are needed are read, each on a
//! thread of its own.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_schema::{DataType, Schema};
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Encoding;
use parquet::file::reader::ChunkReader;

use super::Intake;
use super::arrow::{Adapter, headings};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result, catch_panic};
use crate::formats::source::{MAX_RATIO, PARQUET, RATIO_APPLIES_FROM, Source, io_error};
use crate::formats::{Loaded, Reader};

const SAMPLE_BATCH: usize = 1 << 11;
const BATCH: usize = 1 << 17;

/// The files that a path stands for, unless it is one that is not Parquet.
pub fn parts(path: &Path) -> Result<Option<Vec<PathBuf>>> {
    let text = path.to_string_lossy();
    let pattern = match path.metadata() {
        Ok(found) if found.is_dir() => format!("{}/**/*", glob::Pattern::escape(&text)),
        Ok(found) => return Ok((found.is_file() && is_parquet(path)?).then(|| vec![path.into()])),
        Err(_) if text.contains(['*', '?', '[']) => text.into(),
        Err(_) => return Ok(None),
    };
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..Default::default() };
    let mut parts = vec![];
    for part in
        glob::glob_with(&pattern, options).map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?
    {
        let part = part.map_err(|error| io_error(error.into()))?;
        // Spark, Hive and Dask leave files such as _SUCCESS and _metadata beside the parts.
        let inside = part.strip_prefix(path).ok().or(part.file_name().map(Path::new));
        if part.is_file()
            && !inside.into_iter().flatten().any(|name| name.as_encoded_bytes().starts_with(b"_"))
        {
            parts.push(part);
        }
    }
    if parts.is_empty() {
        Err(Error::new(ErrorKind::Io, "no such file, and no Parquet files"))
    } else {
        Ok(Some(parts))
    }
}

fn is_parquet(path: &Path) -> Result<bool> {
    let mut start = vec![];
    File::open(path).and_then(|file| file.take(5).read_to_end(&mut start)).map_err(io_error)?;
    Ok(start == PARQUET)
}

pub fn open(options: &Reader, parts: &[PathBuf], control: &Control) -> Result<Loaded> {
    let mut intake = Intake::new(options, control)?;
    for part in parts {
        // Clones of a file share their position, so each thread opens its own.
        let open = || File::open(part).map_err(io_error);
        let added = match is_parquet(part) {
            Ok(false) => Err(Error::graph("only Parquet files can be the parts of a table")),
            found => found.and_then(|_| add_part(&mut intake, &open)),
        };
        added.map_err(|error| {
            if parts.len() > 1 {
                error.reword(|message| format!("{}: {message}", part.display()))
            } else {
                error
            }
        })?;
    }
    let mut loaded = intake.finish()?;
    if parts.len() > 1 {
        loaded.report.note(format!("read as one table: {} parts", parts.len()));
    }
    Ok(loaded)
}

/// Its description comes last, so all of it is held.
pub fn read(options: &Reader, mut source: Source, control: &Control) -> Result<Loaded> {
    let (mut all, mut piece, mut intake) = (control.memory.empty(), vec![], Intake::new(options, control)?);
    while source.by_ref().take(1 << 20).read_to_end(&mut piece).map_err(io_error)? > 0 {
        all.extend_from_slice(&piece).and_then(|()| control.check_all())?;
        piece.clear();
    }
    let (all, _charge) = all.into_parts();
    let all = Bytes::from(all);
    add_part(&mut intake, &|| Ok(all.clone())).and_then(|()| intake.finish())
}

/// The crate may also panic on a file that is damaged.
fn decoded<T, E: ToString>(decode: impl FnOnce() -> Result<T, E>) -> Result<T> {
    let outcome = catch_panic(|| Ok(decode())).map_err(|_| "it makes no sense".into());
    outcome.and_then(|outcome| outcome.map_err(|error| error.to_string())).map_err(damaged)
}

fn damaged(cause: String) -> Error {
    Error::graph(format!("the Parquet data is truncated or damaged ({cause:.200})"))
}

fn add_part<T: ChunkReader + 'static>(intake: &mut Intake, open: &dyn Fn() -> Result<T>) -> Result<()> {
    let (file, mut adapter) = (open()?, Adapter::default());
    let plain = || ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let described = decoded(|| ArrowReaderMetadata::load(&file, plain()))?;
    let (groups, schema) = (described.metadata().row_groups(), described.schema());
    // A row counts too, since a few bytes can stand for any number of them.
    let sizes = groups
        .iter()
        .map(|group| (group.total_byte_size() as u64).max((group.num_rows() as u64).saturating_mul(2)));
    if sizes.fold(0, u64::saturating_add) > RATIO_APPLIES_FROM.max(MAX_RATIO.saturating_mul(file.len())) {
        return Err(Error::graph(format!(
            "the Parquet data expands past the limit of {MAX_RATIO} times its size; if you trust it, save it without compression"
        )));
    }
    intake.set_headings(headings(schema))?;
    let reader = |described: &ArrowReaderMetadata, group: usize, skipped: usize, place: Option<usize>| {
        let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(open()?, described.clone());
        let mask = place.map_or(ProjectionMask::all(), |place| {
            ProjectionMask::roots(described.parquet_schema(), [place])
        });
        let size = if place.is_some() { BATCH } else { SAMPLE_BATCH };
        let builder = builder.with_row_groups(vec![group]).with_projection(mask).with_batch_size(size);
        decoded(|| if skipped > 0 { builder.with_offset(skipped) } else { builder }.build())
    };
    for (group, rows) in groups.iter().map(|group| group.num_rows() as usize).enumerate() {
        let (mut done, mut readers) = (0, vec![]);
        let mut is_narrowed = false;
        while done < rows {
            if let Some(needed) = intake.needed().filter(|_| !is_narrowed) {
                let schema = Arc::new(keeping_dictionaries(&described, group, needed));
                let described = decoded(|| {
                    ArrowReaderMetadata::try_new(described.metadata().clone(), plain().with_schema(schema))
                })?;
                let each = needed
                    .iter()
                    .map(|&place| Ok((place, reader(&described, group, done, Some(place))?, vec![])));
                (readers, is_narrowed) = (each.collect::<Result<_>>()?, true);
            } else if readers.is_empty() {
                readers = vec![(0, reader(&described, group, 0, None)?, vec![])];
            }
            let arrays = next_batch(&mut readers, &intake.control)?;
            let len = arrays.first().map_or(0, |(_, array)| array.len());
            if len == 0 || done + len > rows || arrays.iter().any(|(_, array)| array.len() != len) {
                return Err(damaged(format!("row group {group} does not have its {rows} rows")));
            }
            adapter.add(intake, &arrays, vec![], len)?;
            done += len;
        }
    }
    Ok(())
}

/// Each reader comes with the place of its first column, and room for its arrays.
fn next_batch(
    readers: &mut [(usize, ParquetRecordBatchReader, Vec<ArrayRef>)],
    control: &Control,
) -> Result<Vec<(usize, ArrayRef)>> {
    control.check_all()?;
    control.share(BATCH * readers.len(), readers.iter_mut(), |mut readers, _| {
        readers.try_for_each(|(_, reader, arrays)| {
            let batch = decoded(|| reader.next().transpose())?
                .ok_or_else(|| damaged("a column ends too soon".into()))?;
            *arrays = batch.columns().into();
            Ok(())
        })
    })?;
    Ok(readers.iter_mut().flat_map(|(first, _, arrays)| (*first..).zip(std::mem::take(arrays))).collect())
}

/// The schema in which text is read as its dictionary if a row group has it so, and otherwise where it lies.
fn keeping_dictionaries(described: &ArrowReaderMetadata, group: usize, needed: &[usize]) -> Schema {
    let (leaves, mut fields) = (described.parquet_schema(), described.schema().fields().to_vec());
    for (leaf, chunk) in
        described.metadata().row_group(group).columns().iter().enumerate().take(leaves.num_columns())
    {
        let place = leaves.get_column_root_idx(leaf);
        let pages = chunk.page_encoding_stats_mask().unwrap_or(chunk.encodings_mask());
        let is_coded =
            [Encoding::RLE_DICTIONARY, Encoding::PLAIN_DICTIONARY].iter().any(|&coded| pages.is_set(coded))
                && (chunk.page_encoding_stats_mask().is_none() || !pages.is_set(Encoding::PLAIN));
        if needed.contains(&place) && *fields[place].data_type() == DataType::Utf8 {
            let coded = DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into());
            let field =
                (*fields[place]).clone().with_data_type(if is_coded { coded } else { DataType::Utf8View });
            fields[place] = Arc::new(field);
        }
    }
    Schema::new(fields)
}
