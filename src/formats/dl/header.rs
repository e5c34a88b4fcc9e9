//! The keywords and labels before `DATA:`.

use crate::error::Result;
use crate::formats::fields::Fields;
use crate::formats::lines::Line;
use crate::formats::ties::Ties;
use crate::memory::Buffer;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Shape {
    #[default]
    Full,
    Upper,
    Lower,
    EdgeList,
    NodeList,
}

#[derive(Default)]
pub struct Header {
    /// The numbers of rows and of columns.
    pub sizes: [Option<u64>; 2],
    /// Whether those were given apart, and whether the format itself is one for two modes.
    pub is_rectangular: bool,
    pub is_two_mode: bool,
    pub matrices: u64,
    pub shape: Shape,
    pub lacks_diagonal: bool,
    /// Whether the data has labels for its rows, for its columns and for its matrices.
    pub embeds: [bool; 3],
    /// The lines of labels for the same three.
    pub labels: [Buffer<(u64, Buffer<u8>)>; 3],
    /// Which of those the next lines belong to.
    listing: Option<usize>,
}

/// Splits at blanks, and at the characters of `also` that are not within quotes.
pub fn split(fields: &mut Fields, line: Line, also: &[u8], ties: &Ties) -> Result<()> {
    let mut is_quoted = false;
    let text = ties.memory().collect(line.text.iter().map(|byte| {
        is_quoted ^= *byte == b'"';
        if !is_quoted && also.contains(byte) { b' ' } else { *byte }
    }))?;
    fields.split_line(Line { text: &text, ..line })
}

impl Header {
    pub fn new(ties: &Ties) -> Self {
        Self { labels: [(); 3].map(|()| ties.memory().empty()), ..Self::default() }
    }

    /// Once the line has `DATA:`, returns what follows that.
    pub fn read_line<'a>(
        &mut self,
        line: Line<'a>,
        fields: &mut Fields,
        ties: &mut Ties,
    ) -> Result<Option<&'a [u8]>> {
        let colon = memchr::memchr(b':', line.text);
        let (keywords, rest) =
            colon.map_or((line.text, &[][..]), |at| (&line.text[..at], &line.text[at + 1..]));
        let last = keywords
            .trim_ascii()
            .rsplit(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let is_keywords = last == b"embedded"
            || (colon.is_some() && matches!(&last[..], b"labels" | b"data"))
            || keywords.contains(&b'=');
        let mut labels = line.text;
        if self.listing.is_none() && !line.has_content() {
            return Ok(None);
        } else if self.listing.is_none() || is_keywords {
            split(fields, Line { text: &keywords.to_ascii_lowercase(), ..line }, b",=", ties)?;
            if self.read_keywords(line, fields, ties)? {
                return Ok(Some(rest));
            }
            labels = rest;
        }
        if let Some(listing) = self.listing.filter(|_| !labels.trim_ascii().is_empty()) {
            self.labels[listing].push((line.number, ties.memory().copy(labels.trim_ascii())?))?;
        }
        Ok(None)
    }

    /// Returns whether the data begins.
    fn read_keywords(&mut self, line: Line, fields: &Fields, ties: &mut Ties) -> Result<bool> {
        let (mut words, mut side) = (fields.iter().peekable(), None);
        self.listing = None;
        while let Some(word) = words.next() {
            match word {
                b"dl" => {}
                b"data" => return Ok(true),
                b"n" => self.sizes = [Some(ties.declare(line, words.next())?); 2],
                b"nr" | b"nc" => {
                    self.sizes[usize::from(word == b"nc")] = Some(ties.declare(line, words.next())?);
                    self.is_rectangular = true;
                }
                b"nm" => self.matrices = line.count("the number of matrices", words.next())?,
                b"format" => {
                    self.is_two_mode = words.peek().is_some_and(|format| format.ends_with(b"2"));
                    self.shape = match words.next() {
                        Some(b"fullmatrix" | b"fm") => Shape::Full,
                        Some(b"upperhalf" | b"uh") => Shape::Upper,
                        Some(b"lowerhalf" | b"lh") => Shape::Lower,
                        Some(b"edgelist1" | b"el1" | b"edgelist" | b"edgelist2" | b"el2") => Shape::EdgeList,
                        Some(b"nodelist1" | b"nl1" | b"nodelist" | b"nodelist2" | b"nl2") => Shape::NodeList,
                        other => {
                            return Err(line.expected(
                                "FULLMATRIX, UPPERHALF, LOWERHALF, EDGELIST1 or 2, or NODELIST1 or 2",
                                other,
                            ));
                        }
                    }
                }
                b"diagonal" => self.lacks_diagonal = matches!(words.next(), Some(b"absent" | b"no")),
                b"row" | b"rows" => side = Some(0),
                b"col" | b"column" | b"columns" => side = Some(1),
                b"level" | b"matrix" => side = Some(2),
                b"labels" if words.next_if_eq(&&b"embedded"[..]).is_some() => {
                    let side = side.take();
                    self.embeds = [0, 1, 2].map(|i| self.embeds[i] || side.map_or(i < 2, |side| side == i));
                }
                b"labels" => self.listing = Some(side.take().unwrap_or(0)),
                _ => return Err(line.expected("a keyword such as N, FORMAT, LABELS or DATA", Some(word))),
            }
        }
        Ok(false)
    }
}
