"""Times one and two threads, on the threaded build that `scripts/portability source` has made."""
import json
import mmap
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from cases import Case
from cells import digits, distinct
from manual import table
from programs import Report
from solvers import to_xml

BUILD = Path(os.environ.get("SCHISMA_BUILDS", "/var/cache/schisma")) / "source" / "schisma"
ROUNDS = 7
WARM_BYTES = 600 << 20


def warm_memory() -> None:
    """A virtual machine returns idle memory to its host, and Linux keeps recently freed pages for each core. Without
    this, a second thread alone would wait for the host, for up to half of a solve."""
    cores = os.sched_getaffinity(0)
    for core in cores:
        os.sched_setaffinity(0, {core})
        with mmap.mmap(-1, WARM_BYTES, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS) as memory:
            memory.madvise(mmap.MADV_HUGEPAGE)
            memory[::mmap.PAGESIZE] = bytes(WARM_BYTES // mmap.PAGESIZE)
    os.sched_setaffinity(0, cores)


def run(arguments: list[str], count: int) -> Report:
    """A new process for each run: OpenMP does not survive the fork by which the other sections start afresh."""
    environment = {**os.environ, "OMP_NUM_THREADS": str(count), "OMP_PROC_BIND": "spread", "OMP_PLACES": "threads",
                   "OMPI_MCA_hwloc_base_binding_policy": "none"}
    warm_memory()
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


def timed(name: str, arguments: list[str], races: bool) -> list[str]:
    turns = [[run(arguments, count) for count in (1, 2)] for _ in range(ROUNDS)]
    one, two = (statistics.median(map(total, reports)) for reports in zip(*turns))
    method = distinct(report["method"] for report in turns[0])
    row = [name, method, digits(one), digits(two), f"{one / two:.2f}", best_stock(arguments, 2) if races else "-"]
    print(" | ".join(row), flush=True)
    return row


def threads() -> str:
    rows = [timed("abc 1000", ["--problem=abc"], True), timed("fem 20", ["--problem=fem"], True)]
    rows += [timed(name, Case(name).flags(), True)
             for name in ("galerkin-step-3d", "maxwell-step-3d", "supg-2d", "supg-3d")]
    # The rivals on these would be MueLu and MUMPS, which that Trilinos lacks.
    rows += [timed(name, Case(name).flags(), False) for name in ("cavity-heat-3d", "oseen-2d", "damped-3d")]
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as direct:
        print(to_xml({"Method": "Direct"}), file=direct, flush=True)
        rows.append(timed("supg-2d", [*Case("supg-2d").flags(), f"--xml={direct.name}"], False))
    return table(["system", "method", "one thread", "two threads", "speed-up", "best Trilinos on two threads"], rows)
