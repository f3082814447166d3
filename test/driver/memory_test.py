"""Runs that have too little memory must end, and say so. running.py has the command line."""
import resource
import subprocess
import unittest

from running import MPIEXEC, PROGRAM, InFolder, run_tests


class Memory(InFolder):
    def test_the_blas_does_not_spin(self):
        m = 64
        stencil = ((0, 0, 3.5), (1, 0, -1), (-1, 0, -1), (0, 1, -1), (0, -1, -1))
        lines = [f"{i * m + j + 1} {(i + di) * m + j + dj + 1} {value}\n" for i in range(m) for j in range(m)
                 for di, dj, value in stencil if 0 <= i + di < m and 0 <= j + dj < m]
        matrix = self.write("a.mtx", f"%%MatrixMarket matrix coordinate real general\n{m * m} {m * m} {len(lines)}\n"
                            + "".join(lines))
        for kilobytes in (500_000, 560_000, 900_000):
            def limit(size=1024 * kilobytes):
                resource.setrlimit(resource.RLIMIT_AS, (size, size))
            done = self.run_program(f"--matrix={matrix}", preexec_fn=limit)
            self.assertTrue(done.returncode == 0 or (kilobytes < 900_000 and "memory" in done.stdout + done.stderr))

    @unittest.skipUnless(MPIEXEC, "there is no MPI")
    def test_one_rank_without_memory_ends_all(self):
        options = ["--problem=glazing", "--size=900", self.deck("Method: Multigrid")]
        done = subprocess.run([*MPIEXEC, "-n", "1", PROGRAM, *options, ":", "-n", "1", "sh", "-c",
                               'ulimit -d 260000; exec "$@"', "sh", PROGRAM, *options], capture_output=True, text=True,
                              timeout=120)
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("memory", done.stdout + done.stderr)


if __name__ == "__main__":
    run_tests()
