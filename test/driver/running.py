"""Runs hss-solve for a test, and checks its files independently. Each test file is started as

    FILE HSS_SOLVE SHARED_FOLDER [MPIEXEC] -- [unittest's arguments]
"""
import gzip
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any, Sequence, Union

CHECKOUT = Path(__file__).resolve().parents[2]
PROGRAM, SHARED, *MPIEXEC = sys.argv[1:sys.argv.index("--")]
BANNER = "%%MatrixMarket matrix coordinate real general\n"

File = Union[str, Path]
Entries = dict[tuple[int, int], complex]


def read_matrix_market(path: File) -> tuple[int, int, Entries]:
    """A reader that shares nothing with the one under test. Returns the sizes and a dictionary of entries."""
    data = Path(path).read_bytes()
    lines = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("latin-1").lower().splitlines()
    _, _, form, field, symmetry = lines[0].split()
    sizes, *body = [line.split() for line in lines if line.strip() and line.strip()[0] != "%"]
    rows, columns = int(sizes[0]), int(sizes[1])
    if form == "array":
        below = {"general": -rows, "skew-symmetric": 1}.get(symmetry, 0)
        places = [(str(i + 1), str(j + 1)) for j in range(columns) for i in range(rows) if i - j >= below]
        body = [[*place, *words] for place, words in zip(places, body)]
    entries: Entries = {}
    for row, column, *numbers in body:
        i, j, value = int(row) - 1, int(column) - 1, complex(*map(float, numbers or ["1"]))
        entries[i, j] = entries.get((i, j), 0) + value
        if symmetry != "general" and i != j:
            mirror = {"symmetric": value, "skew-symmetric": -value, "hermitian": value.conjugate()}[symmetry]
            entries[j, i] = entries.get((j, i), 0) + mirror
    return rows, columns, entries


def product(matrix: File, x: Sequence[complex]) -> list[complex]:
    result = [0j] * len(x)
    for (i, j), value in read_matrix_market(matrix)[2].items():
        result[i] += value * x[j]
    return result


def residual(matrix: File, solution: File, b: Sequence[complex], column: int = 0) -> float:
    entries = read_matrix_market(solution)[2]
    left = product(matrix, [entries[i, column] for i in range(len(b))])
    return float((sum(abs(p - q) ** 2 for p, q in zip(b, left)) / sum(abs(value) ** 2 for value in b)) ** 0.5)


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def write_columns(self, name: str, *columns: Sequence[complex]) -> str:
        values = [value for column in columns for value in column]
        is_complex = any(value.imag for value in values)
        return self.write(name, f"%%MatrixMarket matrix array {'complex' if is_complex else 'real'} general\n"
                          + f"{len(columns[0])} {len(columns)}\n"
                          + "".join(f"{z.real} {z.imag}\n" if is_complex else f"{z.real}\n" for z in values))

    def write_vector(self, values: Sequence[complex]) -> str:
        return self.write_columns("b.mtx", values)

    def write_transport(self, m: int = 12, first_diagonal: float = 4.5) -> str:
        """Convection and diffusion on an m x m grid, numbered so that a partition must move most rows."""
        def number(i: int, j: int) -> int:
            return 7 * (i * m + j) % (m * m) + 1
        stencil = ((0, 0, 4.5), (1, 0, 0.5), (-1, 0, -2.5), (0, 1, -0.5), (0, -1, -1.5))
        lines = [f"{number(i, j)} {number(i + di, j + dj)} {first_diagonal if i == j == di == dj == 0 else value}\n"
                 for i in range(m) for j in range(m) for di, dj, value in stencil
                 if 0 <= i + di < m and 0 <= j + dj < m]
        return self.write("a.mtx", f"{BANNER}{m * m} {m * m} {len(lines)}\n" + "".join(lines))

    def deck(self, yaml: str) -> str:
        return "--xml=" + self.write("deck.yaml", "deck:\n" + "".join(f"  {line}\n" for line in yaml.split(";")))

    def run_program(self, *options: str, ranks: int = 1, **more: Any) -> "subprocess.CompletedProcess[str]":
        launcher = [*MPIEXEC, "-n", str(ranks)] if ranks > 1 and MPIEXEC else []
        return subprocess.run([*launcher, PROGRAM, *options], cwd=self.folder, capture_output=True, text=True,
                              errors="replace", timeout=600, **more)

    def solve(self, *options: str, status: Union[int, tuple[int, ...]] = 0, ranks: int = 1) -> Any:
        self.done = self.run_program(*options, "--report=report.json", ranks=ranks)
        self.assertIn(self.done.returncode, status if isinstance(status, tuple) else (status,),
                      self.done.stdout + self.done.stderr)
        return json.loads((self.folder / "report.json").read_text(), parse_constant=self.fail)

    def refuses(self, words: str, *options: str, ranks: int = 1) -> None:
        done = self.run_program(*options, ranks=ranks)
        self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
        self.assertEqual(done.stderr.count(words), 1, done.stderr)
        self.assertNotIn("iterations", done.stdout)


def run_tests() -> None:
    unittest.main(argv=[sys.argv[0], *sys.argv[sys.argv.index("--") + 1:]])
