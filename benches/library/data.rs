//! The real graphs, which are not in the repository.

use std::collections::BTreeSet;
use std::path::PathBuf;

use kplex::{Graph, Reader};

fn folder() -> PathBuf {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    std::env::var_os("KPLEX_DATA").map_or_else(default, PathBuf::from).join("graphs")
}

pub fn path(name: &str) -> PathBuf {
    folder().join(format!("{name}.txt"))
}

pub fn names() -> BTreeSet<String> {
    let files = folder().read_dir().expect("KPLEX_DATA should hold graphs/");
    files.filter_map(|file| Some(file.ok()?.file_name().to_str()?.strip_suffix(".txt")?.into())).collect()
}

pub fn load(name: &str) -> Graph {
    Reader::new().open(path(name)).expect("KPLEX_DATA should hold graphs/").graph
}
