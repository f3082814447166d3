"""Draws the race on the application systems."""
from typing import Any, Optional

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cases import Case
from runs import Run

LABELS = ("Schisma", "best of Trilinos", "best of PETSc")


def draw(runs: dict[Case, list[Optional[Run]]], cap: float) -> Any:
    """Each case has a run for each label, or None. A failure is an empty bar up to the cap."""
    figure = Figure(figsize=(10, 7))
    panels = figure.subplots(2, sharex=True, sharey=True)
    for step, (axes, title) in enumerate(zip(panels, ("first solve", "next step"))):
        for place, entries in enumerate(runs.values()):
            for k, run in enumerate(entries):
                if run is not None:
                    axes.bar(place + 0.27 * (k - 1), min(run[step].seconds, cap), 0.24, color=f"C{k}",
                             edgecolor=f"C{k}", fill=run[step].is_solved, linestyle="-" if run[step].is_solved else ":")
        axes.set(yscale="log", ylabel=f"{title}, seconds", axisbelow=True)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(axis="y", alpha=0.3)
    shortest = min(bar.get_height() for axes in panels for bar in axes.patches)
    panels[0].set_ylim(shortest / 2, 1.2 * cap)
    panels[1].set_xticks(range(len(runs)), [str(case) for case in runs], rotation=20)
    panels[0].legend(handles=[*(Patch(color=f"C{k}", label=label) for k, label in enumerate(LABELS)),
                              Patch(fill=False, linestyle=":", label=f"not solved in {cap:g} s")],
                     ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    return figure
