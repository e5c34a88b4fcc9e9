//! Prints `include/kplex.h`. Run it with `make header`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("tools/cbindgen.toml"))?;
    let header =
        cbindgen::Builder::new().with_config(config).with_src(root.join("src/capi/mod.rs")).generate()?;
    header.write(std::io::stdout());
    Ok(())
}
