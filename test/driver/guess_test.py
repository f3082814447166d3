"""hss-solve --guess. running.py gives the command line."""
import struct

from running import InFolder, product, read_matrix_market, residual, run_tests

X = [(7 * i % 11) - 4.5 for i in range(144)]
Y = [i / 16 for i in range(144)]
PETSC_MATRIX = struct.pack(">8i2d", 1211216, 2, 2, 2, 1, 1, 0, 1, 2, 4)


def petsc_vector(*values):
    return struct.pack(f">2i{len(values)}d", 1211214, 2, *values)


class Guess(InFolder):
    def test_refuses_petsc_files_whose_values_differ_in_size(self):
        (self.folder / "a.bin").write_bytes(PETSC_MATRIX)
        (self.folder / "complex.bin").write_bytes(petsc_vector(1, 2, 3, 4))
        for option in ("--rhs", "--guess"):
            self.refuses("16 bytes here, but 8 in the matrix", "--matrix=a.bin", f"{option}=complex.bin", ranks=2)

    def test_a_file_of_a_whole_system_gives_b_but_no_guess(self):
        (self.folder / "system.bin").write_bytes(PETSC_MATRIX + petsc_vector(6, 4) + petsc_vector(3, 1))
        self.write("system.rua", "title\n5 1 1 1 2\nRUA 2 2 2 0\n(3I2) (2I2) (2F4.1) (2F4.1)\nFGN 1 0\n"
                                 " 1 2 3\n 1 2\n 2.0 4.0\n 6.0 4.0\n 3.0 1.0\n")
        for name in ("system.bin", "system.rua"):
            system = (f"--matrix={name}", f"--rhs={name}")
            self.refuses("--guess needs a file of its own", *system, f"--guess={name}", ranks=2)
            self.assertEqual(self.solve(*system, "--guess=" + self.write_columns("x0.mtx", [3, 1]))["iterations"], 0)

    def test_an_exact_guess_of_two_columns_comes_back_untouched(self):
        matrix = self.write_transport()
        b = self.write_columns("b.mtx", product(matrix, X), product(matrix, Y))
        guess = self.write_columns("x0.mtx", X, Y)
        for ranks in (1, 3):
            report = self.solve(f"--matrix={matrix}", f"--rhs={b}", f"--guess={guess}", "--solution=x.mtx", ranks=ranks)
            self.assertEqual(report["iterations"], 0)
            self.assertEqual(read_matrix_market(self.folder / "x.mtx"), read_matrix_market(guess))

    def test_convergence_is_relative_to_b_however_bad_the_guess(self):
        matrix = self.write_transport()
        guess = self.write_columns("x0.mtx", [1000 * value for value in Y])
        for solver in ("HSS", "GMRES", "BiCGStab", "TFQMR"):
            report = self.solve(f"--matrix={matrix}", "--rhs=" + self.write_vector(X), f"--guess={guess}",
                                self.deck(f"Solver Type: {solver}"), "--tolerance=1e-6", "--solution=x.mtx", ranks=3)
            self.assertAlmostEqual(report["history"][0] / residual(matrix, guess, X), 1, delta=1e-12)
            self.assertLess(residual(matrix, self.folder / "x.mtx", X), 1.01e-6, solver)

    def test_refuses_a_wrong_shape_and_keeps_the_file(self):
        matrix = "--matrix=" + self.write_transport()
        for ranks in (1, 3):
            self.refuses("the guess has length 143, but the matrix has 144 rows", matrix,
                         "--guess=" + self.write_columns("x0.mtx", X[1:]), ranks=ranks)
            self.refuses("which makes 1, but it has 2", matrix, "--guess=" + self.write_columns("x0.mtx", X, Y),
                         ranks=ranks)
        self.refuses("would overwrite", matrix, "--guess=" + self.write_columns("x0.mtx", X), "--solution=x0.mtx")


class ComplexGuess(InFolder):
    def test_a_complex_guess_makes_the_system_complex(self):
        matrix = self.write_transport()
        guess = self.write_columns("x0.mtx", [complex(x, y) for x, y in zip(X, Y)])
        report = self.solve(f"--matrix={matrix}", "--rhs=" + self.write_vector(Y), f"--guess={guess}",
                            "--solution=x.mtx", ranks=3)
        self.assertTrue(report["complex"])
        self.assertAlmostEqual(report["history"][0] / residual(matrix, guess, Y), 1, delta=1e-12)
        self.assertLess(residual(matrix, self.folder / "x.mtx", Y), 1.01e-8)


if __name__ == "__main__":
    run_tests()
