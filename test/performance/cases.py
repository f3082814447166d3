"""The systems that the benchmark solves."""
import os
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
SYSTEMS = Path(os.environ.get("SCHISMA_SYSTEMS") or CHECKOUT / "build" / "systems")


@dataclass(frozen=True)
class Case:
    """A problem of the gallery or, without a size, a system that applications.py has written."""
    problem: str
    size: int = 0
    theta: int = 0

    def __str__(self) -> str:
        return f"{self.problem} {self.theta}" if self.theta else self.problem

    def arguments(self) -> list[str]:
        return [self.problem if self.size else str(SYSTEMS / self.problem), str(self.size), str(self.theta)]

    @property
    def is_planar(self) -> bool:
        return self.problem.endswith("-2d") or self.problem in ("glazing", "vortices", "wave", "fem")

    @property
    def is_complex(self) -> bool:
        return self.problem in ("eddy-3d", "P1", "P2")


FEM = Case("fem", 450, 20)
GLAZING = Case("glazing", 384, 1000)

TIME_STEPS = [Case("galerkin-step-3d"), Case("momentum-3d"), Case("maxwell-step-3d")]
TRANSPORT = [Case("supg-2d"), Case("dg-upwind-2d"), Case("galerkin-p2-2d"), GLAZING]
HARD = [Case("oseen-2d"), Case("eddy-3d")]

SKEW_GRIDS = [Case("cd3d", 64, 1000), Case("cd3d", 64, 10000), Case("abc", 64, 1000), Case("abc", 64, 10000),
              Case("step", 64, 5000), Case("wave", 300, 10)]
MODERATE_GRIDS = [Case("abc", 64, 100), Case("cd3d", 64, 100)]
GRIDS = [*SKEW_GRIDS, Case("cd3d", 64, 1), *MODERATE_GRIDS, FEM]
