//! From a file's bytes to text: compression is undone, and any encoding becomes UTF-8.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::xml;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::Budget;

/// Edge lists shrink about fourfold, and matrices a hundredfold. Past this size, a higher ratio is
/// refused as a bomb.
pub const MAX_RATIO: u64 = 250;
pub const RATIO_APPLIES_FROM: u64 = 32 << 20;
/// The encoding is told from so many bytes.
const START: u64 = 1 << 16;

pub const PARQUET: &[u8] = b"PAR1\x15";
const GZIP: &[u8] = b"\x1F\x8B";
const ZSTD: &[u8] = b"\x28\xB5\x2F\xFD";
const NOT_TEXT: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet: unpack it, or save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook: save it as CSV"),
    (PARQUET, "Parquet, and this build lacks the feature parquet"),
    (b"ARROW1\0", "Arrow: save it as Parquet, or give it to kplex as a data frame"),
    (b"BZh9", "compressed with bzip2: decompress it, or use gzip or zstd"),
    (b"\xFD7zX", "compressed with xz: decompress it, or use gzip or zstd"),
    (ZSTD, "compressed twice, or with zstd in a build that lacks the feature parquet: decompress it"),
    (GZIP, "compressed twice: decompress it once"),
];

pub type Source<'a> = Box<dyn Read + 'a>;

pub fn io_error(error: io::Error) -> Error {
    let kind =
        if error.kind() == io::ErrorKind::OutOfMemory { ErrorKind::OutOfMemory } else { ErrorKind::Io };
    error.downcast().unwrap_or_else(|error| Error::new(kind, error.to_string()))
}

/// A file's content, and its first bytes.
pub struct Content<'a> {
    pub start: Vec<u8>,
    pub all: Source<'a>,
}

impl<'a> Content<'a> {
    fn of(mut source: Source<'a>) -> Result<Self> {
        let mut start = Vec::with_capacity(1 << 12);
        source.by_ref().take(START).read_to_end(&mut start).map_err(io_error)?;
        let again = Budget::default().copy(&start)?.into_vec();
        Ok(Self { all: Box::new(io::Cursor::new(again).chain(source)), start })
    }

    pub fn decompressed(input: &'a mut dyn Read) -> Result<Self> {
        let (content, compressed) = (Self::of(Box::new(input))?, Rc::new(Cell::new(0)));
        let counted = |all| Counted(all, Rc::clone(&compressed));
        let decoder: Source = match &content.start {
            start if start.starts_with(GZIP) => Box::new(MultiGzDecoder::new(counted(content.all))),
            #[cfg(feature = "parquet")]
            start if start.starts_with(ZSTD) => {
                Box::new(zstd::Decoder::new(counted(content.all)).map_err(io_error)?)
            }
            _ => return Ok(content),
        };
        Self::of(Box::new(Expanded { decoder, compressed, produced: 0 }))
    }

    /// Also gives the encoding, unless the bytes are passed on as they are.
    pub fn into_text(
        self,
        given: Option<&'static Encoding>,
    ) -> Result<(Source<'a>, Option<&'static Encoding>)> {
        let Self { start, all } = self;
        if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(Error::graph(format!("the file is {what}")));
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&start, (start.len() as u64) < START);
        // Where a few names would suit several encodings, a Western European domain makes that Windows-1252.
        let guess = detector.guess(Some(b"fr"), Utf8Detection::Allow);
        let known = Encoding::for_bom(&start)
            .map(|(encoding, _)| encoding)
            .or(given)
            .or(xml::declared_encoding(&start));
        let encoding = Some(known.unwrap_or(guess)).filter(|&encoding| encoding != encoding_rs::UTF_8);
        let mut decoder = DecodeReaderBytesBuilder::new();
        Ok((Box::new(decoder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(all)), encoding))
    }
}

struct Counted<'a>(Source<'a>, Rc<Cell<u64>>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&len| self.1.set(self.1.get() + len as u64))
    }
}

struct Expanded<'a> {
    decoder: Source<'a>,
    compressed: Rc<Cell<u64>>,
    produced: u64,
}

impl Read for Expanded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let refuse = |message: String| io::Error::other(Error::graph(message));
        let len = self.decoder.read(buffer).map_err(|error| match error.raw_os_error() {
            None if error.kind() != io::ErrorKind::Interrupted => {
                refuse(format!("the compressed data is truncated or damaged ({error})"))
            }
            _ => error,
        })?;
        self.produced += len as u64;
        if self.produced > RATIO_APPLIES_FROM.max(MAX_RATIO * self.compressed.get()) {
            return Err(refuse(format!(
                "the compressed data expands past the limit of {MAX_RATIO} times its size; if you trust it, decompress it first"
            )));
        }
        Ok(len)
    }
}
