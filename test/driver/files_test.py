"""NumPy's and SciPy's files, PETSc's triangles, and outputs that fail."""
import io
import os
import signal
import struct
import subprocess
import time
import unittest
import zipfile
from xml.etree import ElementTree

from running import PROGRAM, InFolder, read_matrix_market, run_tests

# The solution is 1, 2, 3, 4 for both.
GENERAL = [[4, 1, 0, 0], [-2, 5, 0, 3], [0, 0, 6, 0], [0, -1, 2, 7]]
SYMMETRIC = [[4, 1, 0, 2], [1, 5, -1, 0], [0, -1, 6, 3], [2, 0, 3, 7]]
CODES = {"f8": "d", "f4": "f", "i4": "i", "i8": "q"}


def b_of(matrix):
    return [sum(value * (j + 1) for j, value in enumerate(row)) for row in matrix]


def npy(items, kind="<f8", shape=None, fortran=False):
    """Written from the description of the format, in numpy.lib.format."""
    if isinstance(items, str):
        kind, shape, data = f"|S{len(items)}", (), items.encode()
    else:
        shape, data = shape or (len(items),), struct.pack(f"{kind[0]}{len(items)}{CODES[kind[1:]]}", *items)
    header = f"{{'descr': '{kind}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n".encode()
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header + data


