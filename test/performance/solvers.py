"""How a solver is named to the programs, and Schisma's own entries."""
from dataclasses import dataclass
from typing import Any, Callable
from xml.sax.saxutils import quoteattr

from programs import PROGRAMS

Deck = dict[str, Any]

MEASURE = (str(PROGRAMS / "hss-measure"), "steps")
FIXED_METHODS = ("HSS", "HSS Multigrid", "Multigrid", "Incomplete LU", "Direct", "Reduction")


@dataclass(frozen=True)
class Solver:
    name: str
    command: tuple[str, ...]  # of its server, without the case
    options: Callable[[float], str]  # the end of a request, for a tolerance
    ranks: int = 1
    family: str = ""  # shared by the Krylov methods of one preconditioner
    stops_on_estimate: bool = True
    library: str = ""  # tells peers of one name apart in the log

    @property
    def where(self) -> str:
        return f" ({self.library})" if self.library else f" ({self.ranks} ranks)" * (self.ranks > 1)


def to_xml(deck: Deck, name: str = "deck") -> str:
    types = {bool: "bool", int: "int", float: "double", str: "string"}
    items = (to_xml(value, key) if isinstance(value, dict) else
             f"<Parameter name={quoteattr(key)} type='{types[type(value)]}' value={quoteattr(str(value))}/>"
             .replace('"True"', '"true"').replace('"False"', '"false"') for key, value in deck.items())
    return f"<ParameterList name={quoteattr(name)}>{''.join(items)}</ParameterList>"


def listed(deck: Deck) -> Callable[[float], str]:
    def options(tolerance: float) -> str:
        asked = {"Convergence Tolerance": tolerance}
        settings = {**deck.get("Solver Settings", {}), **asked}
        if "Outer Solver Params" in settings:
            settings["Outer Solver Params"] = {**settings["Outer Solver Params"], **asked}
        return to_xml({**deck, "Solver Settings": settings})
    return options


def schisma(name: str, settings: Deck, ranks: int = 1) -> Solver:
    return Solver(name, MEASURE, listed({"Solver Settings": settings}), ranks, stops_on_estimate=False)


def one_level(name: str, keys: Deck, ranks: int = 1) -> Solver:
    return schisma(name, {"Method": "HSS", "HSS": keys}, ranks)


OURS = schisma("Schisma", {})
