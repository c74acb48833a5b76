#!/usr/bin/python3
"""Projections a second on a 100×10,000 matrix with two nodes, for two builds in turn."""

import argparse
import re
import statistics
import subprocess
import sys
from pathlib import Path

DRILL = Path(__file__).resolve().parents[2] / "tests" / "drills" / "many_clients.py"


def rate(plumb: str, clients: int, projections: int) -> float:
    """The drill checks every answer."""
    options = ["--plumb", plumb, "--clients", str(clients), "--projections", str(projections)]
    output = subprocess.run([sys.executable, str(DRILL), *options], capture_output=True, text=True)
    found = re.search(r"(\d+) projections a second", output.stdout)
    if found is None or f"right: {projections} of" not in output.stdout:
        sys.exit(output.stdout + output.stderr)
    return float(found[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plumb", help="the executable")
    parser.add_argument("peer", help="that of another build")
    parser.add_argument("--projections", type=int, default=5000)
    parser.add_argument("--repeats", type=int, default=3)
    settings = parser.parse_args()
    print("| clients | this build | the peer | ratio |\n" + "| --- " * 4 + "|")
    for clients in (1, 32):
        runs = [
            [rate(plumb, clients, settings.projections) for plumb in (settings.plumb, settings.peer)]
            for _ in range(settings.repeats)
        ]
        ours, theirs = (float(statistics.median(rates)) for rates in zip(*runs))
        print(f"| {clients} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.1f} |", flush=True)


main()
