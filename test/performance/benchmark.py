"""Runs the benchmark and rewrites its tables in docs/performance.md. Nothing else should run meanwhile."""
import argparse

import costs
import races
from manual import put
from runs import CHECKOUT

SECTIONS = {section.__name__: section for section in (
    races.headline, costs.tuning, costs.setup, costs.kernel, costs.scaling, costs.model, races.multigrid,
    races.refinement, races.symmetric, races.burgers, costs.reading)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"default: all of {', '.join(SECTIONS)}")
    names = parser.parse_args().sections or list(SECTIONS)
    for name in set(names) - set(SECTIONS):
        parser.error(f"there is no section {name}")
    for name in names:
        text = SECTIONS[name]()
        print(text, flush=True)
        put(CHECKOUT / "docs" / "performance.md", name, text)


if __name__ == "__main__":
    main()
