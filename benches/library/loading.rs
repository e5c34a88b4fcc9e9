//! How long it is from a numeric edge list, in memory, to the first answer, and how that scales.

use std::io::Write;

use kplex::{Query, Reader};

use crate::questions::timed;
use crate::{generate, heap};

pub fn edge_lists() {
    println!("| power-law edges | file MB | threads | load s | first answer s | peak bytes an edge |");
    println!("|--:|--:|--:|--:|--:|--:|");
    for edges in [1_000_000, 10_000_000, 100_000_000] {
        let (arrays, mut text) = (generate::power_law(edges), vec![]);
        for (from, ends) in arrays.offsets.windows(2).enumerate() {
            for to in &arrays.neighbors[ends[0] as usize..ends[1] as usize] {
                writeln!(text, "{from} {to}").unwrap();
            }
        }
        for threads in [1, 2] {
            let run = || {
                let (loaded, load) = timed(|| Reader::new().threads(threads).read(&*text).unwrap());
                let query = Query::new(2, 12).unwrap().threads(threads).limit(1);
                let (answer, search) = timed(|| loaded.graph.count(&query).unwrap());
                assert_eq!(answer.into_parts().0, 1);
                (load + search, load, loaded.graph.edge_count())
            };
            let runs = (0..3).map(|_| heap::peak_during(run));
            let ((whole, load, edges), peak) = runs.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).unwrap();
            let (file, bytes) = (text.len() as f64 / 1e6, peak as f64 / edges as f64);
            println!("| {edges} | {file:.0} | {threads} | {load:.3} | {whole:.3} | {bytes:.1} |");
        }
    }
}
