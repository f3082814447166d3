"""Runs one solver on one case, in a fresh process and under a time cap."""
import math
import threading
import time
from dataclasses import dataclass
from typing import Sequence

from cases import Case
from programs import Process, ProgramError, Report
from solvers import Solver

TOLERANCE = 1e-6
LOADING_SECONDS = 120  # allowed for what the cap does not count, until that has been measured


@dataclass(frozen=True)
class Result:
    seconds: float = math.inf  # infinite unless the true residual met the tolerance
    spent: float = math.inf  # infinite unless the step ended by itself
    iterations: int = 0
    residual: float = math.inf
    method: str = ""
    reason: str = ""
    cap: float = math.inf  # finite if the cap ended the step
    was_run: bool = True

    @property
    def is_solved(self) -> bool:
        return math.isfinite(self.seconds)

    @property
    def is_capped(self) -> bool:
        return math.isfinite(self.cap)


# The first solve and what was asked to follow it.
Run = Sequence[Result]


def to_result(report: Report, tolerance: float = TOLERANCE) -> Result:
    residual = math.inf if report["residual"] is None else report["residual"]
    spent = report["setup_seconds"] + report["solve_seconds"]
    return Result(spent if residual <= tolerance else math.inf, spent, report["iterations"], residual,
                  report.get("method") or "", report.get("reason") or "")


def stricter(solver: Solver, asked: float, tolerance: float, run: Run) -> float | None:
    """A solver whose own estimate stops it just short of the true residual is asked for more, at no charge."""
    misses = [result.residual for result in run if tolerance < result.residual < 100 * tolerance]
    is_due = solver.stops_on_estimate and misses and asked > tolerance / 100
    return asked * 0.7 * tolerance / max(misses) if is_due else None


def run_once(process: Process, steps: int, cap: float, loading: float, tolerance: float = TOLERANCE) -> Run:
    """Holds a program that has no cap of its own to `cap` by the wall clock, with `loading` seconds more."""
    results: list[Result] = []
    missing, patience = Result(), 0
    try:
        while len(results) < steps and (report := process.receive(time.monotonic() + loading + cap)):
            results.append(to_result(report, tolerance))
        patience = 2
    except TimeoutError:
        missing = Result(cap=cap)
    except ProgramError as error:
        print(f"  {error}", flush=True)
    finally:
        process.close(patience)
    return [*(result if result.spent <= cap else Result(cap=cap) for result in results),
            *[missing] * (steps - len(results))]


class Bench:
    """Keeps a case loaded in servers, one for each program and concurrent request. They fork for each run."""

    def __init__(self, case: Case, steps: int = 1) -> None:
        self.case = case
        self.steps = steps
        self._servers: list[Process] = []
        self._idle: dict[tuple[str, ...], list[Process]] = {}
        self._lock = threading.Lock()
        self._asked: dict[tuple[Solver, float], float] = {}
        self._loading: dict[int, float] = {}

    def __enter__(self) -> "Bench":
        return self

    def __exit__(self, *_: object) -> None:
        for server in self._servers:
            server.close(2)

    def run(self, solver: Solver, cap: float, tolerance: float = TOLERANCE) -> Run:
        attempt = self._launch if solver.ranks > 1 else self._serve
        asked: float | None = self._asked.get((solver, tolerance), tolerance)
        while asked:
            self._asked[solver, tolerance] = asked
            run = attempt(solver, f"{cap:.3f} {self.steps} {solver.options(asked)}", cap, tolerance)
            asked = stricter(solver, asked, tolerance, run)
        times = (f"{result.seconds:.3f} s" if result.is_solved else f"over {cap:.2f} s" if result.is_capped else
                 f"failed ({result.residual:.0e})" for result in run)
        print(f"  {self.case}: {solver.name}{solver.where}: {' / '.join(times)}\n", end="", flush=True)
        return run

    def _serve(self, solver: Solver, request: str, cap: float, tolerance: float) -> Run:
        with self._lock:
            idle = self._idle.setdefault(solver.command, [])
            if not idle:
                idle.append(Process([*solver.command, *self.case.arguments()]))
                self._servers.append(idle[0])
            server = idle.pop()
        server.send(request)
        results, start = [], time.monotonic()
        while report := server.receive(start + LOADING_SECONDS + cap):
            results.append(to_result(report, tolerance))
            start = time.monotonic()
        # A child that ends before its cap without a report has crashed.
        missing = Result(cap=cap) if time.monotonic() - start >= 0.95 * cap else Result()
        with self._lock:
            idle.append(server)
        return [*results, *[missing] * (self.steps - len(results))]

    def _launch(self, solver: Solver, request: str, cap: float, tolerance: float) -> Run:
        """MPI ranks cannot fork, so each run loads the case anew."""
        start = time.monotonic()
        process = Process(["mpiexec", "-n", str(solver.ranks), *solver.command, *self.case.arguments()])
        process.send(request)
        run = run_once(process, self.steps, cap, self._loading.get(solver.ranks, LOADING_SECONDS), tolerance)
        untimed = time.monotonic() - start - sum(result.spent for result in run)
        if math.isfinite(untimed):
            self._loading[solver.ranks] = 1.3 * max(untimed, 0) + 0.3
        return run
