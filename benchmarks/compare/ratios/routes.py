"""Whether the cost model takes the fastest route."""
from typing import Any

from compare import problems, results
from compare.bench import DOTNET_SIDE
from compare.ratios import many_vectors, one_vector

# Routes that are this close are a tie, within the noise of a run.
TIE = 1.1

NOTE = (
    "`lstsq` by each [route](method.md#routes) that is safe for the problem, in seconds, in a warm process. "
    "The cost model's choice is in bold. Where a sample pays, the single and the squared routes start from one."
)
ROUTES = ["paper", "sampled", "single", "squared", "squared-accurately", "iterative"]


def jobs(bench: Any) -> dict[str, tuple[Any, Any]]:
    """The matrix and the right-hand sides of each."""
    chosen = {label: problem for label, (problem, _) in one_vector.problems_by_label(bench).items()}
    n, m = bench.size((300_000, 1000), (10_000, 200))
    chosen["50,000×200, κ = 10⁶"] = problems.dense(bench, bench.size(50_000, 2000), 200)
    chosen[f"sparse {n:,}×{m}"] = problems.scattered(bench, n, m)
    chosen[f"banded {n:,}×{m}"] = problems.banded(bench, n, m)
    found = {label: (problem.matrix, problem.rhs) for label, problem in chosen.items()}

    for kappa, chain in (("10⁵", 15), ("10⁶", problems.CHAIN)):
        problem = problems.dense(bench, bench.size(1_000_000, 20_000), 100, chain=chain)
        label = f"{problem.n:,}×100, κ = {kappa}, {many_vectors.VECTORS} vectors"
        found[label] = (problem.matrix, many_vectors.Vectors(bench, problem).path)
    return found


def run(bench: Any) -> Any:
    lines, targets = [], []
    for label, files in jobs(bench).items():
        measured = bench.run(DOTNET_SIDE, "routes", *files).json()
        seconds = {route.removeprefix("sampled-"): time for route, time in measured["seconds"].items()}
        chosen = measured["chosen"].removeprefix("sampled-")
        cells = {route: f"{time:.3g}" for route, time in seconds.items()}
        cells[chosen] = f"**{cells[chosen]}**"
        lines.append([label, *(cells.get(route, "") for route in ROUTES)])
        over_fastest = seconds[chosen] / min(seconds.values())
        targets.append(results.at_most(f"{label}: the chosen route's time over the fastest", over_fastest, TIE))
    return results.case("Routes", NOTE, [], targets, table=[["", *ROUTES], lines])
