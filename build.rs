//! Sets how the shared library is linked, and which back ends the tests compile.

use std::env;

#[cfg(target_arch = "x86_64")]
#[path = "src/lanes/x86.rs"]
mod x86;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(without_avx512, without_slow_pext)");
    set_link_flags();
    #[cfg(target_arch = "x86_64")]
    leave_out_idle_back_ends();
}

/// Gives the shared library its soname, and keeps it mapped after `dlclose`: a host thread that
/// called it may still hold thread-local destructors that point into it.
fn set_link_flags() {
    let flags: &[&str] = match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "freebsd") => &["-soname,libkplex.so.2", "-z,nodelete"],
        // Its loader keeps any library that has thread-locals.
        Ok("macos") => &["-install_name,@rpath/libkplex.2.dylib"],
        _ => &[],
    };
    for flag in flags {
        println!("cargo::rustc-cdylib-link-arg=-Wl,{flag}");
    }
}

/// The search is compiled once for each back end, which is most of a test build's time. On request, those that
/// this processor would never choose are left out. A release build may run elsewhere, so it has them all.
#[cfg(target_arch = "x86_64")]
fn leave_out_idle_back_ends() {
    if env::var("PROFILE").as_deref() != Ok("debug") {
        return;
    }
    println!("cargo::rerun-if-env-changed=KPLEX_TEST_THIS_CPU");
    if env::var("KPLEX_TEST_THIS_CPU").as_deref() != Ok("1") {
        return;
    }
    if !x86::has_avx512_for_bytes() {
        println!("cargo::rustc-cfg=without_avx512");
    }
    if *x86::FAST_PEXT {
        println!("cargo::rustc-cfg=without_slow_pext");
    }
}
