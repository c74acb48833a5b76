"""Turns the kept results into docs/performance.md."""

from pathlib import Path
from string import Template

from . import plot
from .bench import ROOT
from .cases import CASES


def number(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds):
    return f"{number(seconds)} s" if seconds >= 0.1 else f"{number(seconds * 1000)} ms"


COLUMNS = {
    "seconds": ("time", duration),
    "wall": ("whole process", duration),
    "ratio": ("time over the control's", lambda ratio: f"{number(ratio)}×"),
    "gflops": ("GFLOP/s", number),
    "traffic": ("bytes beside the vectors", number),
    "allocated": ("bytes allocated per call", number),
    "error": ("error", lambda error: f"{error:.1e}" if error else "0"),
    "memory": ("peak memory", lambda size: f"{size / 1e6:,.0f} MB"),
}


def table(header, rows):
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(cell.replace("*·", "\\*·") for cell in line) + " |" for line in lines)


def solver_table(rows):
    rows = [row for row in rows if not (row.get("hidden") and row["right"])]
    shown = {key: column for key, column in COLUMNS.items() if any(key in row for row in rows)}
    return table(
        [""] + [title for title, _ in shown.values()],
        [[row["solver"] + ("" if row["right"] else " (**wrong answer**)")] + [show(row[key]) if key in row else "" for key, (_, show) in shown.items()] for row in rows],
    )


def phase_cell(phase, machine):
    """Its time, and its share of whichever peak it comes nearer to."""
    peaks = (("flops", "flops", "F"), ("bytes", "bandwidth", "B"))
    shares = [(phase[work] / phase["seconds"] / machine[peak], letter) for work, peak, letter in peaks if work in phase]
    return duration(phase["seconds"]) + (" ({:.0%} {})".format(*max(shares)) if shares else "")


def phase_table(runs, machine):
    names = list(dict.fromkeys(phase["name"] for phases in runs.values() for phase in phases))
    cells = {label: {phase["name"]: phase_cell(phase, machine) for phase in phases} for label, phases in runs.items()}
    return table(["", *names], [[label, *(row.get(name, "") for name in names)] for label, row in cells.items()])


def verdicts(result):
    """A target counts as met only if every answer in its case was right."""
    right = all(row["right"] for row in result["rows"])
    for target in result["targets"]:
        verdict = "**wrong answer**" if not right else "met" if target["met"] else "**missed**"
        yield [target["text"], number(target["value"]) + target["unit"], f"{target['sign']} {number(target['goal'])}{target['unit']}", verdict]


def summary(result):
    lines = [f"  {row['solver']}: {duration(row['seconds'])}, error {row['error']:.1e}" + ("" if row["right"] else f", WRONG (allowed {row['tolerance']:.1e})") for row in result["rows"]]
    if "phases" in result:
        lines.append("  Phases: " + ", ".join(f"{phase['name']} {duration(phase['seconds'])}" for phase in result["phases"]))
    return "\n".join(lines + [f"  {verdict.strip('*')}: {text}: {value} ({goal})" for text, value, goal, verdict in verdicts(result)])


def section(result, machine):
    parts = [f"### {result['title']}", result["note"], table(*result["table"]) if "table" in result else solver_table(result["rows"])]
    runs = {"Plumb's phases": result["phases"]} if "phases" in result else result.get("runs")
    return "\n\n".join(parts + ([phase_table(runs, machine)] if runs else []))


def write(bench):
    machine = bench.kept("machine")
    kept = {name: bench.kept(name) for name in CASES}
    results = [result for result in kept.values() if result]
    draft = bench.small or any(row.get("reused") for result in results for row in result["rows"])
    folder = bench.folder if draft else ROOT / "docs"
    folder.mkdir(exist_ok=True)
    races = [result for result in results if "phases" in result]
    if races:
        plot.draw(races, folder / "images" / "performance.png")

    absent = ", ".join(f"`{name}`" for name, result in kept.items() if not result)
    text = Template(Path(__file__).with_name("page.md").read_text(encoding="utf-8")).substitute(
        plot="![The time and error of each solver on each problem](images/performance.png)" if races else "",
        machine=f"{machine['cores']} cores ({machine['processor']}, {machine['bits']}-bit vectors)",
        flops=number(machine["flops"] / 1e9),
        bandwidth=number(machine["bandwidth"] / 1e9),
        software=", ".join(machine["software"]),
        absent=f" Not measured: {absent}." if absent else "",
        cases="\n\n".join(section(result, machine) for result in results),
        names=", ".join(f"`{name}`" for name in CASES),
    )
    (folder / "performance.md").write_text(text, encoding="utf-8")
    return folder / "performance.md"
