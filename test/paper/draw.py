"""Runs hss-paper, or reads what it printed, and draws the paper's figures and tables."""
import argparse
import json
import math
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from manual import put, save, table

Record = dict[str, Any]
Records = list[Record]


def optimal_gamma(m: float) -> float:
    return 6 * math.sin(math.pi / (m + 1))


def iterations(run: Record) -> int:
    return len(run["history"]) - 1


def figure1(steps: Records) -> Any:
    figure = Figure(figsize=(8, 4.5))
    axes = figure.subplots()
    lengths = [10 ** (k / 100) for k in range(-400, 31)]
    curves = [(f"n = {step['n'][0]}", step["Gamma"][0], step["sum"][0], "-") for step in steps]
    for label, product, total, style in [*curves, ("limit", 2000, 2001, "k:")]:
        axes.plot(lengths, [product * a * a - total * a + 1 for a in lengths], style, label=label)
    axes.set(xscale="log", xlabel=r"$\alpha$", ylabel=r"$Q_n(\alpha)$", ylim=(-1000, 1000))
    axes.set_yscale("symlog", linthresh=1)
    axes.axhline(0, color="grey", linewidth=0.5)
    axes.legend()
    return figure


def figure2(runs: Records) -> Any:
    figure = Figure(figsize=(8, 4))
    axes = figure.subplots()
    for method in ("CG", "BB"):
        axes.semilogx([run["tolerance"][0] for run in runs], [run[method][0] for run in runs], "o-", label=method)
    axes.set(xlabel="tolerance", ylabel="iterations", ylim=(0, None))
    axes.invert_xaxis()
    axes.legend()
    return figure


ESTIMATORS = ("steepest descent", "minimal gradient", "Lanczos")


def figure3(runs: Records) -> Any:
    figure = Figure(figsize=(10, 8))
    for axes, run in zip(figure.subplots(3, 2, sharey="row").flat, runs):
        for method in ESTIMATORS:
            axes.plot(range(1, len(run[method]) + 1), run[method], label=method)
        axes.axhline(run["optimal"][0], color="red", linestyle=":")
        axes.set(xscale="log", xlabel="n", ylabel="estimate",
                 title=rf"$\gamma_*$ = {run['optimal'][0]}, " + ("shift 1" if run["shift"][0] else "direct"))
    figure.axes[0].legend()
    return figure


def figure4(runs: Records) -> Any:
    sizes = sorted({run["m"][0] for run in runs})
    gammas = sorted({run["setting"][0] for run in runs})
    counts = [[iterations(run) for run in runs if run["m"][0] == m] for m in sizes]
    figure = Figure(figsize=(8, 5))
    axes = figure.subplots()
    figure.colorbar(axes.pcolormesh(gammas, sizes, counts, shading="nearest"), label="HSS iterations")
    axes.plot([optimal_gamma(m) for m in sizes], sizes, "r.-", label=r"$\gamma_*$")
    axes.plot([gammas[row.index(min(row))] for row in counts], sizes, "wo", label="fewest iterations")
    axes.set(xlabel=r"$\gamma$", ylabel="m")
    axes.legend(facecolor="lightgrey")
    return figure


def figure5(runs: Records) -> Any:
    sizes = sorted({run["m"][0] for run in runs})
    figure = Figure(figsize=(10, 2.8 * len(sizes)))
    for (curves, times), m in zip(figure.subplots(len(sizes), 2, squeeze=False), sizes):
        own = [run for run in runs if run["m"][0] == m]
        for run in own:
            if run["setting"][0] in (10, 50, 100):
                curves.semilogy(run["history"], label=rf"$\eta$ = {run['setting'][0]}")
        curves.set(title=f"m = {m}", xlabel="iteration", ylabel="relative residual")
        curves.legend()
        times.plot([run["setting"][0] for run in own], [run["seconds"][0] for run in own], "o-")
        times.set(title=f"m = {m}", xlabel=r"$\eta$", ylabel="seconds", ylim=(0, 1.1 * times.get_ylim()[1]))
    return figure


def outcome(run: Record) -> str:
    return f"{iterations(run)} in {run['seconds'][0]:.2g} s" + ("" if run["converged"][0] else ", stalled")


def write_tables(results: dict[str, Records], page: Path) -> None:
    methods = ("HSS-CG", "HSS-BB", "ORTHODIR", "ORTHODIR(20)")
    put(page, "table1", table(["m", *methods], (
        [runs[0]["m"][0], *map(outcome, runs)] for runs in zip(*(results[method] for method in methods)))))
    put(page, "table2", table(["method", "dot products", "vector updates", "products", "vectors held"], (
        [method, *results["table2"][0][method]] for method in ("CG", "BB", "CGNE"))))
    steps = [n for n in (10, 30, 100, 500) if n <= len(results["figure3"][0][ESTIMATORS[0]])]
    put(page, "estimators", table(["estimator", *(f"n = {n}" for n in steps)], (
        [method + (", shift 1" if run["shift"][0] else ""),
         *(f"{run[method][min(n, len(run[method])) - 1] / run['optimal'][0]:.3f}" for n in steps)]
        for method in ESTIMATORS for run in results["figure3"][2:4])))
    etas = (10, 50, 100, 160)
    sizes = sorted({run["m"][0] for run in results["figure5"]})
    put(page, "eta", table(["m", "gamma*", *(f"eta = {eta}" for eta in etas)], (
        [m, f"{optimal_gamma(m):.2f}", *(f"{run['gamma'][0]:.2f}: {iterations(run)}" for run in results["figure5"]
                                         if run["m"][0] == m and run["setting"][0] in etas)] for m in sizes)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="gets paper.md's tables, and figures/")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="prints the results; default: standard input")
    arguments = parser.parse_args()
    text = subprocess.check_output(arguments.command, text=True) if arguments.command else sys.stdin.read()
    results: dict[str, Records] = defaultdict(list)
    for line in text.splitlines():
        record = json.loads(line)
        results[record["what"]].append(record)
    for draw in (figure1, figure2, figure3, figure4, figure5):
        save(draw(results[draw.__name__]), arguments.folder, draw.__name__)
    write_tables(results, arguments.folder / "paper.md")
    if not all(run["converged"][0] for run in results["figure4"] + results["figure5"] + results["ORTHODIR"]):
        sys.exit("A solve with tight inner tolerances did not converge.")


if __name__ == "__main__":
    main()
