"""What the command line may change about a section."""
from dataclasses import dataclass, replace
from typing import Optional, Sequence

from cases import Case
from contest import Rules


class UsageError(ValueError):
    pass


@dataclass(frozen=True)
class Options:
    cases: tuple[str, ...] = ()
    merge: bool = False
    shortlist: bool = False
    all_peers: bool = False
    repeats: Optional[int] = None

    def chosen(self, usual: Sequence[Case], allowed: Sequence[Case] = ()) -> list[Case]:
        """The named cases, or else the usual ones. A name may have a hyphen for its space."""
        if not self.cases:
            return list(usual)
        known = {name: case for case in (*usual, *allowed) for name in (str(case).replace(" ", "-"), case.family)}
        names = [name.replace(" ", "-") for name in self.cases]
        if unknown := [name for name in names if not name or name not in known]:
            raise UsageError(f"there is no case '{unknown[0]}' here; there are {', '.join(filter(None, known))}")
        return [case for case in dict.fromkeys((*usual, *allowed))
                if str(case).replace(" ", "-") in names or case.family in names]

    def rules(self, usual: Rules, case: Case) -> Rules:
        rules = replace(usual, cap=max(usual.cap, case.cap))
        return replace(rules, rounds=self.repeats, slow_rounds=self.repeats) if self.repeats else rules
