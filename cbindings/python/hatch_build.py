"""Puts the library's source into the sdist, and the built library into the wheel."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LICENCES = ["LICENSE-APACHE", "LICENSE-MIT"]
CRATE_FILES = ["Cargo.toml", "Cargo.lock", "build.rs", "src", *LICENCES]
CARGO = "cargo rustc --release --locked --lib --no-default-features --crate-type cdylib"


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root).resolve()
        crate = root / "rust" if (root / "rust").exists() else root.parent.parent
        if self.target_name == "sdist":
            build_data["force_include"] |= {str(crate / name): f"rust/{name}" for name in CRATE_FILES}
            return
        built = os.environ.get("KPLEX_LIB_DIR")
        library = Path(built, "libkplex.so").resolve() if built else build_library(crate)
        if version == "editable":
            shutil.copy(library, root / "src/kplex")
        else:
            build_data["force_include"][str(library)] = "kplex/libkplex.so"
            build_data["force_include"] |= {str(crate / name): f"kplex/{name}" for name in LICENCES}
        # The library is loaded by ctypes, so one wheel serves every version of Python.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["pure_python"] = False


def build_library(crate: Path) -> Path:
    if not shutil.which("cargo"):
        raise SystemExit("kplex needs Rust's cargo to build, or KPLEX_LIB_DIR: a folder that has libkplex.so")
    # A folder of its own keeps this build from replacing the one that `make` made.
    target = Path(os.environ.get("CARGO_TARGET_DIR", crate / "target"), "packages").resolve()
    command = [*CARGO.split(), "--target-dir", str(target), "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=crate, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    return Path([file for line in messages for file in json.loads(line).get("filenames", [])][-1])
