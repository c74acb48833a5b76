"""Adds up the test runs and the checks in a folder of results, and fails if any did not pass."""
import sys
from pathlib import Path
from xml.etree import ElementTree


def results(folder):
    for checks in sorted(folder.glob("*.txt")):
        for line in checks.read_text().splitlines():
            verdict, name = line.split(" ", 1)
            yield verdict, name
    for run in sorted(path for path in folder.iterdir() if path.is_dir()):
        tests = [test for trx in run.glob("*.trx") for test in ElementTree.parse(trx).findall("{*}Results/{*}UnitTestResult")]
        if not tests:
            yield "failed", f"{run.name}: no test ran"
        for test in tests:
            outcome = test.get("outcome")
            yield "skipped" if outcome == "NotExecuted" else outcome.lower(), f"{run.name}: {test.get('testName')}"


def main():
    every = list(results(Path(sys.argv[1])))
    bad = [(verdict, name) for verdict, name in every if verdict != "passed"]
    for verdict, name in bad:
        print(f"{verdict.upper()}: {name}")
    print(f"{len(every) - len(bad)} passed, {len(bad)} failed")
    return 1 if bad else 0


sys.exit(main())
