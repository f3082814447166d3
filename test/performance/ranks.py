"""The sections that count what a solve asks of many ranks and of a device, and model its time on more ranks."""
import math
import os
import subprocess
from dataclasses import dataclass

from cases import APPLICATIONS, GLAZING, TIME_STEPS, TRANSPORT, Case
from cells import digits, distinct
from manual import table
from options import Options
from programs import PROGRAMS, ProgramError, Report, to_report
from runs import Bench
from solvers import OURS

RANKS = (1, 8, 32, 64)
USUAL = [*TIME_STEPS, *(case for case in TRANSPORT if case != GLAZING), Case("glazing", 384, 10000), Case("oseen-2d"),
         Case("taylor-hood-3d"), Case("stabilised-3d")]
SECONDS_FOR_A_RUN = 600
OVERSUBSCRIBED = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
                  "OMPI_MCA_mpi_yield_when_idle": "1"}

# The machine of the model.
MODELLED_RANKS = (1000, 10000)
ROWS_OF_A_RANK = 50_000
SECONDS_FOR_A_WAIT = 5e-6
SECONDS_FOR_A_STAGE = 2e-6  # a reduction has log2 P of them
BYTES_IN_A_SECOND = 2e9


def count(case: Case, ranks: int, *form: str) -> Report:
    text = subprocess.check_output(["mpiexec", "-n", str(ranks), str(PROGRAMS / "hss-count"), *form, *case.flags()],
                                   text=True, timeout=SECONDS_FOR_A_RUN, env={**os.environ, **OVERSUBSCRIBED})
    report = to_report(text)
    if not report or report["reason"] != "converged":
        raise ProgramError(f"{case} was not solved on {ranks} ranks: {text}")
    print(f"  {case} on {ranks} ranks: {text}", end="", flush=True)
    return report


@dataclass(frozen=True)
class Counts:
    case: Case
    on: dict[int, Report]
    seconds: float  # on one rank

    def in_an_iteration(self, what: str, ranks: int) -> float:
        return float(self.on[ranks]["solve"][what] / self.on[ranks]["iterations"])

    def in_all(self, what: str, ranks: int) -> float:
        return float(self.on[ranks]["setup"][what] + self.on[ranks]["solve"][what])

    def modelled_seconds(self, ranks: int) -> float:
        """Each count goes on growing with log P as it did from the fewest ranks to the most."""
        few, many = RANKS[1], RANKS[-1]

        def extended(on_few: float, on_many: float) -> float:
            return on_many + max(0, on_many - on_few) * math.log(ranks / many) / math.log(many / few)

        rows = self.on[1]["rows"]
        growth = max(1, extended(self.on[few]["iterations"], self.on[many]["iterations"]) / self.on[1]["iterations"])
        waits, reductions = (extended(self.in_all(what, few), self.in_all(what, many))
                             for what in ("waits", "reductions"))
        # A halo is the surface of a rank's part.
        sent = self.in_all("bytes", many) * (ROWS_OF_A_RANK * many / rows) ** (1 / 2 if self.case.is_planar else 2 / 3)
        return float(self.seconds_of_a_rank() * growth + waits * SECONDS_FOR_A_WAIT + sent / BYTES_IN_A_SECOND
                     + reductions * math.log2(ranks) * SECONDS_FOR_A_STAGE)

    def seconds_of_a_rank(self) -> float:
        return float(self.seconds * ROWS_OF_A_RANK / self.on[1]["rows"])

    def row(self) -> list[object]:
        many = RANKS[-1]
        return [self.case, distinct(report["method"] for report in self.on.values()),
                "/".join(str(report["iterations"]) for report in self.on.values()),
                "/".join(f"{self.in_an_iteration('waits', ranks):.0f}" for ranks in RANKS[1:]),
                f"{self.in_an_iteration('reductions', many):.1f}", f"{self.in_an_iteration('messages', many):.0f}",
                f"{self.in_an_iteration('bytes', many) / 1000:.0f}",
                "/".join(str(self.on[many][step]["reductions"]) for step in ("setup", "next_setup")),
                "/".join(map(digits, [self.seconds_of_a_rank(), *map(self.modelled_seconds, MODELLED_RANKS)]))]


def ranks(options: Options) -> str:
    rows = []
    for case in options.chosen(USUAL, APPLICATIONS):
        with Bench(case) as bench:
            seconds = sorted(bench.run(OURS, 60)[0].seconds for _ in range(3))[1]
        rows.append(Counts(case, {size: count(case, size) for size in RANKS}, seconds).row())
    return table(["system", "method", "iterations on " + "/".join(map(str, RANKS)),
                  "waits on " + "/".join(map(str, RANKS[1:])), "reductions", "messages", "kB",
                  "reductions in the first/next set-up",
                  "modelled seconds on " + "/".join(f"{size:,}" for size in (1, *MODELLED_RANKS))], rows)


def device() -> str:
    """On two ranks, so that halos count. Each is a fence, and its bytes go to the host and back."""
    rows = []
    for case in (*TIME_STEPS, Case("supg-2d"), Case("cavity-heat-3d"), Case("stabilised-3d")):
        report = count(case, 2, "device")
        each = {what: number / report["iterations"] for what, number in report["solve"].items()}
        rows.append([case, report["method"], report["iterations"], f"{each['launches']:.0f}",
                     f"{each['fences'] + each['waits']:.0f}", f"{2 * each['bytes'] / 1000:.0f}"])
    return table(["system", "method", "iterations", "launches", "fences", "kB copied"], rows)
