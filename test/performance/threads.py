"""Times one and two threads, on the threaded build that `scripts/portability source` has made."""
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from cases import SYSTEMS
from cells import digits, distinct
from manual import table
from programs import Report

BUILD = Path(os.environ.get("SCHISMA_BUILDS", "/var/cache/schisma")) / "source" / "schisma"
ROUNDS = 7


def run(arguments: list[str], count: int) -> Report:
    """A new process for each run: OpenMP does not survive the fork by which the other sections start afresh."""
    environment = {**os.environ, "OMP_NUM_THREADS": str(count), "OMP_PROC_BIND": "spread", "OMP_PLACES": "threads",
                   "OMPI_MCA_hwloc_base_binding_policy": "none"}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.json"
        subprocess.run([str(BUILD / "bin" / "hss-solve"), *arguments, "--tolerance=1e-6", f"--report={path}"],
                       env=environment, check=True, capture_output=True)
        report: Report = json.loads(path.read_text())
    return report


def total(report: Report) -> float:
    return float(report["setup_seconds"] + report["solve_seconds"])


def best_stock(arguments: list[str], count: int) -> str:
    _, *stock = run([*arguments, "--compare", "--time-cap=4"], count)["comparison"]
    solved = [(total(entrant), entrant["name"]) for entrant in stock if entrant["converged"]]
    return f"{digits(min(solved)[0])} ({min(solved)[1]})" if solved else "no"


def threads() -> str:
    cases = {"abc 1000": ["--problem=abc"], "fem 20": ["--problem=fem"]}
    for name in ("galerkin-step-3d", "maxwell-step-3d", "supg-2d", "supg-3d"):
        cases[name] = [f"--matrix={SYSTEMS / name}.mtx", f"--rhs={SYSTEMS / name}.rhs.mtx"]
    rows = []
    for name, arguments in cases.items():
        turns = [[run(arguments, count) for count in (1, 2)] for _ in range(ROUNDS)]
        one, two = (statistics.median(map(total, reports)) for reports in zip(*turns))
        method = distinct(report["method"] for report in turns[0])
        rows.append([name, method, digits(one), digits(two), f"{one / two:.2f}", best_stock(arguments, 2)])
        print(" | ".join(rows[-1]), flush=True)
    return table(["system", "method", "one thread", "two threads", "speed-up", "best Trilinos on two threads"], rows)
