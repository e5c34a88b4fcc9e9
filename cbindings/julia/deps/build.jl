# Puts libkplex.so beside this file: from KPLEX_LIB_DIR, or else built by Cargo.

const LIBRARY = joinpath(@__DIR__, "libkplex.so")

install(folder::String) = cp(joinpath(folder, "libkplex.so"), LIBRARY; force=true, follow_symlinks=true)

function build(crate::String)
    isnothing(Sys.which("cargo")) &&
        error("KPlex needs Rust's cargo to build, or KPLEX_LIB_DIR: a folder that has libkplex.so")
    target = joinpath(get(ENV, "CARGO_TARGET_DIR", joinpath(crate, "target")), "packages")
    run(`cargo rustc --release --locked --lib --no-default-features --crate-type cdylib
         --manifest-path $(joinpath(crate, "Cargo.toml")) --target-dir $target`)
    install(joinpath(target, "release"))
end

# Pkg keeps only the package's own folder of a repository, so the library's source is fetched again.
function build_from_origin()
    manifest = Base.parsed_toml(joinpath(dirname(Base.active_project()), "Manifest.toml"))
    entry = only(manifest["deps"]["KPlex"])
    haskey(entry, "repo-url") || error("KPlex cannot find its source: set KPLEX_LIB_DIR to a folder that has libkplex.so")
    mktempdir() do clone
        run(`git clone --quiet --no-checkout -- $(entry["repo-url"]) $clone`)
        run(`git -C $clone checkout --quiet $(entry["repo-rev"]) --`)
        build(clone)
    end
end

const CHECKOUT = normpath(@__DIR__, "..", "..", "..")
if !isempty(get(ENV, "KPLEX_LIB_DIR", ""))
    install(ENV["KPLEX_LIB_DIR"])
elseif isfile(joinpath(CHECKOUT, "include", "kplex.h")) && isfile(joinpath(CHECKOUT, "Cargo.toml"))
    build(CHECKOUT)
elseif !isfile(LIBRARY)
    build_from_origin()
end
