"""The sections of the benchmark that measure Schisma against itself and against the machine."""
import math
import statistics
import subprocess
import tempfile
import time
from typing import Any

from manual import table
from races import CASES, OURS, race
from runs import PROGRAMS, TOLERANCE, Case, Deck, hss_solve, measure_lines, solve_all, to_result, to_xml

Choice = tuple[float, int, int]  # gamma and the two degrees


def deck(sweep: Deck, most: int = 1000) -> Deck:
    return {"Solver Settings": {"Convergence Tolerance": TOLERANCE, "Maximum Iterations": most, "HSS": sweep}}


def fixed(choice: Choice, most: int) -> Deck:
    return deck({"hss: gamma": choice[0], "hss: hermitian tolerance": 1e-4, "hss: skew tolerance": 1e-4,
                 "hss: hermitian max iterations": choice[1], "hss: skew max iterations": choice[2]}, most)


def neighbours(auto: dict[str, Any]) -> list[Choice]:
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
    for case in CASES:
        auto = solve_all(case, [deck({})])[0]
        work = auto["iterations"] * (auto["hermitian_iterations"] + auto["skew_iterations"] + 8)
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
    for case in (Case("cd3d", 64, 1000), Case("abc", 64, 1000), Case("wave", 300, 10), Case("fem", 450, 20)):
        found = medians("costs", case, 5)
        runs = measure_lines("lists", case, [f"{columns} {to_xml(deck({}))}" for columns in (1, 4)] * 7)
        one, four = (statistics.median(to_result(run).seconds for run in runs[k::2]) for k in (0, 1))
        rows.append([case, *(f"{found[key] / found['product']:.0f}" for key in ("first_setup", "compute")),
                     f"{found['preconditioner_bytes'] / found['matrix_bytes']:.2f}",
                     f"{found['solver_bytes'] / found['stock_bytes']:.2f}", f"{four / one:.1f}"])
    return table(["case", "first set-up, in products", "compute(), in products", "preconditioner / A, in bytes",
                  "solver / GMRES(30) + RILUK(0), in bytes", "four right-hand sides / one"],
                 [*rows, ["target", "50", "25", "1.5", "1", "2.5"]])


def kernel() -> str:
    rows = []
    for case in (Case("abc", 32, 1000), Case("abc", 64, 1000), Case("abc", 128, 1000), Case("cd3d", 64, 1000),
                 Case("cd3d", 128, 1000), Case("fem", 450, 20)):
        found = medians("kernel", case, 1 if case.size == 128 else 3)
        rows.append([f"{case.problem}, m = {case.size}", f"{found['bytes'] / 1e6:.1f}",
                     f"{found['bytes'] / found['triad'] / 1e9:.0f}", f"{1e3 * found['step']:.3f}",
                     *(f"{100 * found['triad'] / found[key]:.0f}%" for key in ("step", "step_in_run"))])
    return table(["matrix", "MB a step", "triad, GB/s", "one step, ms", "one step / triad", "in a sweep / triad"], rows)


def scaling() -> str:
    case = Case("abc", 96, 1000)
    (_, one), (_, two) = race(case, [{"": OURS}, {"": hss_solve({}, 2)}], 9)
    rows = [["two ranks against one, abc 1000 at m = 96", f"{one.seconds / two.seconds:.2f} times faster", "1.6"]]
    # The same theta h gives both sizes the same stencil, and neither fits the cache.
    sizes = (Case("step", 74, 5770), Case("step", 159, 12310))
    per_iteration = [statistics.median(run["solve_seconds"] / run["iterations"]
                                       for run in solve_all(size, [deck({})] * 3)) for size in sizes]
    held = [medians("costs", size, 1)["solver_bytes"] for size in sizes]
    rows.append(["an iteration of step, from 0.4 to 4 million unknowns",
                 f"{per_iteration[1] / per_iteration[0]:.1f} times longer", "12"])
    rows.append(["the solver's memory, likewise", f"{held[1] / held[0]:.1f} times more", "12"])
    return table(["what", "measured", "target"], rows)


def model() -> str:
    """Latency alone, with every other cost and both iteration counts held at what one rank measured."""
    case = Case("abc", 64, 1000)
    stock: Deck = {"Solver Type": "GMRES", "Prec Type": "RILUK", "Prec Settings": {"fact: iluk level-of-fill": 1},
                   "Solver Settings": {"Convergence Tolerance": TOLERANCE, "Num Blocks": 30}}
    ours, theirs = solve_all(case, [deck({}), stock])
    exchanges = (ours["hermitian_iterations"] + ours["skew_iterations"], 1)
    reductions = (2, 3)
    rows = []
    for local_rows in (262144, 4096):
        for ranks in (1000, 100000):
            times = [run["solve_seconds"] * local_rows / run["rows"]
                     + run["iterations"] * (exchange * 6e-6 + reduction * 4e-6 * math.log2(ranks))
                     for run, exchange, reduction in zip((ours, theirs), exchanges, reductions)]
            rows.append([local_rows, ranks, *(f"{1e3 * time:.1f}" for time in times)])
    counts = table(["solver", "iterations", "halo exchanges in each", "reductions in each"], zip(
        ("HSSSolMgr", "GMRES(30) + RILUK(1)"), (ours["iterations"], theirs["iterations"]), exchanges, reductions))
    return counts + "\n" + table(["rows on a rank", "ranks", "HSSSolMgr, ms", "GMRES + RILUK, ms"], rows)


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
