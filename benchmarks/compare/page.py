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


def phase_table(phases, machine):
    def share(phase):
        if "flops" in phase:
            rate = phase["flops"] / phase["seconds"]
            return [f"{number(rate / 1e9)} GFLOP/s", f"{rate / machine['flops']:.0%} of the FMA peak"]
        if "bytes" in phase:
            rate = phase["bytes"] / phase["seconds"]
            return [f"{number(rate / 1e9)} GB/s", f"{rate / machine['bandwidth']:.0%} of the bandwidth"]
        return ["", ""]

    return table(["Plumb's phase", "time", "rate", "share"], [[phase["name"], duration(phase["seconds"]), *share(phase)] for phase in phases])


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
    parts = [f"### {result['title']}", result["note"], solver_table(result["rows"])]
    return "\n\n".join(parts + ([phase_table(result["phases"], machine)] if "phases" in result else []))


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
