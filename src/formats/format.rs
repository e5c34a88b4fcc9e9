//! The formats, and telling them apart.

use std::fmt;
use std::str::FromStr;

use super::lines::{Line, Lines};
use super::{Reader, foreign, metis, sif};
use crate::error::{Error, Result};

/// A file format. It parses from, and prints as, its [`name`](Self::name).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A tie on each row: SNAP, KONECT, Network Repository, STRING, and CSV or TSV edge tables.
    #[default]
    EdgeList,
    /// An adjacency matrix, as a spreadsheet saves it.
    Matrix,
    /// DIMACS, as in the clique and colouring challenges.
    Dimacs,
    /// Matrix Market.
    MatrixMarket,
    /// METIS and Chaco.
    Metis,
    /// Pajek.
    Pajek,
    /// GML.
    Gml,
    /// GraphML.
    GraphMl,
    /// UCINET DL.
    Dl,
    /// GEXF, as Gephi writes it.
    Gexf,
    /// Cytoscape's SIF.
    Sif,
    /// Node-link JSON, as networkx, d3 and Cytoscape write it.
    Json,
    /// A vertex and then its neighbours on each row.
    AdjacencyList,
}

/// Each format's names, of which the first is its own.
const NAMES: [(Format, &[&str]); 13] = [
    (Format::EdgeList, &["edge-list", "edgelist", "edges", "csv", "tsv", "parquet"]),
    (Format::Matrix, &["matrix", "adjacency"]),
    (Format::Dimacs, &["dimacs"]),
    (Format::MatrixMarket, &["matrix-market", "matrixmarket", "mtx"]),
    (Format::Metis, &["metis"]),
    (Format::Pajek, &["pajek"]),
    (Format::Gml, &["gml"]),
    (Format::GraphMl, &["graphml"]),
    (Format::Dl, &["dl", "ucinet"]),
    (Format::Gexf, &["gexf"]),
    (Format::Sif, &["sif"]),
    (Format::Json, &["json", "node-link", "cyjs"]),
    (Format::AdjacencyList, &["adjacency-list", "adjlist"]),
];

impl Format {
    /// The name that the option `format` takes.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    /// `None` is a table, which is an edge list or a matrix. The content goes before the file's name.
    pub(super) fn detect(lines: &Lines, file_name: &str, options: &Reader) -> Result<Option<Self>> {
        let head = || lines.head().filter(|line| !line.text.trim_ascii().is_empty());
        let mut content = head().filter(|line| !line.is_comment());
        let (first, second) = (content.next().unwrap_or_default(), content.next().unwrap_or_default());
        let is_gml = memchr::memchr(b'[', lines.unread()).is_some()
            && head().zip(head().skip(1).chain([Line::default()])).any(|(line, next)| {
                let mut pieces = line.text.split(|&byte| byte == b'[');
                let last_word = pieces
                    .next()
                    .and_then(|before| before.trim_ascii().rsplit(u8::is_ascii_whitespace).next());
                last_word.is_some_and(|word| word.eq_ignore_ascii_case(b"graph"))
                    && (pieces.next().is_some() || next.starts_with("["))
            });
        // A vertex may be called "DL" too.
        let is_dl = first
            .words()
            .next()
            .is_some_and(|word| word.eq_ignore_ascii_case(b"dl") || word.eq_ignore_ascii_case(b"dl,"))
            && (first.words().count() == 1
                || [first, second].iter().any(|line| line.text.contains(&b'='))
                || head().any(|line| line.starts_with("data:")));
        let is_problem = |line: Line| {
            let words: Vec<_> = line.words().take(5).collect();
            matches!(words[..], [b"p" | b"P", kind, n, m] if kind.len() > 1 && kind[0].is_ascii_alphabetic() && [n, m].concat().iter().all(u8::is_ascii_digit))
        };
        let name = file_name.to_ascii_lowercase();
        let extension = name
            .trim_end_matches(".gz")
            .trim_end_matches(".zst")
            .rsplit_once('.')
            .map_or("", |(_, extension)| extension);

        if ["<?xml", "<graph", "<!--", "<!doctype", "<gexf", "<html"]
            .iter()
            .any(|start| first.starts_with(start))
        {
            let at = |root: &str| memchr::memmem::find(lines.unread(), root.as_bytes()).unwrap_or(usize::MAX);
            return Ok(Some(if at("<gexf") < at("<graph") { Self::Gexf } else { Self::GraphMl }));
        } else if (extension == "json" && first.starts_with("{"))
            || lines
                .unread()
                .trim_ascii()
                .strip_prefix(b"{")
                .is_some_and(|rest| rest.trim_ascii().starts_with(b"\""))
        {
            return Ok(Some(Self::Json));
        }
        foreign::refuse(lines, extension)?;
        // These have no signature, and the options of a table show that a file is one.
        let may_be_lists = options.columns.is_none() && options.making.min_weight.is_none();
        let is_from_networkx = head().nth(1).is_some_and(|line| line.starts_with("# GMT "));

        Ok(if may_be_lists && (extension == "adjlist" || is_from_networkx) {
            Some(Self::AdjacencyList)
        } else if may_be_lists && extension == "sif" && sif::resembles(lines) {
            Some(Self::Sif)
        } else if head()
            .take(20)
            .any(|line| line.starts_with("%%matrixmarket") || line.starts_with("%matrixmarket"))
        {
            Some(Self::MatrixMarket)
        } else if head().take(200).any(|line| line.starts_with("*vertices") || line.starts_with("*network")) {
            Some(Self::Pajek)
        } else if is_dl {
            Some(Self::Dl)
        } else if is_gml {
            Some(Self::Gml)
        } else if head().filter(|line| line.starts_with("p")).any(is_problem)
            || matches!(extension, "clq" | "col" | "dimacs") && first.starts_with("c")
        {
            Some(Self::Dimacs)
        } else if extension == "mtx" {
            Some(Self::MatrixMarket)
        } else {
            metis::resembles(lines, matches!(extension, "graph" | "metis" | "chaco")).then_some(Self::Metis)
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known =
            NAMES.iter().find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        known.map(|&(format, _)| format).ok_or_else(|| {
            Error::argument(format!(
                "the format {name:?} is not one of {}",
                NAMES.map(|(_, names)| names[0]).join(", ")
            ))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
