import time


def best_seconds(run, prepare=lambda: None):
    """The best of at least three runs, and of as many as fit in half a second. Also returns the last result."""
    times = []
    while len(times) < 3 or sum(times) < 0.5:
        prepare()
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
    return min(times), result
