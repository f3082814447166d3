"""How results are written in a table. "no" is a failure, and "-" what did not run or cannot be compared."""
import math
import re
from typing import Iterable

from contest import Entrant
from runs import Result, Run


def digits(value: float) -> str:
    return f"{value:.3f}" if value < 0.0995 else f"{value:.2f}"


def seconds(result: Result) -> str:
    if not result.was_run:
        return "-"
    return digits(result.seconds) if result.is_solved else f"> {digits(result.cap)}" if result.is_capped else "no"


def both(run: Run) -> str:
    """A cap that ends the first solve keeps the rest from running."""
    return seconds(run[0]) if run[0].is_capped else " / ".join(seconds(result) for result in run)


def counted(result: Result) -> str:
    return f"{seconds(result)} ({result.iterations})" if result.is_solved else seconds(result)


def distinct(names: Iterable[str]) -> str:
    return " / ".join(dict.fromkeys(name for name in names if name)) or "-"


def named(winners: list[Entrant]) -> str:
    names = [name for name, result in winners if result.is_solved]
    return f"{both([result for _, result in winners])} ({distinct(names)})" if names else "no"


def time_in(cell: str) -> float:
    """Reads back what seconds() or named() wrote. A failure is infinite, and what did not run not a number."""
    word = cell.split(" (")[0]
    return math.nan if word == "-" else float(word) if re.fullmatch(r"[\d.]+", word) else math.inf


def mean_lead(cells: list[str]) -> str:
    """The geometric mean of what lead() wrote."""
    if not all(cell.startswith("**") for cell in cells):
        return "-"
    mean = math.prod(float(cell.strip("*> ")) for cell in cells) ** (1 / len(cells))
    return bold(mean, any(">" in cell for cell in cells))


def bold(ratio: float, is_bound: bool) -> str:
    return f"**{'> ' * is_bound}{ratio:.{2 if ratio < 2 else 1}f}**"


def ratios(above: Run, below: Run) -> str:
    return " / ".join(f"{a.seconds / b.seconds:.2f}" if a.is_solved and b.is_solved else "-"
                      for a, b in zip(above, below))


def lead(theirs: Result, ours: Result, cap: float) -> str:
    """A peer's time over ours. Where the peer failed, the cap gives a lower bound."""
    if not ours.is_solved:
        return "lost" if theirs.is_solved else "-"
    return bold(min(theirs.seconds, cap) / ours.seconds, not theirs.is_solved)
