"""The sections of the benchmark that measure what the parts of Schisma cost."""
import math
import statistics
import subprocess
import tempfile
import time

from cases import FEM, GRIDS, TIME_STEPS, Case
from cells import ratios
from contest import Rules, race
from manual import table
from programs import PROGRAMS, Report, measure_lines
from runs import TOLERANCE, Bench, to_result
from solvers import Deck, one_level, to_xml

Choice = tuple[float, int, int]  # gamma and the two degrees


def deck(sweep: Deck, most: int = 1000) -> Deck:
    return {"Solver Settings": {"Method": "HSS", "Convergence Tolerance": TOLERANCE, "Maximum Iterations": most,
                                "HSS": sweep}}


def solve_all(case: Case, decks: list[Deck]) -> list[Report]:
    """Many solves in one process."""
    return measure_lines("lists", case, [f"1 {to_xml(deck)}" for deck in decks])


def fixed(choice: Choice, most: int) -> Deck:
    return deck({"hss: gamma": choice[0], "hss: hermitian tolerance": 1e-4, "hss: skew tolerance": 1e-4,
                 "hss: hermitian max iterations": choice[1], "hss: skew max iterations": choice[2]}, most)


def neighbours(auto: Report) -> list[Choice]:
    """Each of the three at half, once and twice Auto's value. The degrees follow gamma as a fixed tolerance would."""
    choices = set()
    for factor in (0.5, 1, 2):
        for first in (0.5, 1, 2):
            for second in (0.5, 1, 2):
                skew = round(auto["skew_iterations"] * second / factor)
                choices.add((auto["gamma"] * factor, max(1, round(auto["hermitian_iterations"] * first / factor**0.5)),
                             max(1, skew + skew % 2 * (skew > 3))))
    return sorted(choices)


def median_times(case: Case, decks: list[Deck], rounds: int) -> list[float]:
    runs = solve_all(case, decks * rounds)
    return [statistics.median(to_result(run).seconds for run in runs[k::len(decks)]) for k in range(len(decks))]


def tuning() -> str:
    rows = []
    for case in GRIDS:
        auto = solve_all(case, [deck({})])[0]
        degrees = auto["hermitian_iterations"] + auto["skew_iterations"]
        work = auto["iterations"] * (max(degrees, auto.get("polynomial_degree") or 0) + 8)
        choices = neighbours(auto)
        swept = solve_all(case, [fixed(choice, 1 + 3 * work // (2 * (sum(choice[1:]) + 8))) for choice in choices])
        best = [choice for _, choice in sorted(zip((to_result(run).seconds for run in swept), choices))[:2]]
        close = [deck({}), *(fixed(choice, 1000) for choice in best)]
        times = [*median_times(case, close, 11), *median_times(case, [
            deck({"hss: gamma rule": "Optimal Bound", "hss: estimator iterations": 50}),
            deck({"hss: gamma": 1, "hss: scaling": "None"})], 3)]
        fastest, choice = min(zip(times[1:3], best))
        rows.append([case, f"{auto['gamma']:.3g}, {auto['hermitian_iterations']}, {auto['skew_iterations']}",
                     f"{choice[0]:.3g}, {choice[1]}, {choice[2]}",
                     *(f"{time / fastest:.2f}" for time in (times[0], *times[3:]))])
        print(rows[-1], flush=True)
    return table(["case", "Auto's gamma and degrees", "the sweep's best", "Auto", "the paper's gamma", "gamma = 1"],
                 rows)


def medians(mode: str, case: Case, repeats: int) -> dict[str, float]:
    runs = [measure_lines(mode, case)[0] for _ in range(repeats)]
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def setup() -> str:
    rows = []
    for case in (Case("cd3d", 64, 1000), Case("abc", 64, 1000), Case("wave", 300, 10), FEM, *TIME_STEPS):
        found = medians("costs", case, 5 if case.size else 3)
        runs = measure_lines("lists", case, [f"{columns} {to_xml(deck({}))}" for columns in (1, 4)]
                             * (7 if case.size else 3))
        one, four = (statistics.median(to_result(run).seconds for run in runs[k::2]) for k in (0, 1))
        rows.append([case, *(f"{found[key] / found['product']:.0f}" for key in ("first_setup", "compute")),
                     f"{found['preconditioner_bytes'] / found['matrix_bytes']:.2f}",
                     f"{found['solver_bytes'] / found['stock_bytes']:.2f}", f"{four / one:.1f}"])
        print(*rows[-1], sep=" | ", flush=True)
    return table(["case", "first set-up, in products", "compute(), in products", "preconditioner / A, in bytes",
                  "solver / GMRES(30) + RILUK(0), in bytes", "four right-hand sides / one"], rows)


def kernel() -> str:
    columns = {"product": "Tpetra's product, ms", "one_row": "S, one row at a time", "sse2": "S, SSE2",
               "avx2": "S, AVX2", "avx512": "S, AVX-512", "sum": "H + S"}
    rows = []
    for case in (Case("abc", 64, 1000), FEM, *TIME_STEPS):
        found = medians("kernel", case, 3)
        rows.append([str(case), *(f"{1e3 * found[key]:.3f}" if found[key] else "-" for key in columns)])
        print(" | ".join(rows[-1]), flush=True)
    return table(["matrix", *columns.values()], rows)


def scaling() -> str:
    with Bench(Case("abc", 96, 1000)) as bench:
        one, two = race(bench, [one_level("HSS", {}, ranks) for ranks in (1, 2)], Rules(cap=120, rounds=9)).values()
    rows = [["two ranks against one, abc 1000 at m = 96", f"{ratios(one, two)} times faster"]]
    # The same theta h gives both sizes the same stencil, and neither fits the cache.
    sizes = (Case("step", 74, 5770), Case("step", 159, 12310))
    per_iteration = [statistics.median(run["solve_seconds"] / run["iterations"]
                                       for run in solve_all(size, [deck({})] * 3)) for size in sizes]
    held = [medians("costs", size, 1)["solver_bytes"] for size in sizes]
    rows.append(["an iteration of step, from 0.4 to 4 million unknowns",
                 f"{per_iteration[1] / per_iteration[0]:.1f} times longer"])
    rows.append(["the solver's memory, likewise", f"{held[1] / held[0]:.1f} times more"])
    return table(["what", "measured"], rows)


def reading() -> str:
    def run(path: str) -> float:
        start = time.monotonic()
        subprocess.run([str(PROGRAMS / "hss-solve"), f"--matrix={path}", "--rhs=" + empty.name], check=False,
                       capture_output=True)
        return time.monotonic() - start

    # The right-hand side is refused for its length once the matrix has been read and assembled.
    with tempfile.NamedTemporaryFile("w") as large, tempfile.NamedTemporaryFile("w") as empty:
        banner = "%%MatrixMarket matrix coordinate real general"
        print(f"{banner}\n2 2 0", file=empty, flush=True)
        print(f"{banner}\n400000 400000 2000000", file=large)
        large.writelines(f"{i + 1} {(i + k * k * 317) % 400000 + 1} {math.sin(i + k):.16e}\n"
                         for k in range(5) for i in range(400000))
        large.flush()
        seconds = statistics.median(run(large.name) - run("/nonexistent") for _ in range(3))
    return f"Reading and assembling two million entries with 17 digits takes {seconds:.2f} s.\n"
