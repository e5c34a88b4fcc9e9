//! From a file's bytes to text: gzip is undone, and a known encoding becomes UTF-8.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::ties::Ties;
use super::xml;
use crate::error::{Error, ErrorKind, Result};

/// Edge lists shrink about fourfold, and matrices a hundredfold. Past this size, a higher ratio is
/// refused as a bomb.
const MAX_RATIO: u64 = 250;
const RATIO_APPLIES_FROM: u64 = 32 << 20;

const NOT_TEXT: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet: unpack it, or save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook: save it as CSV"),
    (
        b"PAR1\x15",
        "Parquet: save two of its columns as CSV, or give it to kplex in DuckDB or as a data frame",
    ),
    (b"ARROW1\0", "Arrow: save two of its columns as CSV, or give it to kplex as a data frame"),
    (b"BZh9", "compressed with bzip2: decompress it, or use gzip"),
    (b"\xFD7zX", "compressed with xz: decompress it, or use gzip"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd: decompress it, or use gzip"),
    (b"\x1F\x8B", "compressed twice: decompress it once"),
];

pub type Source<'a> = Box<dyn Read + 'a>;

pub fn io_error(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::new(ErrorKind::Io, error.to_string()))
}

pub fn open<'a>(
    input: &'a mut dyn Read,
    given: Option<&'static Encoding>,
    ties: &mut Ties,
) -> Result<Source<'a>> {
    let (mut start, mut source) = peek(Box::new(input))?;
    if start.starts_with(b"\x1F\x8B") {
        let compressed = Rc::new(Cell::new(0));
        let decoder = MultiGzDecoder::new(Counted(source, Rc::clone(&compressed)));
        (start, source) = peek(Box::new(Unzipped { decoder, compressed, produced: 0 }))?;
    }
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Error::graph(format!("the file is {what}")));
    }
    let encoding = match (&start[..], given) {
        ([0xEF, 0xBB, 0xBF, ..], _) => {
            source.read_exact(&mut [0; 3]).map_err(io_error)?;
            return Ok(source);
        }
        ([0xFF, 0xFE, ..], _) | ([1..=255, 0, 1..=255, 0, ..], None) => encoding_rs::UTF_16LE,
        ([0xFE, 0xFF, ..], _) | ([0, 1..=255, 0, 1..=255, ..], None) => encoding_rs::UTF_16BE,
        _ => match given.or_else(|| xml::declared_encoding(&start)) {
            Some(encoding) => encoding,
            None => return Ok(source),
        },
    };
    ties.decoded_from(encoding);
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(source)))
}

/// Enough of the first bytes for an XML declaration, and the source with them put back.
fn peek(mut source: Source<'_>) -> Result<(Vec<u8>, Source<'_>)> {
    let mut start = vec![];
    source.by_ref().take(200).read_to_end(&mut start).map_err(io_error)?;
    Ok((start.clone(), Box::new(io::Cursor::new(start).chain(source))))
}

struct Counted<'a>(Source<'a>, Rc<Cell<u64>>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| self.1.set(self.1.get() + len as u64))
    }
}

struct Unzipped<'a> {
    decoder: MultiGzDecoder<Counted<'a>>,
    compressed: Rc<Cell<u64>>,
    produced: u64,
}

impl Read for Unzipped<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let refuse = |message: String| io::Error::other(Error::graph(message));
        let len = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                refuse(format!("the gzip data is truncated or damaged ({error})"))
            }
            _ => error,
        })?;
        self.produced += len as u64;
        if self.produced > RATIO_APPLIES_FROM.max(MAX_RATIO * self.compressed.get()) {
            return Err(refuse(format!(
                "the gzip data expands past the limit of {MAX_RATIO} times its size; if you trust it, decompress it first"
            )));
        }
        Ok(len)
    }
}
