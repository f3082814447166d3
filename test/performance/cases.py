"""The systems that the benchmark solves."""
import os
from dataclasses import dataclass, field
from pathlib import Path

from families import MEMBERS

CHECKOUT = Path(__file__).resolve().parents[2]
SYSTEMS = Path(os.environ.get("SCHISMA_SYSTEMS") or CHECKOUT / "build" / "systems")
POPULATION_FOLDER = Path(os.environ.get("SCHISMA_POPULATION") or SYSTEMS / "population")


@dataclass(frozen=True)
class Case:
    """A problem of the gallery or, without a size, a system that applications.py or population.py has written."""
    problem: str
    size: int = 0
    theta: int = 0
    cap: float = field(default=0, compare=False)  # seconds, where a section's own cap would stop the best peer
    family: str = ""  # in the population

    def __str__(self) -> str:
        return f"{self.problem} {self.theta}" if self.theta else self.problem

    def arguments(self) -> list[str]:
        folder = POPULATION_FOLDER if self.family else SYSTEMS
        return [self.problem if self.size else str(folder / self.problem), str(self.size), str(self.theta)]

    def flags(self) -> list[str]:
        """As hss-solve and hss-count take it."""
        name, size, theta = self.arguments()
        return ([f"--problem={name}", f"--size={size}", f"--theta={theta}"] if self.size else
                [f"--matrix={name}.mtx", f"--rhs={name}.rhs.mtx"])

    def unknowns(self) -> int:
        """Of a system that has been written."""
        with open(f"{self.arguments()[0]}.rhs.mtx") as file:
            return int(next(line for line in file if not line.startswith("%")).split()[0])

    @property
    def is_planar(self) -> bool:
        return "-2d" in self.problem or self.problem in ("glazing", "vortices", "wave", "fem")

    @property
    def is_complex(self) -> bool:
        return self.problem.startswith(("eddy-3d", "damped-3d")) or self.problem in ("P1", "P2")


FEM = Case("fem", 450, 20)
GLAZING = Case("glazing", 384, 1000)

TIME_STEPS = [Case("galerkin-step-3d"), Case("momentum-3d"), Case("maxwell-step-3d")]
TRANSPORT = [Case("supg-2d"), Case("dg-upwind-2d"), Case("supg-3d"), Case("galerkin-p2-2d"), Case("cavity-heat-3d"),
             GLAZING]
LARGE = [Case("euler-2d", cap=30), Case("supg-2d-large", cap=30), Case("galerkin-p2-2d-large", cap=60),
         Case("galerkin-step-3d-large", cap=30), Case("maxwell-step-3d-large", cap=90)]
HARD = [Case("induction-3d", cap=20), Case("oseen-2d"), Case("taylor-hood-3d", cap=20), Case("stabilised-3d"),
        Case("damped-3d", cap=20), Case("eddy-3d", cap=30), Case("eddy-3d-gradient", cap=30)]
APPLICATIONS = [*TIME_STEPS, *TRANSPORT, *LARGE, *HARD]
POPULATION = [Case(str(member), family=member.family.name) for member in MEMBERS]

SKEW_GRIDS = [Case("cd3d", 64, 1000), Case("cd3d", 64, 10000), Case("abc", 64, 1000), Case("abc", 64, 10000),
              Case("step", 64, 5000), Case("wave", 300, 10)]
MODERATE_GRIDS = [Case("abc", 64, 100), Case("cd3d", 64, 100)]
GRIDS = [*SKEW_GRIDS, Case("cd3d", 64, 1), *MODERATE_GRIDS, FEM]
