"""The least work that each phase must do on its route, to set its time against the machine's peak."""


def of(problem, row, vectors=1):
    report, m = row["report"], problem.m
    route, steps = report["route"], report["refinements"]
    product = 2 * problem.entries * vectors
    vector_bytes = 8 * problem.n * vectors
    is_dense = problem.entries == problem.n * m
    squares = 1 if "squared" in route or not is_dense else 1.5 if route.endswith("single") else 2
    work = {
        "qr": {"flops": 2 * m * m * (report["sketchSize"] - m / 3)},
        "gram": {"flops": squares * problem.entries**2 / problem.n + m**3, "bytes": problem.bytes},
        "invert": {"flops": 2 * m**3 / 3},
        "output": {"flops": product, "bytes": problem.bytes + 2 * vector_bytes},
    }
    if not route.startswith("sampled"):
        work["sketch"] = {"bytes": problem.bytes}
    # After a sample, one vector's A·b rides on the Gram matrix's pass.
    if route != "iterative" and not (route.startswith("sampled") and vectors == 1):
        work["apply"] = {"flops": product, "bytes": problem.bytes + vector_bytes}
    if route != "iterative" and not route.endswith("accurately"):
        work["refine"] = {"flops": 2 * product * steps, "bytes": (problem.bytes + vector_bytes) * steps}

    timed = {name.lower(): seconds for name, seconds in report["seconds"].get("phases", {}).items() if seconds > 0}
    return [{"name": name, "seconds": seconds} | work.get(name, {}) for name, seconds in timed.items()]
