//! Measurements that need the library rather than the command: `cargo bench -- NAME...`, or all.

mod cancel;
mod generate;

const BENCHMARKS: &[(&str, fn())] = &[("cancel", cancel::latency)];

fn main() {
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if let Some(unknown) = chosen.iter().find(|name| BENCHMARKS.iter().all(|(known, _)| known != name)) {
        panic!("{unknown} is not one of {:?}", BENCHMARKS.iter().map(|(name, _)| name).collect::<Vec<_>>());
    }
    for (name, benchmark) in BENCHMARKS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            println!("\n## {name}");
            benchmark();
        }
    }
}