def npz(packing=zipfile.ZIP_DEFLATED, **members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", packing) as archive:
        for name, data in members.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                member.write(data)
    return packed.getvalue()


def compressed(rows):
    """The indices, starts and values of the entries that are not zero."""
    starts = [sum(value != 0 for row in rows[:i] for value in row) for i in range(len(rows) + 1)]
    return ([j for row in rows for j, value in enumerate(row) if value], starts,
            [value for row in rows for value in row if value])


def sparse(form, rows, packing=zipfile.ZIP_DEFLATED, **changes):
    indices, starts, values = compressed(rows)
    members = {"indices": npy(indices, "<i4"), "indptr": npy(starts, "<i4"), "format": npy(form),
               "shape": npy([4, 4], "<i8"), "data": npy(values)}
    return npz(packing, **{**members, **changes})


class WithFiles(InFolder):
    def save(self, name, data):
        (self.folder / name).write_bytes(data)
        return name

    def solution(self, *options, ranks=1):
        self.solve(*options, "--solution=x.mtx", ranks=ranks)
        return [round(value.real, 6) for _, value in sorted(read_matrix_market(self.folder / "x.mtx")[2].items())]


class Numpy(WithFiles):
    def test_every_form_gives_the_same_solution(self):
        flat, columns = sum(GENERAL, []), [list(column) for column in zip(*GENERAL)]
        places = [(i, j) for i in range(4) for j in range(4) if GENERAL[i][j]]
        blocks = [GENERAL[2 * p + i][2 * q + j] for p in range(2) for q in range(2) for i in range(2) for j in range(2)]
        offsets = [0, 1, -1, 2, -2]
        diagonals = [GENERAL[j - k][j] if 0 <= j - k < 4 else 99 for k in offsets for j in range(4)]
        shape = npy([4, 4], "<i8")
        forms = [sparse("csr", GENERAL), sparse("csr", GENERAL, zipfile.ZIP_STORED), sparse("csc", columns),
                 npz(row=npy([i for i, _ in places], "<i4"), col=npy([j for _, j in places], "<i8"), format=npy("coo"),
                     shape=shape, data=npy([GENERAL[i][j] for i, j in places], "<f4")),
                 sparse("bsr", [[1, 1], [1, 1]], data=npy(blocks, shape=(4, 2, 2))),
                 npz(offsets=npy(offsets, "<i4"), format=npy("dia"), shape=shape, data=npy(diagonals, shape=(5, 4))),
                 npy(flat, ">i4", (4, 4)), npy(sum(columns, []), shape=(4, 4), fortran=True),
                 npz(arr_0=npy(flat, shape=(4, 4)))]
        b = "--rhs=" + self.save("b.npy", npy(b_of(GENERAL)))
        for k, data in enumerate(forms):
            with self.subTest(k):
                x = self.solution("--matrix=" + self.save("a", data), b, ranks=1 if k else 3)
                self.assertEqual(x, [1, 2, 3, 4])

    def test_bad_files_are_refused_by_cause(self):
        good = sparse("csr", GENERAL, zipfile.ZIP_STORED)
        for words, data in (("broken or cut short", good[:300]),
                            ("broken or cut short", good.replace(struct.pack("<d", 7), struct.pack("<d", 8))),
                            ("outside the matrix", sparse("csr", GENERAL, indices=npy([4] * 9, "<i4"))),
                            ("do not fit", sparse("csr", GENERAL, indptr=npy([0, 5, 2, 6, 9], "<i4"))),
                            ("not a finite number", sparse("csr", GENERAL, data=npy([float("nan")] * 9))),
                            ("tocsr", sparse("lil", GENERAL)),
                            ("several arrays", npz(a=npy([1]), b=npy([2]))),
                            ("promises 1000000000000 items", npy([1], shape=(10 ** 6, 10 ** 6))),
                            ("pickled", npy([1]).replace(b"<f8", b"|O8")),
                            ("more than its header promises", npz(a=npy([0] * 2_500_000, shape=(4, 4)))),
                            ("MB are left", npz(a=npy([0] * 2_500_000, shape=(10 ** 6, 10 ** 6))))):
            with self.subTest(words):
                self.refuses(words, "--matrix=" + self.save("a", data))

    def test_a_matrix_that_packs_well_is_read(self):
        n = 1_000_000
        diagonals = npy([-1] * n + [4] * n + [-1] * n, shape=(3, n))
        data = npz(offsets=npy([-1, 0, 1], "<i4"), format=npy("dia"), shape=npy([n, n], "<i8"), data=diagonals)
        self.assertGreater(len(diagonals), 200 * len(data))
        self.assertEqual(self.solve("--matrix=" + self.save("a.npz", data))["entries"], 3 * n - 2)

    def test_one_archive_holds_a_whole_system(self):
        b = npy(b_of(GENERAL))
        for data in (sparse("csr", GENERAL, b=b), sparse("csr", GENERAL, load=b),
                     sparse("csr", GENERAL, x=npy([0]), b=b),
                     npz(A=npy(sum(GENERAL, []), shape=(4, 4)), b=b)):
            self.save("a.npz", data)
            self.assertEqual(self.solution("--matrix=a.npz", "--rhs=a.npz"), [1, 2, 3, 4])
        for words, data in (("only a matrix", sparse("csr", GENERAL)),
                            ("name the right", sparse("csr", GENERAL, p=b, q=b))):
            self.save("a.npz", data)
            self.refuses(words, "--matrix=a.npz", "--rhs=a.npz")


def quadruple(value):
    bits = struct.unpack(">Q", struct.pack(">d", value))[0]
    wide = bits >> 63 << 127 | ((bits >> 52 & 2047) + 15360) << 112 | (bits & 2 ** 52 - 1) << 60
    return (wide if value else 0).to_bytes(16, "big")


class Triangles(WithFiles):
    def petsc(self, rows, pack=struct.Struct(">d").pack):
        indices, starts, values = compressed(rows)
        lengths = (end - start for start, end in zip(starts, starts[1:]))
        integers = [1211216, len(rows), len(rows), len(values), *lengths, *indices]
        data = struct.pack(f">{len(integers)}i", *integers) + b"".join(map(pack, values))
        return "--matrix=" + self.save("a.bin", data)

    def test_an_upper_triangle_needs_a_flag(self):
        wide = [[30 if i == j else 1 / (1 + abs(i - j)) for j in range(20)] for i in range(20)]
        for whole, block, ranks in ((SYMMETRIC, 1, 1), (SYMMETRIC, 2, 3), (wide, 10, 1)):
            x = list(range(1, len(whole) + 1))
            stored = [[value * (j // block >= i // block) for j, value in enumerate(row)]
                      for i, row in enumerate(whole)]
            self.refuses("--no-mirror", self.petsc(stored), ranks=ranks)
            for flag, meant in (("--mirror", whole), ("--no-mirror", stored)):
                b = "--rhs=" + self.write_vector(b_of(meant))
                self.assertEqual(self.solution(self.petsc(stored), b, flag, ranks=ranks), x)
                self.assertEqual(self.done.stderr, "")

    def test_quadruple_precision_needs_a_flag(self):
        for rows in (GENERAL, [[value / 3 for value in row] for row in GENERAL]):
            matrix, b = self.petsc(rows, quadruple), "--rhs=" + self.write_vector(b_of(rows))
            self.refuses("--petsc-scalar=quadruple or --petsc-scalar=complex-double", matrix)
            self.assertEqual(self.solution(matrix, b, "--petsc-scalar=quadruple"), [1, 2, 3, 4])

    def test_a_whole_matrix_is_neither(self):
        self.solve(self.petsc(SYMMETRIC))
        self.assertEqual(self.done.stderr, "")
        self.refuses("entries below the diagonal", self.petsc(SYMMETRIC), "--mirror", ranks=3)


class ComplexPetsc(WithFiles):
    petsc = Triangles.petsc

    def test_each_precision_is_read_as_what_it_is(self):
        for turn in (1, 1 + 0.25j):
            rows = [[complex(turn * value) for value in row] for row in GENERAL]
            b = "--rhs=" + self.write_vector(b_of(rows))
            self.assertEqual(self.solution(self.petsc(rows, lambda z: struct.pack(">2d", z.real, z.imag)), b),
                             [1, 2, 3, 4])
            single = self.petsc(rows, lambda z: struct.pack(">2f", z.real, z.imag))
            self.refuses("--petsc-scalar=complex-single", single)
            self.assertEqual(self.solution(single, b, "--petsc-scalar=complex-single"), [1, 2, 3, 4])


class Outputs(InFolder):
    def test_only_an_earlier_result_or_an_empty_file_is_replaced(self):
        options = ["--size=4", "--solution=x.mtx", "--plot=p.svg"]
        self.write("x.mtx", "")
        self.solve(*options)
        self.solve(*options)
        square = "%%MatrixMarket matrix array real general\n2 2\n" + f"{1:.16e}\n" * 4
        for path in (self.write_transport(), self.write_vector([1.5, 2]), self.write("dense.mtx", square)):
            before = (self.folder / path).read_bytes()
            for option in ("--solution", "--report", "--plot"):
                self.refuses("no earlier result", "--size=4", option, path)
            self.assertEqual((self.folder / path).read_bytes(), before)

    def test_a_log_is_appended_to(self):
        (self.folder / "link").symlink_to("/proc/self/fd/1")
        for name in ("/dev/fd/1", "/dev/stdout", "link", "log"):
            with open(self.write("log", "earlier lines\n"), "a") as log:
                subprocess.run([PROGRAM, "--size=4", f"--report={name}"], cwd=self.folder, stdout=log, check=True)
            text = (self.folder / "log").read_text()
            self.assertTrue(text.startswith("earlier lines\nmatrix") and "format_version" in text, name)

    @unittest.skipUnless(os.path.exists("/dev/full"), "there is no /dev/full")
    def test_one_failed_output_costs_no_other(self):
        self.assertTrue(self.solve("--size=4", "--solution=/dev/full", "--plot=p.svg", status=2)["converged"])
        self.assertTrue("cannot write /dev/full" in self.done.stderr and (self.folder / "p.svg").exists())
        for options in (["--size=4", "--solution=x.mtx"], ["--help"]):
            with open("/dev/full", "w") as full:
                done = subprocess.run([PROGRAM, *options], cwd=self.folder, stdout=full, stderr=subprocess.PIPE,
                                      text=True)
            self.assertEqual((done.returncode, "standard output" in done.stderr), (2, True))
        self.assertTrue((self.folder / "x.mtx").exists())

    def test_an_interrupt_leaves_no_draft(self):
        deck = self.deck("Solver Type: GMRES;Solver Settings:;  Maximum Iterations: 1;  Num Blocks: 1")
        with subprocess.Popen([PROGRAM, "--size=110", deck, "--solution=x.mtx"], cwd=self.folder,
                              stdout=subprocess.PIPE) as process:
            process.stdout.readline()  # the summary comes just before the solution
            while process.poll() is None and not list(self.folder.glob(".*.part")):
                time.sleep(0.001)
            process.send_signal(signal.SIGTERM)
        self.assertEqual(process.returncode, -signal.SIGTERM)
        self.assertEqual(list(self.folder.glob(".*.part")), [])

    def test_messages_pass_no_control_codes(self):
        self.refuses("cannot open", "--matrix=\x1b[2Ja.mtx")
        for option in ("--matrix=\x1b[2Ja.mtx", "--plot=p\x1b[2J.png", "--\x1b[2J"):
            done = self.run_program(option, *([] if "matrix" in option else ["--size=4"]))
            self.assertIn("[2J", done.stderr)
            self.assertNotIn("\x1b", done.stdout + done.stderr)

    def test_a_plot_under_another_ending_is_warned_of(self):
        self.solve("--size=4", "--plot=p.png")
        self.assertIn("only SVG", self.done.stderr)

    def test_a_race_is_drawn_against_seconds_too(self):
        report = self.solve("--size=6", "--compare", "--plot=p.svg")
        plot = ElementTree.parse(self.folder / "p.svg")
        self.assertIn("seconds, set-up included", "".join(plot.getroot().itertext()))
        self.assertEqual(len(plot.findall("{*}g/{*}polyline")), len(plot.findall("{*}polyline")))
        times = report["history_seconds"]
        self.assertEqual((len(times), times[0]), (len(report["history"]), report["setup_seconds"]))
        self.assertEqual(times, sorted(times))


if __name__ == "__main__":
    run_tests()
