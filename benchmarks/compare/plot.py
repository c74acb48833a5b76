"""One panel for each least-squares problem: each solver's time, with its error."""

import matplotlib.figure

OURS, THEIRS = "#c2410c", "#475569"


def draw(results, path):
    figure = matplotlib.figure.Figure(figsize=(8.5, 0.5 + 1.35 * len(results)), layout="constrained")
    for axes, result in zip(figure.subplots(len(results), squeeze=False)[:, 0], results):
        rows = result["rows"]
        times = [row["seconds"] for row in rows]
        bars = axes.barh([row["solver"] for row in rows], times, color=[OURS if row["solver"].startswith("Plumb") else THEIRS for row in rows])
        axes.bar_label(bars, [f"{row['seconds']:.3g} s, " + (f"error {row['error']:.0e}" if row["error"] else "exact") for row in rows], padding=4, fontsize=9)
        axes.set_title(result["title"], loc="left", fontsize=10, fontweight="bold")
        axes.set(xlim=(0, 1.3 * max(times)), xticks=[])
        axes.invert_yaxis()
        axes.tick_params(length=0, labelsize=9)
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=110, metadata={"Software": None})
