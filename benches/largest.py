"""Times `kplex largest` beside another maximum k-plex solver, and checks that the sizes agree.

The peer is a command template as for suite.py; the size must appear in what it prints.
"""

import argparse
import csv
import statistics
import subprocess
from pathlib import Path

from suite import Program, print_heading, print_row, run_case

SMALL_K = {
    "wiki-vote": ["2", "5"],
    "epinions": ["2", "5"],
    "slashdot0902": ["2", "5"],
    "email-euall": ["2", "5"],
    "facebook": ["2", "5"],
    "ca-hepph": ["2", "5"],
    "p-hat300-1": ["2", "3"],
    "brock200-2": ["2", "3"],
}


def cases(table: Path | None) -> list[tuple[str, str]]:
    if table is None:
        return [(name, k) for name, ks in SMALL_K.items() for k in ks]
    with table.open() as file:
        return [(row["graph"], row["k"]) for row in csv.DictReader(file, delimiter="\t")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kplex", required=True, help="the command")
    parser.add_argument("--data", type=Path, required=True, help="the folder with graphs/")
    parser.add_argument("--peer", required=True, metavar="TEMPLATE")
    parser.add_argument("--cases", type=Path, help="a table with the columns graph and k")
    arguments = parser.parse_args()
    ours = Program("kplex", f"{arguments.kplex} largest {{file}} -k {{k}} --threads 1", prints_count=False)
    print_heading("graph", "k", "size", "kplex s", "peer s", "peer ÷ kplex")
    ratios = []
    for name, k in cases(arguments.cases):
        case = {"name": name, "k": k, "file": str(arguments.data / "graphs" / f"{name}.txt")}
        found = subprocess.run(ours.template.format(**case).split(), capture_output=True, check=True)
        case["count"] = str(len(found.stdout.split()))
        runs = run_case([ours, Program("peer", arguments.peer)], case, repeats=5, timeout=60)
        ratios.append(runs["peer"].seconds / runs["kplex"].seconds)
        seconds = (f"{run.seconds:.3g}" for run in runs.values())
        print_row(name, k, case["count"], *seconds, f"{ratios[-1]:.2f}")
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
