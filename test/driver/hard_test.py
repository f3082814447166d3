"""The systems of hard/ in the shared folder, with the results that its index gives. running.py has the command line."""
import math
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from running import SHARED, InFolder, product, read_matrix_market, run_tests

HARD = Path(SHARED) / "hard"
RANKS = (1, 3, 8)
FIELD_NORMS = {"trace-species": (11943.94, 1.136883e-05), "compositional": (3.324891e+08, 1642.528, 1196.542),
               "reservoir": (3.643963e+08, 0.7509485), "amplifiers": (155.2368,), "shuffled-rows": (5.269171,),
               "real-form": (132.6583,)}


def norm(values):
    return math.sqrt(sum(abs(value) ** 2 for value in values))


@unittest.skipUnless(HARD.is_dir(), "the shared folder has no hard/")
class Hard(InFolder):
    def solve_hard(self, name, *options, **more):
        rhs = HARD / f"{name}.rhs.mtx.gz"
        return self.solve(f"--matrix={HARD}/{name}.mtx.gz", *([f"--rhs={rhs}"] if rhs.exists() else []),
                          "--solution=x.mtx", *options, **more)

    def solution(self):
        rows, _, entries = read_matrix_market(self.folder / "x.mtx")
        return [entries[i, 0] for i in range(rows)]

    def check_fields(self, name):
        x, norms = self.solution(), FIELD_NORMS[name]
        for field, expected in enumerate(norms):
            self.assertAlmostEqual(norm(x[field::len(norms)]) / expected, 1, delta=1e-4)

    def with_known_solution(self, name):
        matrix = HARD / f"{name}.mtx.gz"
        x = [0.5 + 37 * i % 101 / 100 for i in range(read_matrix_market(matrix)[0])]
        return x, "--rhs=" + self.write_vector(product(matrix, x))

    def test_each_field_has_its_norm(self):
        for name in FIELD_NORMS:
            for ranks in RANKS:
                with self.subTest(name, ranks=ranks):
                    self.solve_hard(name, ranks=ranks)
                    self.check_fields(name)

    def test_some_need_no_direct_solver(self):
        for name in ("trace-species", "compositional", "shuffled-rows"):
            with self.subTest(name):
                self.solve_hard(name, self.deck("Solver Settings:;  Direct Memory Limit: 0"))
                self.check_fields(name)

    def test_the_others_with_a_solution_are_solved(self):
        for name in ("gemat11", "nnc1374", "west0067", "zero-sum", "cyclic-shift", "cavity"):
            options = [] if name == "cavity" else [self.with_known_solution(name)[1]]
            for ranks in RANKS:
                with self.subTest(name, ranks=ranks):
                    self.assertLessEqual(self.solve_hard(name, *options, ranks=ranks)["residual"], 1e-8)

    def test_true_causes(self):
        for ranks in RANKS:
            with self.subTest(ranks=ranks):
                self.assertIn("rounding", self.solve_hard("hanging-nodes", status=1, ranks=ranks)["message"])
                self.assertAlmostEqual(norm(self.solution()) / 9655.122, 1, delta=1e-6)
                report = self.solve_hard("incompatible-pressure", status=1, ranks=ranks)
                self.assertIn("A is singular, and b is not in its range", report["message"])

    def test_an_ill_conditioned_circuit_is_right(self):
        x, rhs = self.with_known_solution("adder_dcop_05")
        for deck in ((), (self.deck("Solver Settings:;  Method: Incomplete LU"),)):
            for ranks in RANKS[:1] if deck else RANKS:
                with self.subTest(deck, ranks=ranks):
                    self.solve_hard("adder_dcop_05", rhs, *deck, ranks=ranks)
                    self.assertLess(norm([a - b for a, b in zip(self.solution(), x)]), 1e-3 * norm(x))

    def test_a_change_of_method_is_in_the_summary_the_report_and_the_plot(self):
        report = self.solve_hard("hanging-nodes", "--plot=plot.svg",
                                 self.deck("Solver Settings:;  Direct Memory Limit: 0"), ranks=3, status=(0, 1))
        ran = [attempt for attempt in report["attempts"] if attempt["iterations"] > 0]
        self.assertGreater(len(ran), 1)
        self.assertEqual(sum(attempt["iterations"] for attempt in ran), report["iterations"])
        self.assertEqual(self.done.stdout.count("\nattempt "), len(report["attempts"]))
        marks = ElementTree.parse(self.folder / "plot.svg").findall(".//*[@class='change']")
        self.assertEqual(len(marks), len(ran) - 1)


if __name__ == "__main__":
    run_tests()
