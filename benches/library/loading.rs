//! How fast a numeric edge list loads, from memory, and how that scales.

use std::io::Write;

use kplex::Reader;

use crate::questions::timed;
use crate::{generate, heap};

pub fn edge_lists() {
    println!(
        "| power-law edge list | file MB | seconds | million edges a second | peak MB |\n|---|--:|--:|--:|--:|"
    );
    for edges in [1_000_000, 10_000_000, 100_000_000] {
        let (arrays, mut text) = (generate::power_law(edges), vec![]);
        for (from, ends) in arrays.offsets.windows(2).enumerate() {
            for to in &arrays.neighbors[ends[0] as usize..ends[1] as usize] {
                writeln!(text, "{from} {to}").unwrap();
            }
        }
        let load = || heap::peak_during(|| timed(|| Reader::new().read(&*text).unwrap().report.ties));
        let ((ties, seconds), peak) = (0..2).map(|_| load()).min_by(|a, b| a.0.1.total_cmp(&b.0.1)).unwrap();
        let [file, rate, peak] =
            [text.len() as f64, ties as f64 / seconds, peak as f64].map(|figure| figure / 1e6);
        println!("| {ties} edges | {file:.0} | {seconds:.3} | {rate:.1} | {peak:.0} |");
    }
}
