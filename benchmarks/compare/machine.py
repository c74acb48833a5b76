"""What the figures were measured on."""

import platform
import re
from pathlib import Path

import numpy
import pandas
import scipy

from .bench import DOTNET_SIDE, call


def describe(bench, earlier):
    # The best of several processes and of earlier runs, since a peak that came out low would flatter every share.
    runs = [bench.run(DOTNET_SIDE, "machine").json() for _ in range(1 if earlier else bench.repeats)] + ([earlier] if earlier else [])
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    suitesparse = call("dpkg-query", "-W", "-f", "${source:Upstream-Version}", "libsuitesparse-dev").split("+")[0]
    return {
        "processor": model[1] if model else platform.machine(),
        "cores": bench.cores,
        "bits": runs[0]["bits"],
        "flops": max(run["flops"] for run in runs),
        "bandwidth": max(run["bandwidth"] for run in runs),
        "software": [
            runs[0]["runtime"],
            bench.run_peer("kernel.py", "version").output.strip(),
            f"NumPy {numpy.__version__}",
            f"SciPy {scipy.__version__}",
            f"pandas {pandas.__version__}",
            f"SuiteSparse {suitesparse}",
        ],
    }
