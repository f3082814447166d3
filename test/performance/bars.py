"""Draws a race."""
import math
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch

LABELS = ("Schisma", "best of Trilinos", "best of PETSc")

Times = dict[str, list[float]]  # for each case, the seconds under each label


def draw(panels: dict[str, Times]) -> Any:
    """A failure is an empty bar up to the top."""
    figure = Figure(figsize=(12, 8), layout="constrained")
    for axes, (title, times) in zip(figure.subplots(len(panels)), panels.items()):
        finite = [seconds for row in times.values() for seconds in row if math.isfinite(seconds)] or [1]
        top = 1.5 * max(finite)
        for place, row in enumerate(times.values()):
            for k, seconds in enumerate(row):
                axes.bar(place + 0.27 * (k - 1), min(seconds, top), 0.24, color=f"C{k}", edgecolor=f"C{k}",
                         fill=seconds < top, linestyle="-" if seconds < top else ":")
        axes.set(yscale="log", ylim=(min(finite) / 2, top), ylabel=f"{title}, seconds", axisbelow=True)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(axis="y", alpha=0.3)
        axes.set_xticks(range(len(times)), list(times), rotation=30, ha="right")
    figure.axes[0].legend(handles=[*(Patch(color=f"C{k}", label=label) for k, label in enumerate(LABELS)),
                                   Patch(fill=False, linestyle=":", label="not solved within the cap")],
                          ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    return figure
