"""How results are written in a table. "no" is a failure, and "-" what did not run or cannot be compared."""
import math
from typing import Iterable

from contest import Entrant
from runs import Result, Run


def digits(value: float) -> str:
    return f"{value:.3f}" if value < 0.0995 else f"{value:.2f}"


def seconds(result: Result) -> str:
    return digits(result.seconds) if result.is_solved else f"> {digits(result.cap)}" if result.is_capped else "no"


def both(run: Run) -> str:
    """A cap that ends the first solve keeps the next step from running."""
    return seconds(run[0]) if run[0].is_capped else " / ".join(seconds(result) for result in run)


def counted(result: Result) -> str:
    return f"{seconds(result)} ({result.iterations})" if result.is_solved else seconds(result)


def distinct(names: Iterable[str]) -> str:
    return " / ".join(dict.fromkeys(name for name in names if name)) or "-"


def named(winners: list[Entrant]) -> str:
    names = [name for name, result in winners if result.is_solved]
    return f"{both([result for _, result in winners])} ({distinct(names)})" if names else "no"


def ratios(above: Run, below: Run) -> str:
    return " / ".join(f"{a.seconds / b.seconds:.2f}" if a.is_solved and b.is_solved else "-"
                      for a, b in zip(above, below))


def lead(pairs: list[tuple[Result, Result]], cap: float) -> str:
    """The geometric mean of a peer's time over ours. Where the peer failed, the cap gives a lower bound."""
    if not all(ours.is_solved for _, ours in pairs):
        return "lost" if all(theirs.is_solved for theirs, _ in pairs) else "-"
    mean = math.prod(min(theirs.seconds, cap) / ours.seconds for theirs, ours in pairs) ** (1 / len(pairs))
    bound = "" if all(theirs.is_solved for theirs, _ in pairs) else "> "
    return f"**{bound}{mean:.{2 if mean < 2 else 1}f}**"
