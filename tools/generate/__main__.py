"""Writes every file that follows from the library's description of its questions. Run it with `make generate`.

It takes the paths of the `kplex` command and of the program that prints the header. With --check, it changes nothing,
and fails if a file is not as it would write it.
"""

import difflib
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import c
import ffi
import julia
import manual
import neo4j_procedures
import postgres
import python
import r
from description import Description, File


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def files(kplex: str, header_printer: str) -> Iterator[File]:
    description = Description.parse(output(kplex, "describe"))
    for host in c, python, r, julia, neo4j_procedures, postgres, manual:
        yield from host.files(description)
    # This reads the typed calls, which have been written by now.
    header = output(header_printer)
    yield Path("include/kplex.h"), header
    yield from ffi.files(header)


def main(kplex: str, header_printer: str, *flags: str) -> int:
    stale = 0
    for path, text in files(kplex, header_printer):
        old = path.read_text() if path.exists() else ""
        if old != text and "--check" in flags:
            stale += 1
            sys.stdout.writelines(
                difflib.unified_diff(old.splitlines(True), text.splitlines(True), str(path))
            )
        elif old != text:
            path.write_text(text)
    if stale:
        print(f"{stale} generated files are out of date: run `make generate`")
    return min(stale, 1)


sys.exit(main(*sys.argv[1:]))
