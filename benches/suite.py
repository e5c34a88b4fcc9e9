"""Runs the benchmark suite side by side, checks every count, and prints Markdown tables.

A peer is a command template, such as --peer 'FP=/opt/fp/kplexes /opt/fp/{name}.txt -k={k} -q={q}'.
{file} is the edge list and {name} the graph's name. The count must appear in what the peer prints.
"""

import argparse
import csv
import math
import os
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from graphs import edge_list
from plot import plot_cases_solved

# A child's peak memory starts at its parent's, so it is measured by a small program, where there is one.
GNU_TIME = shutil.which("time" if sys.platform == "linux" else "gtime")


@dataclass(frozen=True)
class Program:
    label: str
    template: str
    is_slow: bool = False  # run once, and allowed to time out
    prints_count: bool = True


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    megabytes: float
    timed_out: bool


def run_once(program: Program, case: dict[str, str], timeout: float) -> Run:
    command = [word.format(**case) for word in shlex.split(program.template)]
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile("r") as peak:
        measured = [GNU_TIME, "-f", "%M", "-o", peak.name, *command] if GNU_TIME else command
        stdout = output if program.prints_count else subprocess.DEVNULL
        start = time.perf_counter()
        child = subprocess.Popen(measured, stdout=stdout, stderr=output, start_new_session=True)
        timer = threading.Timer(timeout, os.killpg, (child.pid, 9))
        timer.start()
        status = child.wait()
        seconds = time.perf_counter() - start
        timer.cancel()
        if seconds >= timeout:
            return Run(timeout, math.nan, timed_out=True)
        output.seek(0)
        printed = output.read().decode(errors="replace")
        if status != 0 or (program.prints_count and case["count"] not in re.findall(r"\d+", printed)):
            sys.exit(f"{shlex.join(command)}: expected {case['count']}, status {status}:\n{printed[-500:]}")
        return Run(seconds, float(peak.read() or math.nan) / 1024, timed_out=False)


def run_case(programs: list[Program], case: dict[str, str], repeats: int, timeout: float) -> dict[str, Run]:
    """The best of the repeats, which take turns so that noise falls on all alike."""
    runs: dict[str, list[Run]] = {program.label: [] for program in programs}
    for repeat in range(repeats):
        for program in programs:
            if repeat == 0 or not program.is_slow:
                runs[program.label].append(run_once(program, case, timeout))
    return {label: min(times) for label, times in runs.items()}


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row("---", *["--:"] * (len(cells) - 1))


def speedup(results: list[dict[str, Run]], label: str, over: str) -> str:
    ratios = [runs[over].seconds / runs[label].seconds for runs in results]
    bound = "> " if any(runs[over].timed_out for runs in results) else ""
    return f"{bound}{statistics.geometric_mean(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})"


def programs_to_run(arguments: argparse.Namespace) -> list[Program]:
    kplex, query = f"{arguments.target}/release/kplex", "{file} -k {k} -q {q} --threads"
    programs = [
        Program("count", f"{kplex} count {query} 1"),
        Program("2 threads", f"{kplex} count {query} 2"),
        Program("callback", f"{arguments.target}/c/benches/callback {{file}} {{k}} {{q}}"),
        Program("list", f"{kplex} list {query} 1", prints_count=False),
        Program("paper", f"{kplex} count {query} 1 --algorithm paper", is_slow=True),
    ]
    for peer in arguments.peer:
        label, template = peer.split("=", 1)
        programs.append(Program(label, template, is_slow=True))
    return programs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--target", type=Path, required=True, help="Cargo's target folder")
    parser.add_argument("--data", type=Path, required=True, help="the folder with graphs/")
    parser.add_argument("--cases", type=Path, required=True, help="a table with graph, k, q and count")
    parser.add_argument("--peer", action="append", default=[], metavar="LABEL=TEMPLATE")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=1800, metavar="SECONDS")
    parser.add_argument("--plot", type=Path, metavar="SVG", help="draw cases solved against time")
    arguments = parser.parse_args()
    programs, results = programs_to_run(arguments), []
    labels = [program.label for program in programs]

    others = [program.label for program in programs if program.is_slow]

    print("Seconds for the whole command; then the count's peak memory and time for each result.")
    print_heading("graph k/q", "plexes", *labels, "MB", "ns")
    with open(arguments.cases) as table:
        for case in csv.DictReader(table, delimiter="\t"):
            name = case["graph"]
            case |= {"name": name, "file": str(edge_list(name, arguments.data, arguments.target / "graphs"))}
            runs = run_case(programs, case, arguments.repeats, arguments.timeout)
            results.append(runs)
            print_row(
                f"{name} {case['k']}/{case['q']}",
                case["count"],
                *(f"{'> ' * run.timed_out}{run.seconds:.3g}" for run in runs.values()),
                f"{runs['count'].megabytes:.0f}" if GNU_TIME else "",
                f"{1e9 * runs['count'].seconds / max(1, int(case['count'])):.0f}",
            )

    print_heading("speed of", "over", "geometric mean (range)")
    for label, over in [*(("count", other) for other in others), ("2 threads", "count"), ("count", "list")]:
        print_row(label, over, speedup(results, label, over))
    if arguments.plot:
        solved = {
            "kplex" if label == "count" else label: [
                r[label].seconds for r in results if not r[label].timed_out
            ]
            for label in ["count", *others]
        }
        longest = max(run.seconds for runs in results for run in runs.values())
        arguments.plot.write_text(plot_cases_solved(solved, len(results), 1.2 * longest))


if __name__ == "__main__":
    main()
