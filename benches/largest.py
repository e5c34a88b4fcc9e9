"""Times `kplex largest` beside another maximum k-plex solver, and checks that the sizes agree.

The peer is a command template as for suite.py; the size must appear in what it prints.
"""

import argparse
import statistics
import subprocess
from pathlib import Path

from suite import Program, print_heading, print_row, run_case

GRAPHS = [
    "wiki-vote",
    "epinions",
    "slashdot0902",
    "email-euall",
    "facebook",
    "ca-hepph",
    "p-hat300-1",
    "brock200-2",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kplex", required=True, help="the command")
    parser.add_argument("--data", type=Path, required=True, help="the folder with graphs/")
    parser.add_argument("--peer", required=True, metavar="TEMPLATE")
    arguments = parser.parse_args()
    ours = Program("kplex", f"{arguments.kplex} largest {{file}} -k {{k}} --threads 1", prints_count=False)
    print_heading("graph", "k", "size", "kplex s", "peer s", "peer ÷ kplex")
    ratios = []
    for name in GRAPHS:
        for k in ["2", "3"] if name in GRAPHS[-2:] else ["2", "5"]:
            case = {"name": name, "k": k, "file": str(arguments.data / "graphs" / f"{name}.txt")}
            found = subprocess.run(ours.template.format(**case).split(), capture_output=True, check=True)
            case["count"] = str(len(found.stdout.split()))
            runs = run_case([ours, Program("peer", arguments.peer)], case, repeats=2, timeout=60)
            ratios.append(runs["peer"].seconds / runs["kplex"].seconds)
            print_row(
                name, k, case["count"], *(f"{run.seconds:.3g}" for run in runs.values()), f"{ratios[-1]:.2f}"
            )
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
