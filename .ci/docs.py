"""Runs the docs' code blocks and follows their links. Usage: docs.py WORK [PAGE...]

A page's ```sh blocks run in order, as one script, in a scratch folder with a copy of examples/ and WORK/plumb on the PATH.
Each ```csharp block runs as the program of WORK/snippet, the project that install.sh makes.
"""
import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = Path(sys.argv[1])
PATIENCE_SECONDS = 300
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


def run(command, folder, **variables):
    """Returns the output if the command fails. Whatever it leaves running ends with it."""
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        process = subprocess.Popen(
            command, cwd=folder, env={**os.environ, **variables}, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(PATIENCE_SECONDS)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        code = process.wait()
        log.seek(0)
        return f"{log.read()[-4000:]}\nexit {code}" if code else None


def run_shell(script):
    folder = Path(tempfile.mkdtemp(dir=WORK))
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=shutil.ignore_patterns("bin", "obj"))
    (folder / "bin").mkdir()
    # Debian's Python is the one with NumPy.
    (folder / "bin/python3").symlink_to("/usr/bin/python3")
    return run(["bash", "-eux", "-o", "pipefail", "-c", script], folder, PATH=f"{WORK / 'plumb'}:{folder / 'bin'}:{os.environ['PATH']}")


def run_csharp(program):
    (WORK / "snippet/Program.cs").write_text(program)
    return run(["dotnet", "run", "--no-restore", "-p:RunAnalyzers=false"], WORK / "snippet", NUGET_PACKAGES=str(WORK / "nuget"))


def broken_links(page):
    targets = re.findall(r"\]\(([^)#:\s]+)(?:#[^)]*)?\)", BLOCK.sub("", page.read_text()))
    return ", ".join(target for target in targets if not (page.parent / target).exists()) or None


def checks(page):
    blocks = [(language, re.sub(f"(?m)^{indent}", "", code)) for indent, language, code in BLOCK.findall(page.read_text())]
    yield "links", broken_links, page
    if script := "".join(code for language, code in blocks if language == "sh"):
        yield "commands", run_shell, script
    for number, program in enumerate((code for language, code in blocks if language == "csharp"), 1):
        yield f"program {number}", run_csharp, program


def main():
    pages = [ROOT / name for name in sys.argv[2:]] or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    failed = False
    with open(WORK / "results/docs.txt", "a") as results:
        for page in pages:
            for kind, check, subject in checks(page):
                start, name = time.monotonic(), f"{page.relative_to(ROOT)}: {kind}"
                fault = check(subject)
                failed |= fault is not None
                print("failed" if fault else "passed", name, file=results)
                if fault or kind != "links":
                    print(f"{name}: {fault or 'passed'} ({time.monotonic() - start:.0f} s)", flush=True)
    return int(failed)


sys.exit(main())
