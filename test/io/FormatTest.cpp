#include <array>
#include <cstdint>
#include <cstring>

#include "ScratchFile.hpp"

namespace Test {
namespace {

#define TEST_READS(found, columns, ...) TEST_BELOW(relativeDistance(found, byRows(columns, {__VA_ARGS__})), 0.0)

/// Writes the objects of a PETSc binary file.
struct PetscWriter {
  int indexBytes = 4;
  bool isSingle = false;

  static std::string bigEndian(std::uint64_t bits, int count) {
    std::string bytes;
    for (int k = count - 1; k >= 0; --k) bytes += static_cast<char>(bits >> (8 * k) & 0xffU);
    return bytes;
  }

  std::string object(const std::vector<long long>& integers, const std::vector<double>& values) const {
    std::string bytes;
    for (const long long integer : integers) bytes += bigEndian(integer, indexBytes);
    for (const double value : values) {
      const auto single = static_cast<float>(value);
      std::uint32_t singleBits = 0;
      std::uint64_t doubleBits = 0;
      std::memcpy(&singleBits, &single, sizeof single);
      std::memcpy(&doubleBits, &value, sizeof value);
      bytes += isSingle ? bigEndian(singleBits, 4) : bigEndian(doubleBits, 8);
    }
    return bytes;
  }
};

constexpr long long matClass = 1211216;
constexpr long long vecClass = 1211214;

TEUCHOS_UNIT_TEST(PetscBinary, EveryWidthAloneAndTogether) {
  for (const PetscWriter petsc :
       {PetscWriter{4, false}, PetscWriter{8, false}, PetscWriter{4, true}, PetscWriter{8, true}}) {
    // With two more entries than rows, a single-precision system is as long as a double-precision matrix.
    const std::string a = petsc.object({matClass, 3, 3, 5, 3, 0, 2, 0, 1, 2, 0, 2}, {1.5, -2, 3, 4, 5});
    const std::string b = petsc.object({vecClass, 3}, {7, 0, -0.25});
    const std::string guess = petsc.object({vecClass, 3}, {1, 1, 1});
    const std::string indexSet = petsc.object({1211218, 2, 0, 1}, {});
    for (const bool gzip : {false, true}) {
      for (const std::string& bytes : {a + b, b + a, a + b + guess, a + indexSet}) {
        TEST_READS(matrixIn(bytes, gzip), 3, 1.5, -2, 3, 0, 0, 0, 4, 0, 5);
      }
      for (const std::string& bytes : {a + b, b + a, a + b + guess}) {
        TEST_READS(vectorsIn(bytes, 3, gzip), 1, 7, 0, -0.25);
      }
    }
    if (petsc.isSingle) {
      TEST_ERROR_SAYS(matrixIn(a), "give --petsc-scalar=single");
      TEST_ERROR_SAYS(vectorsIn(b, 3), "give --petsc-scalar=single");
      continue;
    }
    for (const bool gzip : {false, true}) {
      TEST_READS(matrixIn(a, gzip), 3, 1.5, -2, 3, 0, 0, 0, 4, 0, 5);
      TEST_READS(vectorsIn(b, 3, gzip), 1, 7, 0, -0.25);
    }
    TEST_ERROR_SAYS(matrixIn(a.substr(0, a.size() - 20)), "cut short: its matrix");
    TEST_ERROR_SAYS(vectorsIn(b.substr(0, b.size() - 12), 3), "cut short: its vector");
    const std::string dense = petsc.object({matClass, 2, 3, -1}, {1, 2, 0, 4, 5, 6});
    TEST_READS(matrixIn(dense), 3, 1, 2, 0, 4, 5, 6);
    TEST_READS(vectorsIn(dense, 2), 3, 1, 2, 0, 4, 5, 6);
  }
}

TEUCHOS_UNIT_TEST(PetscBinary, TellsPairsOfFloatsFromDoubles) {
  std::vector<double> values(60);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = std::sin(static_cast<double>(k + 1));
  const PetscWriter floats{4, true};
  const PetscWriter doubles;
  const std::string flags = "--petsc-scalar=complex-single or --petsc-scalar=double";
  TEST_ERROR_SAYS(vectorsIn(floats.object({vecClass, 30}, values), 30), flags);
  // Stencils have few values, and those of a real matrix in a complex build no imaginary part.
  for (const std::vector<double>& two :
       std::vector<std::vector<double>>{{4, 0.1, -1, 0}, {4, 0, -1, 0}, {0.3, 0, -0.7, 0}}) {
    TEST_ERROR_SAYS(vectorsIn(floats.object({vecClass, 2}, two), 2), flags);
    TEST_SAME(vectorsIn(doubles.object({vecClass, 4}, two), 4)(2, 0), Complex(two[2]));
  }
  for (const double scale : {1e-9, 1.0, 1024.0, 1e4, 3e11}) {
    TEST_SAME(vectorsIn(doubles.object({vecClass, 3}, {4 * scale, -scale, 1}), 3)(1, 0), Complex(-scale));
  }
  TEST_SAME(vectorsIn(doubles.object({vecClass, 60}, values), 60)(59, 0), Complex(values[59]));
}

TEUCHOS_UNIT_TEST(PetscBinary, LongerThanABatchAndAChunk) {
  constexpr int count = 70000;
  std::vector<long long> integers{matClass, 1, 2, count, count};
  std::vector<double> values;
  for (int k = 0; k < count; ++k) {
    integers.push_back(k % 2);
    values.push_back(k % 2 == 0 ? 1 : k);
  }
  const PetscWriter petsc;
  const std::string bytes = petsc.object(integers, values) + petsc.object({vecClass, 1}, {9});
  TEST_READS(matrixIn(bytes, true), 2, 35000, 35000.0 * 35000);
  TEST_SAME(vectorsIn(bytes, 1)(0, 0), Complex(9));
}

TEUCHOS_UNIT_TEST(PetscBinary, BadFilesNameTheByteAndTheCause) {
  const PetscWriter petsc;
  const std::string a = petsc.object({matClass, 2, 2, 2, 1, 1, 0, 1}, {1, 2});
  const std::string system = a + petsc.object({vecClass, 2}, {3, 4});
  TEST_ERROR_SAYS(matrixIn(a.substr(0, 47)), "byte 47: the file is cut short: its matrix would end at byte 48");
  TEST_ERROR_SAYS(matrixIn(a.substr(0, 10)), "byte 8: the file is cut short");
  TEST_ERROR_SAYS(matrixIn(system.substr(0, 64)), "its vector would end at byte 72");
  TEST_ERROR_SAYS(matrixIn(a + "?"), "byte 48: the file is cut short or damaged");
  TEST_ERROR_SAYS(matrixIn(petsc.object({matClass, 2, 2, 2, 1, 1, 0, 2}, {1, 2})),
                  "byte 28: column index 2 is outside 0 to 1");
  TEST_ERROR_SAYS(matrixIn(petsc.object({matClass, 2, 2, 2, 1, 0, 0, 1}, {1, 2})), "do not add up to the 2 entries");
  TEST_ERROR_SAYS(matrixIn(petsc.object({matClass, 2, 2, 2, -1, 3, 0, 1}, {1, 2})), "row 0 has a negative length");
  TEST_ERROR_SAYS(vectorsIn(petsc.object({vecClass, 2}, {1, std::nan("")}), 2), "byte 16: the value is not a finite");
  TEST_ERROR_SAYS(vectorsIn(a, 2), "no vector");
  TEST_ERROR_SAYS(vectorsIn(system, 3), "has length 2, but the matrix has 3 rows");
  const PetscWriter wide{8, false};
  TEST_ERROR_SAYS(matrixIn(wide.object({matClass, 3'000'000'000, 2, 0}, {})), "limit of 2 billion");
  TEST_ERROR_SAYS(matrixIn(wide.object({matClass, 2'000'000'000, 2'000'000'000, -1}, {})), "limit of 100 billion");
  TEST_ERROR_SAYS(matrixIn(wide.object({matClass, 2'000'000'000, 2'000'000'000, 90'000'000'000}, {})), "cut short");
}

std::string inFieldsOf14(const std::vector<long long>& numbers) {
  std::string line;
  for (const long long number : numbers) {
    const std::string digits = std::to_string(number);
    line += std::string(14 - digits.size(), ' ') + digits;
  }
  return line + '\n';
}

/// The header of a Harwell-Boeing file, with one digit for each pointer and index.
std::string boeingHeader(const std::string& type, long long rows, long long columns, long long entries,
                         const std::string& valueFormat, const std::string& vectorType = "", long long vectors = 0) {
  std::string text = "1 title" + std::string(65, ' ') + "KEY     \n" + inFieldsOf14({3 + vectors, 1, 1, 1, vectors});
  text += type + std::string(11, ' ') + inFieldsOf14({rows, columns, entries, 0});
  text += "(80I1)          (80I1)          " + valueFormat + std::string(20 - valueFormat.size(), ' ');
  if (vectors == 0) return text + '\n';
  return text + "(3F4.1)\n" + vectorType + std::string(11, ' ') + inFieldsOf14({vectors, 0});
}

TEUCHOS_UNIT_TEST(HarwellBoeing, EveryTypeAndSymmetry) {
  const std::string general = boeingHeader("RUA", 2, 2, 3, "(2F4.1)") + "134\n122\n 1.5-2.0\n 3.0\n";
  for (const std::string& form : {general, replaced(general, "\n", "\r\n"), general.substr(0, general.size() - 1)}) {
    for (const bool gzip : {false, true}) TEST_READS(matrixIn(form, gzip), 2, 1.5, 0, -2, 3);
  }
  TEST_READS(matrixIn(boeingHeader("RSA", 2, 2, 2, "(2F4.1)") + "133\n12\n 4.0 5.0\n"), 2, 4, 5, 5, 0);
  TEST_READS(matrixIn(boeingHeader("RZA", 2, 2, 1, "(2F4.1)") + "122\n2\n 5.0\n"), 2, 0, -5, 5, 0);
  const std::string pattern = boeingHeader("PRA", 2, 3, 2, "") + "1223\n21\n";
  TEST_READS(matrixIn(pattern), 3, 0, 0, 1, 1, 0, 0);
  TEST_READS(vectorsIn(pattern, 2), 3, 0, 0, 1, 1, 0, 0);
  const std::string rutherford = "\n" + inFieldsOf14({3, 1, 1, 1}) + "iua           " + inFieldsOf14({2, 2, 2, 0}) +
                                 "(40I2)          (40I2)          (26I3)\n 1 2 3\n 2 1\n-12345\n";
  TEST_READS(matrixIn(rutherford), 2, 0, 345, -12, 0);
}

TEUCHOS_UNIT_TEST(HarwellBoeing, FortranFormats) {
  const auto row = [](const std::string& format, const std::string& values) {
    return matrixIn(boeingHeader("RRA", 1, 2, 2, format) + "123\n11\n" + values + '\n');
  };
  TEST_READS(row("(2D9.3)", "0.150D+01-.250d-01"), 2, 1.5, -0.025);
  TEST_READS(row("(2E9.3)", "0.150+101-.250-101"), 2, 0.15e101, -0.25e-101);
  TEST_READS(row("(2E9.3)", "0.150E 01   0.25+1"), 2, 1.5, 2.5);
  TEST_READS(row("(1P,2E9.2)", " 1.50E+01    25.00"), 2, 15, 2.5);
  TEST_READS(row("(1P2E9.2)", " 1.50E+01-2.50E+00"), 2, 15, -2.5);
  TEST_READS(row("(-1P2F4.1)", " 1.5-2.5"), 2, 15, -25);
  TEST_READS(row("(2F4.2)", "1250-125"), 2, 12.5, -1.25);
  TEST_READS(row("(2(1X,ES8.1E2))", "  1.5E+00 -2.5E+00"), 2, 1.5, -2.5);
  TEST_READS(row("(1X,2G4.1)", " 11.5-2.5"), 2, 11.5, -2.5);
  TEST_READS(row("(F4.1)", " 1.5\n 2.5"), 2, 1.5, 2.5);
  TEST_READS(row("(2E25.16)", "1.5E+00 2.5E+00"), 2, 1.5, 2.5);
  TEST_READS(row("(2E16.8)", "4 1.5"), 2, 4, 1.5);
  TEST_READS(row("(1P,2E16.8)", "4 1.5"), 2, 4, 1.5);
  TEST_READS(row("(E16.8)", "4\n2e1"), 2, 4, 20);
  TEST_READS(row("(2F6.2)", "  1250  -125"), 2, 12.5, -1.25);
  TEST_ERROR_SAYS(row("(2A8)", ""), "line 4: the format \"(2A8)\" of the values is not");
  TEST_ERROR_SAYS(row("(0F4.1)", ""), "line 4: the format");
  TEST_ERROR_SAYS(row("(F4.1,F8.1)", ""), "line 4: the format");
  TEST_ERROR_SAYS(row("(2F4.1)", " 1.5"), "field 2 is blank");
  TEST_ERROR_SAYS(row("(2F4.1)", " 1.5 NaN"), "line 7: \"NaN\" is not a finite number");
  TEST_ERROR_SAYS(row("(2E9.1)", " 1.5E+999 1.5E+000"), "not a finite number");
}

TEUCHOS_UNIT_TEST(HarwellBoeing, RightHandSidesInside) {
  const std::string rest = "133\n12\n 4.0 5.0\n 1.0 2.0-3.0\n 4.0\n 9.0 9.0 9.0\n 9.0\n";
  const std::string text = boeingHeader("RSA", 2, 2, 2, "(2F4.1)", "FGN", 2) + rest;
  TEST_READS(matrixIn(text), 2, 4, 5, 5, 0);
  for (const bool gzip : {false, true}) TEST_READS(vectorsIn(text, 2, gzip), 2, 1, -3, 2, 4);
  TEST_ERROR_SAYS(vectorsIn(text.substr(0, text.find("-3.0") + 5), 2),
                  "ends after 3 of the 4 numbers of its right-hand sides");
  TEST_ERROR_SAYS(vectorsIn(replaced(text, "FGN", "MNN"), 2), "sparse ones (M) are not");
  TEST_ERROR_SAYS(vectorsIn(boeingHeader("RUA", 1, 1, 1, "(F4.1)") + "12\n1\n 1.0\n", 1), "no right-hand side");
}

TEUCHOS_UNIT_TEST(HarwellBoeing, BadFilesNameTheLineAndTheCause) {
  const std::string header = boeingHeader("RUA", 2, 2, 2, "(2E8.1)");
  const std::string values = " 1.0E+00 2.0E+10\n";
  const std::string whole = header + "123\n12\n" + values;
  for (std::size_t length = header.size() - 40; length + 1 < whole.size(); ++length) {
    TEST_ERROR_SAYS(matrixIn(whole.substr(0, length)), ", line ");
  }
  TEST_ERROR_SAYS(matrixIn(whole + values), "line 8: the file goes on after the 2 entries");
  TEST_ERROR_SAYS(matrixIn(header + "012\n12\n" + values), "line 5: the first column pointer is 0");
  TEST_ERROR_SAYS(matrixIn(header + "143\n12\n" + values), "pointers fall from 4 to 3");
  TEST_ERROR_SAYS(matrixIn(header + "124\n12\n" + values), "count 3 entries, but the header promises 2");
  TEST_ERROR_SAYS(matrixIn(header + "123\n13\n" + values), "line 6: row index 3 is outside 1 to 2");
  TEST_ERROR_SAYS(matrixIn(replaced(header, "RUA", "RSA") + "123\n21\n" + values), "both triangles");
  TEST_ERROR_SAYS(matrixIn(replaced(whole, "RUA", "RZA")), "on its diagonal");
  TEST_ERROR_SAYS(matrixIn(replaced(whole, "RUA", "RSE")), "line 3: the matrix is elemental");
  TEST_ERROR_SAYS(matrixIn(boeingHeader("RSA", 2, 3, 1, "(F4.1)")), "not square");
  TEST_ERROR_SAYS(matrixIn(boeingHeader("RUA", 3'000'000'000, 2, 1, "(F4.1)")), "limit of 2 billion");
  TEST_ERROR_SAYS(matrixIn(boeingHeader("RUA", 2, 2, 200'000'000'000, "(F4.1)")), "limit of 100 billion");
  TEST_ERROR_SAYS(matrixIn(boeingHeader("RUA", 9, 2'000'000'000, 90'000'000'000, "(F4.1)")), "ends after 0 of");
}

#ifdef SCHISMA_WITH_COMPLEX
TEUCHOS_UNIT_TEST(FileFormats, ComplexValues) {
  const Complex z(2, 3);
  const PetscWriter petsc;
  const std::string system =
      petsc.object({matClass, 2, 2, 1, 0, 1, 0}, {2, 3}) + petsc.object({vecClass, 2}, {2, -3, 4, 0});
  TEST_READS(matrixIn<Complex>(system), 2, 0, 0, z, 0);
  TEST_READS(vectorsIn<Complex>(system, 2), 1, std::conj(z), 4);
  const std::string hermitian =
      boeingHeader("CHA", 2, 2, 2, "(3F4.1)", "F  ", 1) + "133\n12\n 1.0 0.0 2.0\n 3.0\n 2.0 3.0 4.0\n 0.0\n";
  TEST_READS(matrixIn<Complex>(hermitian), 2, 1, std::conj(z), z, 0);
  TEST_READS(matrixIn<Complex>(replaced(hermitian, "CHA", "CSA")), 2, 1, z, z, 0);
  TEST_READS(vectorsIn<Complex>(hermitian, 2), 1, z, 4);
  TEST_READS(vectorsIn<Complex>("%%MatrixMarket vector coordinate complex general\n2 1\n2 2 3\n", 2), 1, 0, z);
}
#endif

TEUCHOS_UNIT_TEST(FileFormats, PlainColumn) {
  for (const std::string& form : savedForms("# from NumPy\n 1.5\n0\n% from MATLAB\n-2D+01\n")) {
    for (const bool gzip : {false, true}) TEST_READS(vectorsIn(form, 3, gzip), 1, 1.5, 0, -20);
  }
  TEST_ERROR_SAYS(vectorsIn("1\n2\n", 3), "has length 2, but the matrix has 3 rows");
  TEST_ERROR_SAYS(vectorsIn("1\n2 3\n", 2), "line 2: \"2 3\" is not one finite number");
  TEST_ERROR_SAYS(vectorsIn("1\ninf\n", 2), "line 2: \"inf\" is not one finite number");
  TEST_ERROR_SAYS(vectorsIn("1,5\n2\n", 2), "decimal point");
  TEST_ERROR_SAYS(vectorsIn("2 1\n5\n6\n", 2), "line 1: no banner");
}

TEUCHOS_UNIT_TEST(FileFormats, MatrixMarketVector) {
  const std::string start = "%%MatrixMarket vector ";
  for (const char* rest :
       {"array real general\n3\n4\n0\n5\n", "array real general\n3 1\n4\n0\n5\n", "array real\n3\n4\n0\n5\n",
        "coordinate real general\n3 2\n3 5\n1 4\n", "coordinate real general\n3\n1 4\n2 0\n3 5\n",
        "coordinate integer general\n3 1 2\n1 1 4\n3 1 5\n"}) {
    TEST_READS(vectorsIn(start + rest, 3), 1, 4, 0, 5);
  }
  TEST_ERROR_SAYS(vectorsIn(start + "array real general\n3 2\n", 3), "line 2: the banner says vector");
  TEST_ERROR_SAYS(vectorsIn(start + "coordinate real general\n3\n1 4\n", 3), "fewer than the 3");
  TEST_ERROR_SAYS(vectorsIn(start + "coordinate real general\n3 1\n4 4\n", 3), "line 3: row index 4 is outside");
}

TEUCHOS_UNIT_TEST(FileFormats, OthersAreNamedWithAWayToConvert) {
  const auto padded = [](std::string text, std::size_t length) {
    text.resize(length);
    return text;
  };
  const std::string hdf5 = "\x89HDF\r\n\x1a\n";
  const std::string zip = padded("PK\x03\x04", 30);
  const std::vector<std::array<std::string, 3>> samples{
      {padded("MATLAB 5.0 MAT-file, Platform: posix", 128), "a MATLAB .mat file", "loadmat"},
      {padded("MATLAB 7.3 MAT-file", 512) + hdf5, "a MATLAB 7.3 .mat file", "'-v7'"},
      {hdf5, "an HDF5 file", "h5py"},
      {zip + "A.mtx", "a zip archive", "unzip"},
      {padded("A/A.mtx", 257) + padded("ustar", 255), "a tar archive", "tar -xf"},
      {padded("A/A.mtx", 257) + padded("ustar  ", 255), "a tar archive", "tar -xf"},
      {"BZh91AY&SY", "bzip2", "bunzip2"},
      {"\xfd\x37zXZ", "with xz", "unxz"},
      {"\x28\xb5\x2f\xfd", "with zstd", "unzstd"},
      {"Mat Object: 1 MPI process\n", "PETSc's text", "binary:"}};
  for (const auto& sample : samples) {
    TEST_ERROR_SAYS(matrixIn(sample[0]), sample[1]);
    TEST_ERROR_SAYS(matrixIn(sample[0], true), sample[2]);
  }
}

#undef TEST_READS

}  // namespace
}  // namespace Test
