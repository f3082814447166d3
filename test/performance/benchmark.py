"""Runs the benchmark and rewrites its tables in docs/performance.md. Nothing else should run meanwhile."""
import argparse
import subprocess
import sys
import time
from typing import Callable

import costs
import examples
import races
import variants
from cases import CHECKOUT
from manual import put
from programs import ProgramError
from threads import threads

USUAL: list[Callable[[], str]] = [
    races.applications, races.grids, variants.steps, variants.methods, variants.refinement, variants.symmetric,
    costs.setup, costs.kernel, examples.burgers, examples.teko]
# Checks for maintainers, whose tables are only printed.
UNPUBLISHED: list[Callable[[], str]] = [costs.tuning, costs.scaling, costs.reading, races.predecessor]


def main() -> None:
    sections = {section.__name__: section for section in (*USUAL, threads, *UNPUBLISHED)}
    usual = list(sections)[:len(USUAL)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"default: all of {', '.join(usual)}; the others are "
                             f"{', '.join(list(sections)[len(USUAL):])}")
    parser.add_argument("--all-peers", action="store_true", help="race every peer in grids, not only the shortlist")
    arguments = parser.parse_intermixed_args()
    sections.update(grids=lambda: races.grids(arguments.all_peers))
    names = arguments.sections or usual
    for name in set(names) - set(sections):
        parser.error(f"there is no section {name}")

    failed = []
    for name in names:
        print(f"{name}:", flush=True)
        start = time.monotonic()
        try:
            text = sections[name]()
        except (ProgramError, OSError, subprocess.SubprocessError) as error:
            print(f"{name} failed: {error}", file=sys.stderr, flush=True)
            failed.append(name)
            continue
        print(f"\n{text}\n{name} took {time.monotonic() - start:.0f} s\n", flush=True)
        if sections[name] not in UNPUBLISHED:
            put(CHECKOUT / "docs" / "performance.md", name, text)
    if failed:
        sys.exit(f"These sections failed and keep their old tables: {', '.join(failed)}")


if __name__ == "__main__":
    main()
