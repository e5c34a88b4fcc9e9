//! Many searches of a small graph, as a database makes them when it calls once for each row.

use kplex::Query;

use crate::data;
use crate::questions::timed;

fn resident_kilobytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:")?.trim_end_matches("kB").trim().parse().ok())
        .unwrap()
}

pub fn small_searches() {
    println!(
        "| karate club, 100,000 times | µs each | resident KB after 1,000 | after 100,000 |\n|---|--:|--:|--:|"
    );
    let graph = data::load("karate");
    for (k, q, threads) in [(1, 3, 1), (2, 5, 1), (2, 3, 1), (2, 5, 2)] {
        let search = |times: usize| {
            let one = |_| graph.count(&Query::new(k, q).unwrap().threads(threads)).unwrap().whole().unwrap();
            (timed(|| (0..times).map(one).sum::<u64>()).1, resident_kilobytes())
        };
        let ((_, before), (seconds, after)) = (search(1000), search(99_000));
        println!("| {k}/{q}, threads: {threads} | {:.1} | {before} | {after} |", 1e6 * seconds / 99_000.0);
    }
}
