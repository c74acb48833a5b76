"""The plain records that a case returns, and that are kept as JSON."""

import numpy as np

EPSILON = float(np.finfo(float).eps)


def relative_error(computed, exact):
    if computed.shape != exact.shape:
        return float("inf")
    return float(np.linalg.norm(computed - exact) / np.linalg.norm(exact))


def best_row(solver, tolerance, runs):
    """The fastest of some runs, with the worst error and the highest memory among them."""
    runs = list(runs)
    row = min(runs, key=lambda run: run["seconds"]) | {"solver": solver, "tolerance": tolerance}
    row["error"] = float(np.max([run["error"] for run in runs]))
    row["right"] = bool(row["error"] <= tolerance)
    for name, choose in (("memory", max), ("wall", min)):
        if name in row:
            row[name] = choose(run[name] for run in runs)
    return row


def against(row, control, hide=True):
    """A control that repeats another case's run is hidden, so that the page gives each time once."""
    row["ratio"] = row["seconds"] / control["seconds"]
    control["hidden"] = hide


def at_least(text, value, goal, unit="×"):
    return {"text": text, "value": value, "goal": goal, "unit": unit, "sign": "≥", "met": bool(value >= goal)}


def at_most(text, value, goal, unit="×"):
    return {"text": text, "value": value, "goal": goal, "unit": unit, "sign": "≤", "met": bool(value <= goal)}


def case(title, note, rows, targets, **more):
    return {"title": title, "note": note, "rows": rows, "targets": targets} | more
