"""hss-solve as a user runs it.

    hss_solve_test.py HSS_SOLVE SHARED_FOLDER [MPIEXEC] -- [unittest's arguments]
"""
import csv
import gzip
import json
import os
import pty
import resource
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
PROGRAM, SHARED, *MPIEXEC = sys.argv[1:sys.argv.index("--")]
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def read_matrix_market(path):
    """A reader that shares nothing with the one under test. Returns the sizes and a dictionary of entries."""
    data = Path(path).read_bytes()
    lines = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("latin-1").lower().splitlines()
    _, _, form, field, symmetry = lines[0].split()
    (rows, columns, *_), *body = [line.split() for line in lines if line.strip() and line.strip()[0] != "%"]
    rows, columns = int(rows), int(columns)
    if form == "array":
        below = {"general": -rows, "skew-symmetric": 1}.get(symmetry, 0)
        places = [(i + 1, j + 1) for j in range(columns) for i in range(rows) if i - j >= below]
        body = [[*place, *words] for place, words in zip(places, body)]
    entries = {}
    for i, j, *numbers in body:
        i, j, value = int(i) - 1, int(j) - 1, complex(*map(float, numbers or [1]))
        entries[i, j] = entries.get((i, j), 0) + value
        if symmetry != "general" and i != j:
            mirror = {"symmetric": value, "skew-symmetric": -value, "hermitian": value.conjugate()}[symmetry]
            entries[j, i] = entries.get((j, i), 0) + mirror
    return rows, columns, entries


def residual(matrix, solution, b):
    x = read_matrix_market(solution)[2]
    left = list(b)
    for (i, j), value in read_matrix_market(matrix)[2].items():
        left[i] -= value * x[j, 0]
    return (sum(abs(value) ** 2 for value in left) / sum(abs(value) ** 2 for value in b)) ** 0.5


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def write_vector(self, values):
        return self.write("b.mtx", f"%%MatrixMarket matrix array real general\n{len(values)} 1\n"
                          + "".join(f"{value}\n" for value in values))

    def deck(self, yaml):
        return "--xml=" + self.write("deck.yaml", "deck:\n" + "".join(f"  {line}\n" for line in yaml.split(";")))

    def run_program(self, *options, ranks=1, **more):
        launcher = [*MPIEXEC, "-n", str(ranks)] if ranks > 1 and MPIEXEC else []
        return subprocess.run([*launcher, PROGRAM, *options], cwd=self.folder, capture_output=True, text=True,
                              errors="replace", timeout=600, **more)

    def solve(self, *options, status=0, ranks=1):
        self.done = self.run_program(*options, "--report=report.json", ranks=ranks)
        self.assertIn(self.done.returncode, status if isinstance(status, tuple) else (status,),
                      self.done.stdout + self.done.stderr)
        return json.loads((self.folder / "report.json").read_text(), parse_constant=self.fail)

    def refuses(self, words, *options, ranks=1):
        done = self.run_program(*options, ranks=ranks)
        self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
        self.assertEqual(done.stderr.count(words), 1, done.stderr)
        self.assertNotIn("iterations", done.stdout)


