"""Runs one solver on one case, in a process of its own and under a time cap."""
import json
import math
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Callable, Optional
from xml.sax.saxutils import quoteattr

CHECKOUT = Path(__file__).resolve().parents[2]
PROGRAMS = CHECKOUT / "build" / "bin"
TOLERANCE = 1e-6

Deck = dict[str, Any]


@dataclass(frozen=True)
class Case:
    problem: str
    size: int
    theta: int

    def __str__(self) -> str:
        return f"{self.problem} {self.theta}" if self.theta else self.problem

    def arguments(self) -> list[str]:
        return [self.problem, str(self.size), str(self.theta)]


@dataclass(frozen=True)
class Result:
    seconds: float = math.inf  # infinite unless the true residual met TOLERANCE
    iterations: int = 0
    residual: float = math.inf
    peak_bytes: int = 0


# Takes a case, a time cap, and the tolerance to ask for.
Solver = Callable[[Case, float, float], Result]


def to_xml(deck: Deck, name: str = "deck") -> str:
    types = {bool: "bool", int: "int", float: "double", str: "string"}
    items = (to_xml(value, key) if isinstance(value, dict) else
             f"<Parameter name={quoteattr(key)} type='{types[type(value)]}' value={quoteattr(str(value))}/>"
             .replace('"True"', '"true"').replace('"False"', '"false"') for key, value in deck.items())
    return f"<ParameterList name={quoteattr(name)}>{''.join(items)}</ParameterList>"


def to_result(report: dict[str, Any], peak_bytes: int = 0) -> Result:
    residual = math.inf if report["residual"] is None else report["residual"]
    seconds = report["setup_seconds"] + report["solve_seconds"]
    return Result(seconds if residual <= TOLERANCE else math.inf, report["iterations"], residual, peak_bytes)


def launch(command: list[str], cap: float) -> Result:
    """The command prints a JSON report, perhaps among other text."""
    with tempfile.TemporaryFile("a+") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        deadline = time.monotonic() + cap
        while (waited := os.wait4(process.pid, os.WNOHANG))[0] == 0:
            if time.monotonic() > deadline:
                process.kill()
                process.wait()
                return Result()
            time.sleep(0.02)
        process.returncode = 0
        output.seek(0)
        text = output.read()
    if "solve_seconds" not in text:
        return Result()
    return to_result(json.loads(text[text.rindex("{", 0, text.rindex('"iterations"')):text.rindex("}") + 1]),
                     1024 * waited[2].ru_maxrss)


def solve_command(case: Case, ranks: int = 1) -> list[str]:
    return [*(["mpiexec", "-n", str(ranks)] if ranks > 1 else []), str(PROGRAMS / "hss-solve"),
            f"--problem={case.problem}", f"--size={case.size}", f"--theta={case.theta}", "--report=/dev/stdout"]


@cache
def start_up(case: Case) -> tuple[float, int]:
    """The seconds and bytes that a process needs for MPI and the matrix; the cap does not count them."""
    start = time.monotonic()
    idle = {"Solver Type": "Fixed Point", "Solver Settings": {"Maximum Iterations": 1}}
    with tempfile.NamedTemporaryFile("w") as deck:
        print(to_xml(idle), file=deck, flush=True)
        peak = launch([*solve_command(case), f"--xml={deck.name}"], 600).peak_bytes
    return 1.3 * (time.monotonic() - start), peak


def hss_solve(deck: Deck, ranks: int = 1) -> Solver:
    def solve(case: Case, cap: float, tolerance: float) -> Result:
        with tempfile.NamedTemporaryFile("w") as file:
            print(to_xml(deck), file=file, flush=True)
            return launch([*solve_command(case, ranks), f"--xml={file.name}", f"--tolerance={tolerance}"],
                          cap + start_up(case)[0])
    return solve


def median(results: list[Result]) -> Result:
    return replace(results[0], seconds=statistics.median(result.seconds for result in results))


def measure(solver: Solver, case: Case, repeats: int = 3, cap: float = 120) -> Result:
    first = solver(case, cap, TOLERANCE)
    return first if math.isinf(first.seconds) else median(
        [first, *(solver(case, 2 * cap, TOLERANCE) for _ in range(repeats - 1))])


def measure_lines(mode: str, case: Case, lines: Optional[list[str]] = None) -> list[dict[str, Any]]:
    text = subprocess.check_output([str(PROGRAMS / "hss-measure"), mode, *case.arguments()], text=True,
                                   input="\n".join(lines or []))
    return [json.loads(line) for line in text.splitlines()]


def solve_all(case: Case, decks: list[Deck]) -> list[dict[str, Any]]:
    """Many solves in one process."""
    return measure_lines("lists", case, [f"1 {to_xml(deck)}" for deck in decks])
