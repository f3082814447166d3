"""Runs the benchmark and rewrites its tables in docs/performance.md. Nothing else should run meanwhile."""
import argparse
import subprocess
import sys
import time
from functools import partial
from typing import Callable

import costs
import examples
import headlines
import races
import scores
import variants
from loops import loops
from manual import put
from options import Options, UsageError
from pages import PERFORMANCE
from programs import ProgramError
from ranks import device, ranks
from threads import threads

# These heed --cases and --repeats.
SELECTIVE: list[Callable[[Options], str]] = [
    loops, races.applications, races.grids, variants.methods, variants.preconditioner, ranks, scores.population,
    scores.release]
FIXED: list[Callable[[], str]] = [
    variants.steps, variants.growth, variants.refinement, variants.symmetric, costs.setup, costs.kernel, device,
    examples.burgers, examples.teko, examples.recipes, threads, costs.tuning, costs.scaling, costs.reading,
    races.predecessor]
# Checks for maintainers, whose tables are only printed.
UNPUBLISHED = ["methods", "preconditioner", "ranks", "release", "steps", "growth", "refinement", "symmetric", "setup",
               "population", "teko", "burgers", "recipes", "device", "threads", "tuning", "scaling", "reading",
               "predecessor"]
MERGEABLE = ["loops", "applications", "grids"]
WITH_PEERS = ["applications", "grids"]

ENVIRONMENT = """environment:
  SCHISMA_BIN            the bin folder of our programs, which are then not built (default: build/bin)
  SCHISMA_OTHER_BUILD    the bin folder of the build that the section release compares with
  SCHISMA_SYSTEMS        the folder of the application systems (default: build/systems)
  SCHISMA_POPULATION     that of the population (default: the folder population in it)
  SCHISMA_PETSC          a prefix whose bin/python has a real petsc4py and SciPy (default: conda-forge's, which
                         scripts/benchmark installs if micromamba is on the PATH; else Debian's)
  SCHISMA_PETSC_COMPLEX  likewise with complex scalars; without one, PETSc does not race on complex systems"""


def parse() -> tuple[list[str], Options]:
    selective = [section.__name__ for section in SELECTIVE]
    known = [*selective, *(section.__name__ for section in FIXED)]
    usual = [name for name in known if name not in UNPUBLISHED]
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__, epilog=ENVIRONMENT,
                                     formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"default: all of {', '.join(usual)}; the others are {', '.join(UNPUBLISHED)}")
    parser.add_argument("--cases", metavar="A,B", type=lambda text: tuple(text.split(",")), default=(),
                        help="run only these, such as supg-2d,glazing-1000 or families of the population, and only "
                             f"print the table; for {', '.join(selective)}")
    parser.add_argument("--merge", action="store_true",
                        help=f"write the rows of --cases into the table, and keep the rest; for {', '.join(MERGEABLE)}")
    parser.add_argument("--repeats", type=int, metavar="N",
                        help="take the median of N runs; for the same as --cases")
    parser.add_argument("--list", action="store_true", help="print the sections that would run, and stop")
    team = parser.add_mutually_exclusive_group()
    team.add_argument("--shortlist", action="store_true",
                      help=f"race only each case's likely winners, and say so; for {', '.join(WITH_PEERS)}")
    team.add_argument("--all-peers", action="store_true", help="race every peer in grids, not only the usual ones")
    arguments = parser.parse_intermixed_args()
    names = arguments.sections or usual
    for name in set(names) - set(known):
        parser.error(f"there is no section {name}")
    if arguments.repeats is not None and arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if arguments.merge and not arguments.cases:
        parser.error("--merge needs --cases")
    for option, allowed in (("cases", selective), ("repeats", selective), ("merge", MERGEABLE)):
        if getattr(arguments, option) and set(names) - set(allowed):
            parser.error(f"--{option} is only for the sections {', '.join(allowed)}")
    if arguments.list:
        print(*names, sep="\n")
        parser.exit()
    return names, Options(arguments.cases, arguments.merge, arguments.shortlist, arguments.all_peers, arguments.repeats)


def main() -> None:
    names, options = parse()
    sections: dict[str, Callable[[], str]] = {section.__name__: section for section in FIXED}
    sections.update({section.__name__: partial(section, options) for section in SELECTIVE})
    failed = []
    for name in names:
        print(f"{name}:", flush=True)
        start = time.monotonic()
        try:
            text = sections[name]()
        except (ProgramError, UsageError, OSError, subprocess.SubprocessError) as error:
            print(f"{name} failed: {error}", file=sys.stderr, flush=True)
            failed.append(name)
            continue
        print(f"\n{text}\n{name} took {time.monotonic() - start:.0f} s\n", flush=True)
        if name not in UNPUBLISHED and (options.merge or not options.cases):
            put(PERFORMANCE, name, text)
            if name in headlines.KINDS:
                headlines.publish()
    if failed:
        sys.exit(f"These sections failed and keep their old tables: {', '.join(failed)}")


if __name__ == "__main__":
    main()
