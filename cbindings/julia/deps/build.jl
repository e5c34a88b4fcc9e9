# Puts the shared library beside this file: from KPLEX_LIB_DIR, or else built by Cargo.

const NAME = Sys.isapple() ? "libkplex.dylib" : "libkplex.so"
const LIBRARY = joinpath(@__DIR__, NAME)

install(folder::String) = cp(joinpath(folder, NAME), LIBRARY; force=true, follow_symlinks=true)

function build(crate::String)
    isnothing(Sys.which("cargo")) &&
        error("KPlex needs Rust's cargo to build, or KPLEX_LIB_DIR: a folder that has $NAME")
    target = joinpath(get(ENV, "CARGO_TARGET_DIR", joinpath(crate, "target")), "packages")
    run(`cargo rustc --release --locked --lib --no-default-features --features parquet --crate-type cdylib
         --manifest-path $(joinpath(crate, "Cargo.toml")) --target-dir $target`)
    install(joinpath(target, "release"))
end

# A manifest pins the package's tree and no commit, and its branch may have moved on. The tree holds the
# version, so each commit that has it has that version of the library.
function pinned_commit(clone::String, entry::Dict)::String
    commits(range) = readlines(pipeline(ignorestatus(`git -C $clone rev-list $range --`); stderr=devnull))
    for range in ("origin/" * entry["repo-rev"], entry["repo-rev"], "--all"), commit in commits(range)
        tree = readchomp(ignorestatus(`git -C $clone rev-parse --quiet --verify $commit:$(entry["repo-subdir"])`))
        tree == entry["git-tree-sha1"] && return commit
    end
    error("$(entry["repo-url"]) no longer has this version of KPlex: run Pkg.update(\"KPlex\")")
end

# Pkg keeps only the package's own folder of a repository, so the library's source is fetched again.
function build_from_origin()
    manifest = Base.parsed_toml(joinpath(dirname(Base.active_project()), "Manifest.toml"))
    entry = only(manifest["deps"]["KPlex"])
    haskey(entry, "repo-url") || error("KPlex cannot find its source: set KPLEX_LIB_DIR to a folder that has $NAME")
    mktempdir() do clone
        run(`git clone --quiet --no-checkout -- $(entry["repo-url"]) $clone`)
        run(`git -C $clone checkout --quiet $(pinned_commit(clone, entry)) --`)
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
