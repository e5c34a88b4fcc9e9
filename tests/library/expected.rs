//! Real graphs against `expected.tsv`.

use std::path::Path;
use std::process::{Command, Stdio};

use kplex::{Graph, InstructionSet, Query, Reader};

use crate::support::*;

pub struct Row {
    pub graph: String,
    pub k: usize,
    pub q: usize,
    pub count: u64,
    pub digest: Option<u64>,
    pub sketch_seconds: Option<f64>,
}

pub fn rows(data: &Path) -> Vec<Row> {
    let table = std::fs::read_to_string(data.join("expected.tsv")).unwrap();
    let row = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let number = |i: usize| cells[i].parse::<usize>().unwrap();
        let (digest, sketch_seconds) = (u64::from_str_radix(cells[4], 16).ok(), cells[6].parse().ok());
        Row {
            graph: cells[0].into(),
            k: number(1),
            q: number(2),
            count: number(3) as u64,
            digest,
            sketch_seconds,
        }
    };
    table.lines().skip(1).map(row).collect()
}

pub fn load(data: &Path, name: &str) -> Graph {
    if name != "actors" {
        return Reader::new().open(data.join(format!("graphs/{name}.txt"))).unwrap().graph;
    }
    let mut maker =
        Command::new("python3").arg(data.join("make-actors")).stdout(Stdio::piped()).spawn().unwrap();
    let graph = Reader::new().read(maker.stdout.take().unwrap()).unwrap().graph;
    assert!(maker.wait().unwrap().success());
    graph
}

/// The first output of SplitMix64.
fn mix(seed: u64) -> u64 {
    let z = seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

/// The number of plexes listed, and their digest.
pub fn digest(graph: &Graph, query: &Query) -> (u64, u64) {
    let mixed: Vec<u64> = graph.ids().unwrap().iter().map(|&id| mix(id as u64)).collect();
    let (mut count, mut digest) = (0, 0u64);
    for_each_plex(graph, query, |plex| {
        count += 1;
        digest = digest.wrapping_add(mix(plex.iter().fold(0, |sum, &v| mixed[v as usize].wrapping_add(sum))));
    });
    (count, digest)
}

fn verify(test: &str, back_ends: &[InstructionSet], chosen: impl Fn(&Row) -> bool) {
    let Some(data) = data_folder(test) else { return };
    let rows: Vec<Row> = rows(&data).into_iter().filter(chosen).collect();
    let mut back_ends = back_ends.iter().cycle();
    for rows in rows.chunk_by(|a, b| a.graph == b.graph) {
        let graph = load(&data, &rows[0].graph);
        for row in rows {
            let (query, case) = (query(row.k, row.q), format!("{} {}/{}", row.graph, row.k, row.q));
            assert_eq!(count(&graph, &query), row.count, "{case}");
            let (listed, digest) = digest(&graph, &query.instruction_set(*back_ends.next().unwrap()));
            assert_eq!((listed, digest), (row.count, row.digest.unwrap_or(digest)), "{case}");
        }
    }
    assert!(rows.len() > 50);
    announce(&format!("{test}: {} rows of expected.tsv hold", rows.len()));
}

#[test]
fn quick_rows() {
    let back_ends: Vec<_> = InstructionSet::available().collect();
    verify("quick_rows", &back_ends, |row| {
        row.sketch_seconds.map_or(row.digest.is_some(), |seconds| seconds < 0.6)
    });
}

#[test]
#[ignore = "takes minutes: make test-expected"]
fn every_timed_row() {
    verify("every_timed_row", &[InstructionSet::current().unwrap()], |row| {
        row.sketch_seconds.is_some() || row.digest.is_some()
    });
}
