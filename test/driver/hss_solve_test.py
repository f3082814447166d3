"""hss-solve as a user runs it. running.py gives the command line."""
import csv
import os
import pty
import re
import resource
import subprocess
import sys
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from running import BANNER, CHECKOUT, MPIEXEC, PROGRAM, SHARED, InFolder, read_matrix_market, residual, run_tests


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

    def test_a_partitioned_file_comes_back_in_its_own_order(self):
        # A wave on a line, field by field: runs of rows would put each field on ranks of its own.
        n = 60
        lines = [f"{i} {i} {1 + i / n}" for i in range(1, 2 * n + 1)]
        for i in range(1, n):
            lines += [f"{i} {n + i} 9", f"{n + i} {i} -9", f"{i + 1} {n + i} -9", f"{n + i} {i + 1} 9"]
        matrix = self.write("a.mtx", BANNER + f"{2 * n} {2 * n} {len(lines)}\n" + "\n".join(lines) + "\n")
        b = [(7 * i % 11) - 4.5 for i in range(2 * n)]
        self.solve(f"--matrix={matrix}", "--rhs=" + self.write_vector(b), "--solution=x.mtx", ranks=3)
        self.assertLess(residual(matrix, self.folder / "x.mtx", b), 1.01e-8)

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
        if re.search("(?i)invalid preconditioner type|Amesos2 package",
                     self.run_program("--size=4", self.deck("Prec Type: AMESOS2")).stderr):
            self.skipTest("this Trilinos has no Amesos2")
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

    @unittest.skipIf(os.environ.get("SCHISMA_SANITIZE"), "a sanitizer reserves far more address space")
    def test_says_where_memory_ran_out(self):
        # The matrix would take 4 GB, and so would the vectors of GMRES, which come from Kokkos.
        long_cycle = self.deck("Solver Type: GMRES;Solver Settings:;  Num Blocks: 20000")
        for options, stage, remedy in ((["--size=360"], "building the model problem", "--size"),
                                       (["--size=30", long_cycle], "iterating", "Num Blocks")):
            done = self.run_program(*options,
                                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
            self.assertEqual(done.returncode, 2, done.stderr)
            self.assertRegex(done.stderr, f"out of memory while {stage}.*{remedy}")

    def test_shows_progress_on_a_terminal(self):
        ours, theirs = pty.openpty()
        slow = ["--problem=glazing", "--theta=10000", self.deck("Solver Settings:;  Method: HSS")]
        with subprocess.Popen([PROGRAM, *slow], stderr=theirs) as process:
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


def column_of(path):
    rows, _, entries = read_matrix_market(path)
    return [entries.get((i, 0), 0) for i in range(rows)]


CASES = Path(SHARED) / "cases"
needs_cases = unittest.skipUnless(CASES.is_dir(), f"there is no {CASES}")
GMRES_WITH_RILUK = 'Solver Type: GMRES;Prec Type: RILUK;Prec Settings:;  "fact: iluk level-of-fill": 1'


class PublicFiles(InFolder):
    def method(self, name):
        return self.deck(f'Solver Settings:;  Method: "{name}"')

    def solve_case(self, name, *options, **more):
        return self.solve(f"--matrix={CASES}/{name}.mtx.gz", f"--rhs={CASES}/{name}.rhs.mtx.gz", "--solution=x.mtx",
                          *options, **more)

    def check_solution(self, name, right_result):
        """x.mtx must solve the case, and have the values that the index gives."""
        b = column_of(CASES / f"{name}.rhs.mtx.gz")
        self.assertLess(residual(CASES / f"{name}.mtx.gz", self.folder / "x.mtx", b), 1.01e-8)
        x = column_of(self.folder / "x.mtx")
        for norm in re.findall(r"norm of x (\d+\.\d+)", right_result):
            # In oseen, a random residual of 1e-8 is already an error of 1e-6.
            self.assertAlmostEqual(sum(abs(value) ** 2 for value in x) ** 0.5 / float(norm), 1,
                                   delta=1e-4 if name == "oseen" else 1e-5)
        for index, value in re.findall(r"x\[(\d+)\] = (\d+\.\d+)", right_result):
            self.assertAlmostEqual(x[int(index)], float(value), delta=1e-5)
        if name == "upwind-chain":
            self.assertLess(max(abs(value - i) for i, value in enumerate(x, 1)), 1e-3)

    @needs_cases
    def test_every_case_gives_its_right_result(self):
        with open(CASES / "INDEX.tsv", newline="") as file:
            cases = {row["name"]: row["right result"] for row in csv.DictReader(file, delimiter="\t")}
        for name, right_result in cases.items():
            for ranks in (1, 3):
                with self.subTest(name, ranks=ranks):
                    if name == "empty-rows":
                        self.assertRegex(self.solve_case(name, status=1, ranks=ranks)["message"], r"row 1 .*is empty")
                        continue
                    self.solve_case(name, ranks=ranks)
                    self.check_solution(name, right_result)
            # The index counts the iterations of one-level HSS, with the remedy applied by hand.
            for by_hand in re.findall(r"(\d+) iterations", right_result):
                with self.subTest(name, method="HSS"):
                    self.assertLessEqual(self.solve_case(name, self.method("HSS"))["iterations"], 2 * int(by_hand))
                    self.check_solution(name, right_result)

    @needs_cases
    def test_one_level_gives_a_true_reason_for_the_upwind_chain(self):
        report = self.solve_case("upwind-chain", self.method("HSS"), status=(0, 1))
        self.assertIn(report["reason"], ("converged", "maximum iterations"))
        self.assertNotRegex(report["message"], "singular|rounding")

    @needs_cases
    def test_every_method_solves_consistent_empty_rows(self):
        for method in ("HSS", "Incomplete LU", "HSS Multigrid"):
            with self.subTest(method):
                if "with MueLu" in self.run_program("--size=4", self.method(method)).stderr:
                    self.skipTest("this build has no MueLu")
                self.assertEqual(self.solve_case("empty-rows-consistent", self.method(method))["method"], method)
                self.check_solution("empty-rows-consistent", "")

    @needs_cases
    def test_the_report_tells_method_scaling_and_both_residuals(self):
        report = self.solve_case("two-signs")
        self.assertIn(report["method"], ("HSS", "HSS Multigrid", "Incomplete LU"))
        self.assertIn(f"{report['method']}: {report['method_reason']}", self.done.stdout)
        self.assertEqual((report["row_scaling"], report["turn_degrees"]), ("signs", 0))
        self.assertIn("some rows negated", self.done.stdout)
        self.assertNotIn("not definite", self.done.stderr)
        self.assertNotEqual(self.solve_case("turned")["turn_degrees"], 0)

        report = self.solve_case("neumann-rows")
        b, x = column_of(CASES / "neumann-rows.rhs.mtx.gz"), column_of(self.folder / "x.mtx")
        left, sizes = list(b), [0] * len(b)
        for (i, j), value in read_matrix_market(CASES / "neumann-rows.mtx.gz")[2].items():
            left[i] -= value * x[j]
            sizes[i] = max(sizes[i], abs(value))
        of_left, of_b = (sum(abs(value / size) ** 2 for value, size in zip(each, sizes)) ** 0.5 for each in (left, b))
        self.assertAlmostEqual(report["equilibrated_residual"], of_left / of_b, delta=0.01 * of_left / of_b + 1e-14)

    @needs_cases
    def test_warns_when_penalty_rows_fool_another_solver(self):
        report = self.solve_case("penalty", self.deck(GMRES_WITH_RILUK), status=(0, 1))
        self.assertIsNone(report["method"])
        self.assertLessEqual(report["residual"], 1e-8)
        self.assertGreater(report["equilibrated_residual"], 1e-6)
        self.assertIn("warning: A few large rows hide", self.done.stderr)
        self.assertLessEqual(self.solve_case("penalty")["equilibrated_residual"], 1e-6)
        self.assertNotIn("warning", self.done.stderr)

    def test_definite_matrices_need_no_settings(self):
        for path, row in index_of("matrices"):
            if row["H is"] == "indefinite":
                continue
            with self.subTest(row["file"]):
                # The factorisation works on each rank's block, so only HSS is the same on any number of ranks.
                one, three = (self.solve(f"--matrix={path}", self.method("HSS"), ranks=ranks) for ranks in (1, 3))
                self.assertLessEqual(abs(one["iterations"] - three["iterations"]), 0.05 * one["iterations"])
                self.assertNotEqual(one["definiteness"], "indefinite")
                self.solve(f"--matrix={path}", "--rhs=" + self.write_vector([1] * one["rows"]))
                self.solve(f"--matrix={path}", ranks=3)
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
        solved_by_riluk = 0
        for path, row in index_of("matrices"):
            if row["H is"] == "indefinite":
                with self.subTest(row["file"]):
                    riluk_solves = self.run_program(f"--matrix={path}", self.deck(GMRES_WITH_RILUK)).returncode == 0
                    solved_by_riluk += riluk_solves
                    report = self.solve(f"--matrix={path}", status=0 if riluk_solves else (0, 1))
                    self.assertNotIn("not definite", self.done.stderr)
                    report = self.solve(f"--matrix={path}", self.method("HSS"), status=(0, 1))
                    if (report["row_scaling"], report["turn_degrees"]) == ("none", 0):
                        self.assertIn("not definite", self.done.stderr)
                    elif report["definiteness"] != "indefinite":
                        self.assertNotIn("not definite", self.done.stderr)
                    is_solved = report["residual"] <= 1e-8
                    self.assertEqual(report["reason"], "converged" if is_solved else "H is not definite")
                    self.assertLess(report["iterations"], 1000)
        self.assertGreater(solved_by_riluk, 0)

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
                (self.folder / "x.mtx").unlink()  # a square solution could be a user's matrix, and is not replaced


if __name__ == "__main__":
    if any(name.startswith("PublicFiles") for name in sys.argv) and not (Path(SHARED) / "matrices").is_dir():
        print(f"Skipped: there is no {SHARED}/matrices.")
        sys.exit(77)
    run_tests()
