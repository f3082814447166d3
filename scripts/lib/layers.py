"""Holds the includes to the table in docs/architecture.md: a file may include its own folder and those below it."""
import re
import sys
from pathlib import Path


def read_levels(page: Path) -> dict[str, int]:
    """The row of each folder in the table. Folders that share a row may not include each other."""
    rows = [line.split("|")[1] for line in page.read_text().splitlines() if re.match(r"\| `(src|packages)/", line)]
    return {folder: level for level, row in enumerate(rows) for folder in re.findall(r"`([^`]+)`", row)}


def faults(checkout: Path) -> list[str]:
    levels = read_levels(checkout / "docs" / "architecture.md")
    folders = {path: path.parent.relative_to(checkout).as_posix()
               for top in ("src", "packages") for path in sorted((checkout / top).rglob("*.[hc]pp"))}
    homes = {path.name: folder for path, folder in folders.items()}
    found = [f"{folder} is in the table, but has no source" for folder in levels if folder not in homes.values()]
    for path, folder in folders.items():
        if folder not in levels:
            found.append(f"{folder}/{path.name} lies in a folder that the table lacks")
            continue
        for name in re.findall(r'^\s*#\s*include\s*["<]([^">]+)', path.read_text(), flags=re.M):
            home = homes.get(Path(name).name, folder)
            if home != folder and levels.get(home, -1) <= levels[folder]:
                found.append(f"{folder}/{path.name} includes {home}/{name}, which is not below it")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
