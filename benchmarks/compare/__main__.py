"""Runs Plumb and its peers side by side, checks every answer, and writes docs/performance.md.

Results and generated inputs are kept under artifacts/benchmarks, so a run of some cases keeps the figures of the
others. The exit code is 1 if a case failed or an answer was wrong; a missed target is only reported.
"""

import argparse
import sys
import time

from . import machine, page
from .bench import Bench, CommandFailed
from .cases import CASES


def parse():
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"default: all of {', '.join(CASES)}")
    parser.add_argument("--small", action="store_true", help="check the script itself on small inputs; the page goes under artifacts/")
    parser.add_argument("--no-build", action="store_true", help="use the programs that the last run built")
    parser.add_argument("--reuse-peers", action="store_true", help="while tuning: time Plumb alone, against the peers' last figures; the page goes under artifacts/")
    parser.add_argument("--page-only", action="store_true", help="write the page from the kept results")
    options = parser.parse_args()
    for name in options.cases:
        if name not in CASES:
            parser.error(f"there is no case '{name}'; the cases are {', '.join(CASES)}")
    return options


def run_case(bench, name):
    start = time.perf_counter()
    try:
        result = CASES[name](bench)
    except CommandFailed as failure:
        bench.forget(name)
        print(f"{name}: FAILED: {failure}", flush=True)
        return False
    bench.keep(name, result)
    print(f"{name} ({time.perf_counter() - start:.0f} s)\n{page.summary(result)}", flush=True)
    return all(row["right"] for row in result["rows"])


def main():
    options = parse()
    bench = Bench(options.small, options.reuse_peers)
    outcomes = []
    if not options.page_only:
        if not options.no_build:
            bench.build()
        bench.keep("machine", machine.describe(bench, bench.kept("machine") if options.cases else None))
        outcomes = [run_case(bench, name) for name in options.cases or CASES]
    if bench.kept("machine") is None:
        raise CommandFailed("there are no kept results")
    print(f"Wrote {page.write(bench)}")
    return 0 if all(outcomes) else 1


try:
    sys.exit(main())
except CommandFailed as error:
    sys.exit(f"benchmarks/run: {error}")