class Usage(InFolder):
    def test_summary_report_and_plot(self):
        report = self.solve("--size", "10", "--plot=plot.svg", "--tolerance=1e-10")
        for word in ("1000 rows", "spectrum", "gamma", "Steepest Descent", "residual", "set-up", "converged"):
            self.assertIn(word, self.done.stdout)
        self.assertEqual(self.done.stderr, "")
        self.assertEqual((report["history"][0], len(report["history"])), (1, report["iterations"] + 1))
        self.assertLessEqual(report["residual"], 1e-10)
        for key in ("gamma", "lambda_min", "lambda_max", "skew_norm", "setup_seconds", "solve_seconds"):
            self.assertGreater(report[key], 0)
        points = ElementTree.parse(self.folder / "plot.svg").find("{*}polyline").get("points").split()
        self.assertEqual(len(points), len(report["history"]))

    def test_writes_all_when_it_does_not_converge(self):
        report = self.solve("--size=10", self.deck("Solver Settings:;  Maximum Iterations: 2"), "--solution=x.mtx",
                            status=1)
        self.assertEqual((report["converged"], report["reason"]), (False, "maximum iterations"))
        self.assertEqual(len(read_matrix_market(self.folder / "x.mtx")[2]), 1000)

    def test_example_lists(self):
        for name in ("solver", "preconditioner", "pahss", "hss_bb"):
            report = self.solve("--size=10", "--theta=100", f"--xml={CHECKOUT}/example/{name}.xml")
            self.assertNotIn(None, report["history"])

    def test_printed_parameters_are_a_list_and_the_manual(self):
        printed = self.write("all.xml", self.run_program("--print-parameters").stdout)
        self.assertEqual(self.solve("--size=8", f"--xml={printed}")["history"], self.solve("--size=8")["history"])
        self.assertEqual(self.run_program("--print-reference").stdout, (CHECKOUT / "docs/parameters.md").read_text())

    def test_stock_solvers_and_flexible_ones(self):
        stock = self.solve("--size=8", "--theta=10", self.deck("Solver Type: TFQMR;Prec Type: RILUK"))
        self.assertIsNone(stock["gamma"])
        nonlinear = 'Prec Type: HSS;Prec Settings:;  "hss: hermitian solver": cg'
        self.assertEqual(self.solve("--size=8", self.deck(nonlinear))["solver"], "Flexible GMRES")
        self.refuses("not a fixed linear operator", self.deck(nonlinear + ";Solver Type: TFQMR"))

    def test_bad_input(self):
        self.refuses("Did you mean --matrix", "--matirx=a")
        self.refuses("--size must be an integer", "--size=4x")
        self.refuses('Did you mean "GMRES"', self.deck("Solver Type: GMRS"))
        for ranks in (1, 3):
            self.refuses("missing.mtx: cannot open", "--matrix=missing.mtx", ranks=ranks)
            self.refuses("must be square", "--matrix=" + self.write("a.mtx", BANNER + "2 3 0\n"), ranks=ranks)
            broken = self.write("a.mtx", BANNER + "2 2 2\n1 1 1\n2 x 1\n")
            self.refuses("a.mtx, line 4", f"--matrix={broken}", ranks=ranks)
            self.refuses('Did you mean "hss: gamma"', self.deck("Solver Settings:;  HSS:;    gama: 1"), ranks=ranks)
            self.refuses("cannot write no/x.mtx", "--solution=no/x.mtx", ranks=ranks)

    def test_a_failure_on_one_rank_does_not_hang(self):
        # Ifpack2's AMESOS2 factors each rank's block, and only the last of these is singular.
        matrix = "--matrix=" + self.write("a.mtx", BANNER + "3 3 5\n1 1 1\n2 2 1\n3 3 0\n2 3 1\n3 2 -1\n")
        if MPIEXEC:
            done = self.run_program(matrix, self.deck("Prec Type: AMESOS2"), ranks=3)
            self.assertEqual(done.returncode, 2, done.stderr)
            self.assertIn("on rank 2", done.stderr)

    def test_never_loses_a_file(self):
        matrix = self.write("a.mtx", BANNER + "1 1 1\n1 1 2\n")
        self.refuses("would overwrite", f"--matrix={matrix}", "--solution=./a.mtx")
        good = Path(self.write("x.mtx", "good"))
        self.refuses("cannot open", "--matrix=missing.mtx", "--solution=x.mtx")
        limit = 5_000_000  # MPI needs some for itself
        done = self.run_program("--problem=step", "--size=64", "--theta=1", "--solution=x.mtx",
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        self.assertIn("cannot write x.mtx", done.stderr)
        self.assertEqual((good.read_text(), sorted(os.listdir(self.folder))), ("good", ["a.mtx", "x.mtx"]))

    def test_any_file_name_and_overflow_stay_valid(self):
        name = os.fsdecode(b'<a & "b">\\\n\x01\xff\xc3\xa9.mtx')
        self.write(name, BANNER + "2 2 3\n1 1 1e308\n1 1 1e308\n2 2 1\n")
        report = self.solve(f"--matrix={name}", "--plot=plot.svg", status=1)
        self.assertEqual(report["matrix"], '<a & "b">\\\n\x01\ufffd\xe9.mtx')
        self.assertEqual((report["residual"], report["reason"]), (None, "not finite"))
        self.assertIn('<a & "b">', "".join(ElementTree.parse(self.folder / "plot.svg").getroot().itertext()))

    @unittest.skipIf(os.environ.get("SCHISMA_SANITIZE"), "a sanitizer reserves far more address space")
    def test_refuses_a_lying_header_within_two_gigabytes(self):
        for sizes, words in (("9 9 1000000000000", "limit"), ("2000000000 2000000000 90000000000", "fewer than")):
            done = self.run_program("--matrix=" + self.write("a.mtx", f"{BANNER}{sizes}\n1 1 1\n"),
                                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)

    def test_shows_progress_on_a_terminal(self):
        ours, theirs = pty.openpty()
        with subprocess.Popen([PROGRAM, "--problem=glazing", "--theta=10000"], stderr=theirs) as process:
            os.close(theirs)
            shown = os.read(ours, 200)
            process.kill()
        os.close(ours)
        self.assertIn(b"residual", shown)


class WithComplex(InFolder):
    def test_a_complex_right_hand_side_makes_a_real_matrix_complex(self):
        matrix = self.write("a.mtx", BANNER + "2 2 3\n1 1 2\n1 2 5\n2 2 3\n")
        b = self.write("b.mtx", "%%MatrixMarket matrix array complex general\n2 1\n1 2\n0 3\n")
        self.solve(f"--matrix={matrix}", f"--rhs={b}", "--solution=x.mtx", ranks=3)
        self.assertLess(residual(matrix, self.folder / "x.mtx", [1 + 2j, 3j]), 1e-8)

    def test_complex_symmetric_lists(self):
        self.solve("--problem=P2", "--size=20", f"--xml={CHECKOUT}/example/pmhss.xml")
        self.solve("--problem=P1", "--size=20", self.deck("Solver Type: GMRES;Prec Type: RILUK"))
        self.refuses("complex symmetric", "--size=4", "--complex", f"--xml={CHECKOUT}/example/pmhss.xml")


def index_of(folder):
    with open(Path(SHARED) / folder / "INDEX.tsv", newline="") as file:
        return [(str(Path(SHARED) / folder / row["file"]), row) for row in csv.DictReader(file, delimiter="\t")]


class PublicFiles(InFolder):
    def test_definite_matrices_need_no_settings(self):
        for path, row in index_of("matrices"):
            if row["H is"] == "indefinite":
                continue
            with self.subTest(row["file"]):
                one, three = (self.solve(f"--matrix={path}", ranks=ranks) for ranks in (1, 3))
                self.assertLessEqual(abs(one["iterations"] - three["iterations"]), 0.05 * one["iterations"])
                self.assertNotEqual(one["definiteness"], "indefinite")
                self.solve(f"--matrix={path}", "--rhs=" + self.write_vector([1] * one["rows"]))
                b = [(7 * i % 11) - 4.5 for i in range(one["rows"])]
                self.solve(f"--matrix={path}", "--rhs=" + self.write_vector(b), "--solution=x.mtx")
                self.assertLess(residual(path, self.folder / "x.mtx", b), 1.01e-8)

    def test_bounds_hold_the_published_spectra(self):
        unscaled = self.deck('Solver Settings:;  Maximum Iterations: 0;  HSS:;    "hss: scaling": None')
        for path, row in index_of("matrices"):
            with self.subTest(row["file"]):
                report = self.solve(f"--matrix={path}", unscaled, status=1)
                largest = max(abs(float(row[key])) for key in ("lambda_min(H)", "lambda_max(H)"))
                for found, truth in ((report["lambda_max"], largest), (report["skew_norm"], float(row["norm2(S)"]))):
                    self.assertTrue(0.999 * truth <= found <= 1.15 * truth + 1e-12, (found, truth))

    def test_indefinite_matrices_warn_and_end_honestly(self):
        for path, row in index_of("matrices"):
            if row["H is"] == "indefinite":
                with self.subTest(row["file"]):
                    report = self.solve(f"--matrix={path}", status=(0, 1))
                    self.assertIn("not definite", self.done.stderr)
                    is_solved = report["residual"] <= 1e-8
                    self.assertEqual(report["reason"], "converged" if is_solved else "H is not definite")
                    self.assertLess(report["iterations"], 1000)

    def test_every_format_reads_to_the_right_numbers(self):
        # As the right-hand sides of an identity matrix, a file comes back as the solution.
        for path, row in index_of("formats"):
            with self.subTest(row["file"]):
                if "not standard" in row["form"]:
                    self.refuses("Lis" if "Lis" in row["form"] else "both triangles", f"--matrix={path}")
                    continue
                rows, _, expected = read_matrix_market(path)
                identity = BANNER + f"{rows} {rows} {rows}\n" + "".join(f"{i} {i} 1\n" for i in range(1, rows + 1))
                self.solve("--matrix=" + self.write("a.mtx", identity), f"--rhs={path}", "--solution=x.mtx",
                           "--tolerance=1e-15")
                for place, value in read_matrix_market(self.folder / "x.mtx")[2].items():
                    self.assertLessEqual(abs(value - expected.get(place, 0)), 1e-13 * abs(value), place)


if __name__ == "__main__":
    names = sys.argv[sys.argv.index("--") + 1:]
    if names and names[0].startswith("PublicFiles") and not (Path(SHARED) / "matrices").is_dir():
        print(f"Skipped: there is no {SHARED}/matrices.")
        sys.exit(77)
    unittest.main(argv=[sys.argv[0], *names])
