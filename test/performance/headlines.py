"""The figure and the README's table. They follow from the published tables, so all agree."""
from bars import draw
from cases import CHECKOUT
from cells import mean_lead, time_in
from manual import put, save, table
from pages import README, case_of, published, rows_of
from races import LEAD, TIMES

# The README's rows, in a user's words. Between them they hold every case.
KINDS = {
    "loops": {
        "waves, 40 steps": ("cavity-waves-3d", "sound-2d", "seismic-2d", "tides-2d"),
        "transport, 40 steps": ("level-set-3d", "kinetic-2d", "plume-2d", "dynamo-3d"),
        "Schrödinger and phase-field equations, 40 steps": ("schroedinger-2d", "condensate-3d", "phase-field-2d"),
        "one matrix, 40 to 200 solves": ("sound-2d-200-steps", "kinetic-2d-64-columns", "seismic-2d-arnoldi")},
    "applications": {
        "one step of transport or flow": (
            "galerkin-step-3d", "momentum-3d", "dg-upwind-2d", "supg-3d", "galerkin-step-3d-large", "taylor-hood-3d",
            "stabilised-3d"),
        "one step of waves or induction": ("maxwell-step-3d", "euler-2d", "maxwell-step-3d-large", "induction-3d"),
        "one steady transport or flow problem": (
            "supg-2d", "galerkin-p2-2d", "cavity-heat-3d", "glazing 1000", "supg-2d-large", "galerkin-p2-2d-large",
            "oseen-2d"),
        "one complex, damped system": ("damped-3d", "eddy-3d", "eddy-3d-gradient")}}


def summary(kind: str, leads: list[str]) -> list[object]:
    worst = min(leads, key=lambda cell: float(cell.strip("*> ")) if cell.startswith("**") else 0)
    return [kind, len(leads), mean_lead(leads).replace("*", ""), worst.replace("*", "")]


def publish() -> None:
    rows = {section: {case_of(row): row for row in rows_of(published(section))} for section in KINDS}
    panels = {title: {case: [time_in(row[column]) for column in TIMES] for case, row in rows[section].items()}
              for title, section in (("whole run", "loops"), ("first solve", "applications"))}
    save(draw(panels), CHECKOUT / "docs", "benchmark")
    leads = {kind: [rows[section][case][LEAD] for case in cases if case in rows[section]]
             for section, kinds in KINDS.items() for kind, cases in kinds.items()}
    leads["**all**"] = [row[LEAD] for section in rows.values() for row in section.values()]
    put(README, "headline", table(["work", "cases", "times as fast as the best peer", "in the worst case"],
                                  (summary(kind, cells) for kind, cells in leads.items() if cells)))
