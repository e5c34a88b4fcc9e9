"""Puts the library's source into the sdist, and the built library into the wheel."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

LICENCES = ["LICENSE-APACHE", "LICENSE-MIT"]
LIBRARY = "libkplex.dylib" if sys.platform == "darwin" else "libkplex.so"
CRATE_FILES = ["Cargo.toml", "Cargo.lock", "build.rs", "src", *LICENCES]
CARGO = "cargo rustc --release --locked --lib --no-default-features --features parquet --crate-type cdylib"


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root).resolve()
        crate = root / "rust" if (root / "rust").exists() else root.parent.parent
        if self.target_name == "sdist":
            build_data["force_include"] |= {str(crate / name): f"rust/{name}" for name in CRATE_FILES}
            return
        built = os.environ.get("KPLEX_LIB_DIR")
        library = Path(built, LIBRARY).resolve() if built else build_library(crate)
        if version == "editable":
            shutil.copy(library, root / "src/kplex")
        else:
            build_data["force_include"][str(library)] = f"kplex/{LIBRARY}"
            build_data["force_include"] |= {str(crate / name): f"kplex/{name}" for name in LICENCES}
        # The library is loaded by ctypes, so one wheel serves every version of Python.
        # It promises no older system than this one; `make wheel` does that.
        platform = next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False


def build_library(crate: Path) -> Path:
    if not shutil.which("cargo"):
        raise SystemExit(f"kplex needs Rust's cargo to build, or KPLEX_LIB_DIR: a folder that has {LIBRARY}")
    # A folder of its own keeps this build from replacing the one that `make` made.
    target = Path(os.environ.get("CARGO_TARGET_DIR", crate / "target"), "packages").resolve()
    command = [*CARGO.split(), "--target-dir", str(target), "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=crate, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    return Path([file for line in messages for file in json.loads(line).get("filenames", [])][-1])
