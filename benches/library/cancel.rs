//! How long a search goes on after it is cancelled.

use std::time::{Duration, Instant};

use kplex::{Cancel, Query};

use crate::generate;

pub fn latency() {
    let cases = [
        ("ordering 10 million edges", generate::power_law(10_000_000), 2, 8, 300),
        ("narrow seeds", generate::random(300, 0.6), 3, 10, 100),
        ("seeds 4,000 wide", generate::random(4000, 0.5), 2, 40, 300),
        ("communities", generate::random(300, 0.5), 2, 8, 6000),
    ];
    println!("| cancelled during | threads | median ms | worst ms |\n|---|--:|--:|--:|");
    for (name, arrays, k, q, within_ms) in cases {
        for threads in [1, 2] {
            let mut delays = vec![];
            for moment in 1..=12 {
                // A new graph each time, because a graph keeps its ordering.
                let (graph, cancel) = (arrays.graph(), Cancel::new());
                let query = Query::new(k, q).unwrap().threads(threads).cancel(&cancel);
                let search = || match name {
                    "communities" => graph.communities(&query, None).unwrap().whole().is_err(),
                    _ => graph.count(&query).unwrap().whole().is_err(),
                };
                std::thread::scope(|scope| {
                    let job = scope.spawn(search);
                    std::thread::sleep(Duration::from_millis(within_ms * moment / 12));
                    let requested = Instant::now();
                    cancel.request();
                    if job.join().unwrap() {
                        delays.push(1e3 * requested.elapsed().as_secs_f64());
                    }
                });
            }
            delays.sort_by(f64::total_cmp);
            println!(
                "| {name} | {threads} | {:.2} | {:.2} |",
                delays[delays.len() / 2],
                delays[delays.len() - 1]
            );
        }
    }
}
