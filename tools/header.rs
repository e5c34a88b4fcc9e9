//! Prints `include/kplex.h`. Run it with `make generate`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("tools/cbindgen.toml"))?;
    let header =
        cbindgen::Builder::new().with_config(config).with_src(root.join("src/capi/mod.rs")).generate()?;
    let mut text = Vec::new();
    header.write(&mut text);
    for line in String::from_utf8(text)?.lines() {
        match line.split_once(" -").filter(|_| line.starts_with("#define ")) {
            Some((name, digits)) => println!("{name} (-{digits})"),
            None => println!("{line}"),
        }
    }
    Ok(())
}
