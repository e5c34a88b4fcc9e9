//! The real graphs, which are not in the repository.

use std::path::PathBuf;

use kplex::{Graph, Reader};

pub fn load(name: &str) -> Graph {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let folder = std::env::var_os("KPLEX_DATA").map_or_else(default, PathBuf::from);
    Reader::new()
        .open(folder.join(format!("graphs/{name}.txt")))
        .expect("KPLEX_DATA should hold graphs/")
        .graph
}
