"""Writes measured tables and pictures into the manual."""
import re
from pathlib import Path
from typing import Any, Iterable, Sequence

import matplotlib

matplotlib.use("Agg")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(str(cell) for cell in line) + " |\n" for line in lines)


def put(page: Path, name: str, text: str) -> None:
    """Replaces what stands between <!-- name --> and <!-- /name -->; a page without them gets them at its end."""
    block = f"<!-- {name} -->\n{text}<!-- /{name} -->"
    old = page.read_text() if page.exists() else ""
    new, count = re.subn(f"<!-- {name} -->.*?<!-- /{name} -->", lambda _: block, old, flags=re.S)
    page.write_text(new if count else f"{old}\n{block}\n")


def save(figure: Any, folder: Path, name: str) -> None:
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    figure.tight_layout()
    figure.savefig(folder / "figures" / f"{name}.png", dpi=80)
