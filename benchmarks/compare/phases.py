"""The least work that each phase must do, to set its time against the machine's peak."""


def of(problem, row):
    report, m = row["report"], problem.m
    work = {
        "sketch": {"bytes": problem.bytes},
        "qr": {"flops": 2 * m * m * (report["sketchSize"] - m / 3)},
        "gram": {"flops": problem.entries**2 / problem.n + m**3},
        "invert": {"flops": 2 * m**3 / 3},
    }
    if report["method"] == "direct":
        work |= {"apply": {"bytes": problem.bytes}, "refine": {"bytes": problem.bytes * report["refinements"]}}
    timed = {name.lower(): seconds for name, seconds in report["seconds"].get("phases", {}).items() if seconds > 0}
    phases = [{"name": name, "seconds": seconds} | work.get(name, {}) for name, seconds in timed.items()]
    rest = row["seconds"] - sum(timed.values())
    return phases + ([{"name": "the rest", "seconds": rest}] if rest > 0.01 * row["seconds"] else [])
