//! What the questions other than listing and counting cost.

use std::process::{Command, Stdio};
use std::time::Instant;

use kplex::{Graph, Query, Reader};

use crate::{data, generate};

const SOCIAL: [(&str, u32, u32); 8] = [
    ("wiki-vote", 2, 12),
    ("wiki-vote", 3, 20),
    ("email-euall", 2, 12),
    ("email-euall", 4, 20),
    ("epinions", 2, 20),
    ("epinions", 3, 30),
    ("slashdot0902", 3, 30),
    ("facebook", 2, 80),
];
const OTHERS: [(&str, u32, u32); 8] = [
    ("jazz", 4, 12),
    ("as-caida", 4, 12),
    ("ca-astroph", 3, 20),
    ("ca-hepph", 2, 20),
    ("brock200-2", 2, 10),
    ("johnson8-4-4", 2, 10),
    ("p-hat300-1", 3, 10),
    ("c-fat200-5", 3, 10),
];

fn cases(rows: &[(&str, u32, u32)]) -> impl Iterator<Item = (String, Graph, Query)> {
    rows.iter().map(|&(name, k, q)| {
        (format!("{name} {k}/{q}"), data::load(name), Query::new(k, q).unwrap().threads(1))
    })
}

pub fn timed<T>(body: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (body(), start.elapsed().as_secs_f64())
}

/// The least time of three.
pub fn best<T>(mut run: impl FnMut() -> (T, f64)) -> (T, f64) {
    (0..3).map(|_| run()).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

pub fn sizes_and_estimates() {
    println!(
        "| graph k/q | count s | sizes ÷ count | estimate s | estimated ÷ true count | in range | estimated ÷ true time | in range |"
    );
    println!("|---|--:|--:|--:|--:|---|--:|---|");
    for (name, graph, query) in cases(&[SOCIAL, OTHERS].concat()) {
        let (mut count, mut counting, mut sizing) = (0.0, f64::MAX, f64::MAX);
        for _ in 0..3 {
            let (answer, seconds) = timed(|| graph.count(&query).unwrap().whole().unwrap());
            (count, counting) = (answer as f64, seconds.min(counting));
            sizing = timed(|| graph.sizes(&query).unwrap()).1.min(sizing);
        }
        let (estimate, sampling) = timed(|| graph.estimate(&query).unwrap().whole().unwrap());
        let [count, time] = [(estimate.count, count), (estimate.seconds, counting)].map(|(range, truth)| {
            format!(
                "{:.2} | {}",
                range.likely / truth,
                if (range.low..=range.high).contains(&truth) { "yes" } else { "no" }
            )
        });
        println!("| {name} | {counting:.3} | {:.2} | {sampling:.2} | {count} | {time} |", sizing / counting);
    }
}

pub fn shards() {
    println!("| graph k/q | whole ms | mean of 64 ms | slowest ÷ mean |\n|---|--:|--:|--:|");
    for (name, graph, query) in cases(&SOCIAL) {
        let best_of_two = |query: &Query| {
            let [(count, first), (_, second)] =
                [(); 2].map(|()| timed(|| graph.count(query).unwrap().whole().unwrap()));
            (count, 1e3 * first.min(second))
        };
        let (count, whole) = best_of_two(&query);
        let (counts, times): (Vec<_>, Vec<_>) =
            (0..64).map(|i| best_of_two(&query.clone().shard(i, 64))).unzip();
        assert_eq!(counts.iter().sum::<u64>(), count);
        let mean = times.iter().sum::<f64>() / 64.0;
        println!(
            "| {name} | {whole:.0} | {mean:.1} | {:.2} |",
            times.iter().fold(0.0, |a: f64, &b| a.max(b)) / mean
        );
    }
}

pub fn containing() {
    let (graph, mut rng) = (generate::power_law(10_000_000).graph(), fastrand::Rng::with_seed(3));
    println!("| 10 million edges, k/q | vertices | median ms | 9 in 10 within ms |\n|---|---|--:|--:|");
    for (k, q, planted) in [(2, 12, false), (2, 6, false), (3, 7, false), (2, 12, true)] {
        let mut times: Vec<f64> = (0..500)
            .map(|_| {
                let vertex = rng.u32(..graph.vertex_count());
                let vertex = if planted { vertex - vertex % generate::PLANTED_EVERY } else { vertex };
                1e3 * timed(|| graph.count(&Query::new(k, q).unwrap().containing([vertex])).unwrap()).1
            })
            .collect();
        times.sort_by(f64::total_cmp);
        println!(
            "| {k}/{q} | {} | {:.3} | {:.3} |",
            if planted { "in a planted plex" } else { "any" },
            times[250],
            times[450]
        );
    }
}

/// Times are those of the commands, on all cores and with their output dropped.
pub fn communities() {
    println!(
        "| graph k/q | plexes | communities | seconds | ÷ `list` | peak MB | the plexes' MB | `pairs` ÷ `list` |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let triangles = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&triangles, generate::triangles(950_000)).unwrap();
    let rows = [("wiki-vote", 2, 12), ("ca-astroph", 3, 22), ("epinions", 1, 4), ("email-euall", 2, 8)];
    let files = rows.map(|(name, k, q)| (name, data::path(name), k, q));
    for (name, path, k, q) in files.into_iter().chain([("triangles", triangles.path().into(), 1, 3)]) {
        let [listing, merging, pairs] = ["list", "communities", "pairs"].map(|question| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_kplex"));
            command.arg(question).arg(&path).args([format!("-k{k}"), format!("-q{q}")]);
            best(|| timed(|| assert!(command.stdout(Stdio::null()).output().unwrap().status.success()))).1
        });
        let (graph, query) = (Reader::new().open(&path).unwrap().graph, Query::new(k, q).unwrap());
        let sizes = graph.sizes(&query).unwrap().whole().unwrap();
        let (plexes, bytes) =
            (0..).zip(sizes).fold((0, 0), |(all, bytes), (size, n)| (all + n, bytes + n * (8 + 4 * size)));
        let (communities, peak) =
            crate::heap::peak_during(|| graph.communities(&query, None).unwrap().whole().unwrap().len());
        println!(
            "| {name} {k}/{q} | {plexes} | {communities} | {merging:.2} | {:.1} | {:.0} | {:.0} | {:.1} |",
            merging / listing,
            peak as f64 / 1e6,
            bytes as f64 / 1e6,
            pairs / listing
        );
    }
    let (graph, query) = (data::load("facebook"), Query::new(1, 4).unwrap());
    let ((communities, seconds), peak) = crate::heap::peak_during(|| {
        timed(|| graph.communities(&query, None).unwrap().whole().unwrap().len())
    });
    println!("| facebook 1/4 | | {communities} | {seconds:.2} | | {:.0} | | |", peak as f64 / 1e6);
}
