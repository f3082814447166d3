"""hss-solve with lists that were written for an application. running.py gives the command line."""
from running import CHECKOUT, InFolder, run_tests

SMALL = ("--size=6", "--theta=10")


class ForeignLists(InFolder):
    def assert_same_solve(self, foreign, own):
        found, expected = (self.solve(*SMALL, self.deck(yaml), status=(0, 1)) for yaml in (foreign, own))
        for key in ("solver", "preconditioner", "tolerance", "reason", "history"):
            self.assertEqual(found[key], expected[key], key)

    def test_a_bare_belos_list(self):
        keys = "Convergence Tolerance: 1.0e-5;Maximum Iterations: 7;Num Blocks: 3;Orthogonalization: DGKS"
        settings = "Solver Settings:;  " + keys.replace(";", ";  ")
        self.assert_same_solve(keys, settings)
        for key in ("Solver Type", "Solver Name"):
            self.assert_same_solve(f"{key}: Block GMRES;{keys}", f"Solver Type: Block GMRES;{settings}")

    def test_a_bare_list_may_be_named_solver_settings(self):
        for key in ("Solver Type", "Solver Name"):
            xml = (f'<ParameterList name="Solver Settings"><Parameter name="{key}" type="string" value="GMRES"/>'
                   '<Parameter name="Maximum Iterations" type="int" value="2"/></ParameterList>')
            report = self.solve(*SMALL, "--xml=" + self.write("a.xml", xml), status=1)
            self.assertEqual((report["solver"], report["iterations"]), ("GMRES", 2))

    def test_warns_of_sublists_when_none_is_chosen(self):
        ifpack2 = "Preconditioner Types:;  Ifpack2:;    Prec Type: RILUK"
        for yaml, words in (
                ("Linear Solver Type: HSS;Linear Solver Types:;  HHS:;    Maximum Iterations: 1", 'is used: "HHS"'),
                ("Solver Type: TFQMR;Solver Types:;  TFMQR:;    Maximum Iterations: 1", 'is used: "TFMQR"'),
                (f"Preconditioner Type: HSS;{ifpack2}", 'is used: "Ifpack2"'),
                (f"Linear Solver Type: Belos;{ifpack2}", '"Preconditioner Type" is "None"')):
            self.solve(*SMALL, self.deck(yaml), ranks=2)
            self.assertEqual(self.done.stderr.count(words), 1, self.done.stderr)
        for choice in ("None", "Ifpack2"):
            self.solve(*SMALL, self.deck(f"Preconditioner Type: {choice};{ifpack2}"))
            self.assertNotIn("warning", self.done.stderr)

    def test_a_stratimikos_list(self):
        self.assert_same_solve(
            "Linear Solver Type: Belos;Linear Solver Types:;  AztecOO:;    Output Every RHS: true;  Belos:;"
            "    Solver Type: Block GMRES;    VerboseObject:;      Verbosity Level: none;    Solver Types:;"
            "      Block CG:;        Maximum Iterations: 1;      Block GMRES:;        Convergence Tolerance: 1.0e-5;"
            "Preconditioner Type: Ifpack2;Preconditioner Types:;  Ifpack2:;    Prec Type: RILUK;    Overlap: 0;"
            '    Ifpack2 Settings:;      "fact: iluk level-of-fill": 1',
            "Solver Type: Block GMRES;Solver Settings:;  Convergence Tolerance: 1.0e-5;"
            'Prec Type: RILUK;Prec Settings:;  "fact: iluk level-of-fill": 1')

    def test_the_stratimikos_examples(self):
        for name, expected in (("solver", ("HSS", "None")), ("preconditioner", ("Pseudo Block GMRES", "HSS"))):
            report = self.solve(*SMALL, f"--xml={CHECKOUT}/example/stratimikos_{name}.xml", ranks=3)
            self.assertEqual((report["solver"], report["preconditioner"]), expected)

    def test_refuses_by_name(self):
        for yaml, words in (
                ("Linear Solver Type: AztecOO", '"Linear Solver Type" = "AztecOO"'),
                ("Preconditioner Type: ML", '"Preconditioner Type" = "ML"'),
                ("Linear Solver Type: HSS;Preconditioner Type: Ifpack2", "brings its own"),
                ("Preconditioner Type: Ifpack2;Preconditioner Types:;  Ifpack2:;    Overlap: 2", '"Overlap" = 2'),
                ("Linear Solver Type: Belos;Preconditoner Type: None", 'Did you mean "Preconditioner Type"'),
                ("Solver Setings:;  Maximum Iterations: 2", 'Did you mean "Solver Settings"'),
                ("Maximum Iteration: 2", 'Did you mean "Maximum Iterations"'),
                ("Prec Type: RILUK;Num Blocks: 2", '"Num Blocks" belongs in the sublist "Solver Settings"')):
            self.refuses(words, *SMALL, self.deck(yaml))


class BriefOutput(InFolder):
    def test_the_style_changes_neither_the_solve_nor_its_history(self):
        for solver in ("GMRES", "Block GMRES", "Flexible GMRES", "BiCGStab"):
            plain = f"Solver Type: {solver};Prec Type: RILUK;Solver Settings:;  Output Frequency: 1"
            expected = self.solve(*SMALL, self.deck(plain), ranks=3)["history"]
            for more, prints in (("", False), (";  Verbosity: 33", True)):
                with self.subTest(solver, prints=prints):
                    history = self.solve(*SMALL, self.deck(f"{plain};  Output Style: 1{more}"), ranks=3)["history"]
                    self.assertEqual(len(history), len(expected))
                    for found, wanted in zip(history, expected):
                        self.assertAlmostEqual(found / wanted, 1, delta=1e-5)
                    self.assertEqual("Belos Iterative Solver" in self.done.stdout, prints)

    def test_the_plot_says_when_only_the_ends_are_known(self):
        # Without "Output Frequency", the brief style prints only the last iteration.
        for settings, has_only_ends in (("Output Style: 1;  Verbosity: 33", True), ("Output Style: 1", False)):
            deck = self.deck(f"Solver Type: TFQMR;Solver Settings:;  {settings}")
            self.assertEqual(self.solve(*SMALL, deck, "--plot=plot.svg")["history"][1] is None, has_only_ends)
            self.assertEqual("only the ends" in (self.folder / "plot.svg").read_text(), has_only_ends)


if __name__ == "__main__":
    run_tests()
