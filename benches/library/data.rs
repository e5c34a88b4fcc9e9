//! The real graphs, which are not in the repository.

use std::path::PathBuf;

use kplex::{Graph, Reader};

pub fn path(name: &str) -> PathBuf {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    std::env::var_os("KPLEX_DATA").map_or_else(default, PathBuf::from).join(format!("graphs/{name}.txt"))
}

pub fn load(name: &str) -> Graph {
    Reader::new().open(path(name)).expect("KPLEX_DATA should hold graphs/").graph
}
