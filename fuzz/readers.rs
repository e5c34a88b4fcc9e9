//! Any bytes, with any options, must give a graph or an error. The last two bytes choose the options.
#![no_main]

use kplex::{Missing, Reader, Repeats};

const FORMATS: [&str; 13] = [
    "edges", "matrix", "dimacs", "mtx", "metis", "pajek", "gml", "graphml", "dl", "gexf", "sif", "json", "adjlist",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [text @ .., format, flags] = bytes else { return };
    let is_on = |bit: u8| flags >> bit & 1 == 1;
    let mut reader = Reader::new()
        .format(FORMATS.get(usize::from(format % 20)).and_then(|name| name.parse().ok()))
        .mutual(is_on(0))
        .min_weight(is_on(1).then_some(1.0))
        .repeats([Repeats::Max, Repeats::Sum, Repeats::Count, Repeats::Mean][usize::from(format >> 6)])
        .two_mode(is_on(2))
        .relation(is_on(3).then_some("2"))
        .missing(is_on(4).then_some(Missing::Drop))
        .header(is_on(5).then_some(is_on(6)))
        .memory_limit(4 << 20)
        .threads(1);
    if is_on(7) {
        reader = reader.columns("3", "target");
    }
    drop(reader.read(text));
});
