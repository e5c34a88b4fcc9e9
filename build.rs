//! Gives the shared library its soname, and keeps it mapped after `dlclose`: a host thread that
//! called it may still hold thread-local destructors that point into it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let flags: &[&str] = match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "freebsd") => &["-soname,libkplex.so.1", "-z,nodelete"],
        // Its loader keeps any library that has thread-locals.
        Ok("macos") => &["-install_name,@rpath/libkplex.1.dylib"],
        _ => &[],
    };
    for flag in flags {
        println!("cargo::rustc-cdylib-link-arg=-Wl,{flag}");
    }
}
