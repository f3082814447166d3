#include "Schisma_ListFile.hpp"
#include "ScratchFile.hpp"

namespace Test {
namespace {

List listIn(const std::string& bytes) { return *Schisma::Gallery::readList(ScratchFile(bytes).path(), world()); }

const std::string banner = "%%MatrixMarket matrix coordinate real general\n";

TEUCHOS_UNIT_TEST(MatrixMarket, HoweverItWasSaved) {
  const std::string text = banner + "% Magoul\xe8s\n2 2 4\n1 1 1.5\n2 1 -2e1\n2 2 +3\n1 1 0.5\n";
  const Dense expected = byRows(2, {2, 0, -20, 3});
  std::vector<std::string> forms = savedForms(text);
  forms.insert(forms.end(),
               {replaced(text, " ", "\t"), replaced(text, "2e1", "0.2D+02"),
                replaced(text, "real general", "REAL General"), replaced(text, "\n2 1 ", "\n  2.0e+00 1 ")});
  for (const std::string& form : forms) {
    for (const bool gzip : {false, true}) TEST_BELOW(relativeDistance(matrixIn(form, gzip), expected), 0.0);
  }
  TEST_BELOW(relativeDistance(matrixIn(banner + "1 1 2\n1 1 0.25-102\n1 1 1e-999\n"), byRows(1, {0.25e-102})), 0.0);
}

TEUCHOS_UNIT_TEST(MatrixMarket, LinesAcrossTheReadersChunks) {
  std::string text = banner + "1 1 100000\n";
  for (int k = 0; k < 100000; ++k) text += "1 1 " + std::to_string(k % 7) + '\n';
  for (const std::string& form : savedForms(text)) TEST_SAME(matrixIn(form)(0, 0), Complex(299995));
  TEST_ERROR_SAYS(matrixIn(replaced(text + "1 1 1\n", "\n", "\r\n")), "line 100003");
}

TEUCHOS_UNIT_TEST(MatrixMarket, EveryFormAndSymmetry) {
  const auto reads = [](const std::string& rest, const std::vector<Complex>& expected) {
    return relativeDistance(matrixIn("%%MatrixMarket matrix " + rest), byRows(2, expected)) == 0;
  };
  TEST_ASSERT(reads("coordinate integer symmetric\n2 2 2\n1 1 4\n2 1 5\n", {4, 5, 5, 0}));
  TEST_ASSERT(reads("coordinate real symmetric\n2 2 1\n1 2 5\n", {0, 5, 5, 0}));
  TEST_ASSERT(reads("coordinate real skew-symmetric\n2 2 1\n2 1 5\n", {0, -5, 5, 0}));
  TEST_ASSERT(reads("coordinate pattern general\n3 2 2\n1 2\n3 1\n", {0, 1, 0, 0, 1, 0}));
  TEST_ASSERT(reads("array real general\n2 2\n1\n2\n3\n4\n", {1, 3, 2, 4}));
  TEST_ASSERT(reads("array real symmetric\n2 2\n1\n2\n3\n", {1, 2, 2, 3}));
  TEST_ASSERT(reads("array integer skew-symmetric\n2 2\n7\n", {0, -7, 7, 0}));
#ifdef SCHISMA_WITH_COMPLEX
  const Complex z(2, 3);
  for (const auto& [symmetry, mirror] :
       {std::pair{"symmetric", z}, {"skew-symmetric", -z}, {"hermitian", std::conj(z)}}) {
    const Dense found =
        matrixIn<Complex>(std::string("%%MatrixMarket matrix coordinate complex ") + symmetry + "\n2 2 1\n2 1 2 3\n");
    TEST_BELOW(relativeDistance(found, byRows(2, {0, mirror, z, 0})), 0.0);
  }
#endif
  TEST_BELOW(relativeDistance(vectorsIn(banner + "3 2 3\n3 2 5\n1 1 1\n3 2 1\n", 3), byRows(2, {1, 0, 0, 0, 0, 6})),
             0.0);
}

TEUCHOS_UNIT_TEST(MatrixMarket, AmbiguityNamesTheLineAndTheCause) {
  TEST_ERROR_SAYS(matrixIn(banner + "1 1 1\n1 1 1,5\n"), "line 3: \"1,5\" is not a number: it has a comma");
  TEST_ERROR_SAYS(matrixIn(replaced(banner, "general", "symmetric") + "2 2 2\n2 1 1\n1 2 1\n"),
                  "line 4: the banner says symmetric");
  TEST_ERROR_SAYS(matrixIn("1 1 1\n1 1 1\n"), "line 1: no banner");
  TEST_ERROR_SAYS(matrixIn(banner + "2 2 1\n0 1 1\n"), "line 3: row index 0");
  TEST_ERROR_SAYS(matrixIn(banner + "2 2 1\n1 3 1\n"), "column index 3 is outside 1 to 2");
  TEST_ERROR_SAYS(matrixIn(banner + "2 2 2\n1 1 1\n"), "line 3: the file ends after 1 entries, fewer than the 2");
  TEST_ERROR_SAYS(matrixIn(banner + "2 2 1\n1 1 1 2\n"), "3 numbers on each line");
  TEST_ERROR_SAYS(matrixIn(banner + "2 2 1\n1 1 nan\n"), "not a finite number");
  TEST_ERROR_SAYS(matrixIn(banner + "2 2 1\n1 1 1e999\n"), "not a finite number");
  TEST_ERROR_SAYS(matrixIn(""), "empty");
  TEST_ERROR_SAYS(vectorsIn(banner + "% b\n3 1 0\n", 4),
                  "line 3: the right-hand side has length 3, but the matrix has 4 rows");
  TEST_ERROR_SAYS(Schisma::Gallery::InputFile("/no/such.mtx", world()), "/no/such.mtx: cannot open");
}

TEUCHOS_UNIT_TEST(MatrixMarket, Limits) {
  TEST_ERROR_SAYS(matrixIn(banner + "9 9 1000000000000\n"), "limit");
  TEST_ERROR_SAYS(matrixIn(banner + "1000000000000 1000000000000 1\n"), "limit");
  TEST_ERROR_SAYS(matrixIn(banner + "1000000000 1000000000 1\n1 1 1\n"), "most rows are empty");
  TEST_ERROR_SAYS(matrixIn(banner + std::string(2 << 20, '%')), "longer than the limit");
  TEST_ERROR_SAYS(matrixIn(banner + std::string(20 << 20, '\n')), "limit of 16 MiB");
  std::string repeated = "1 1 1.000000000\n";
  while (repeated.size() < 32 << 20) repeated += repeated;
  TEST_SAME(matrixIn(banner + "1 1 2097152\n" + repeated, true)(0, 0), Complex(2097152));
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(MatrixMarket, WrittenVectorsReadBackExactly, Scalar) {
  for (const int rows : {1, 11}) {
    const Dense x = 1e-5 / 3 * randomDense<Scalar>(rows, 3, 1);
    std::ostringstream text;
    Schisma::Gallery::writeVectors<Scalar>(text, *toVectors<Scalar>(x, evenMap(rows)));
    TEST_BELOW(relativeDistance(vectorsIn<Scalar>(text.str(), rows), x), 0.0);
  }
}
TEST_BOTH_FIELDS(MatrixMarket, WrittenVectorsReadBackExactly)

TEUCHOS_UNIT_TEST(ListFile, XmlAndYamlHoweverTheyWereSaved) {
  const std::string xml =
      "<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<!-- Magoul\xe8s -->\n<ParameterList>\n<ParameterList "
      "name=\"HSS\">\n"
      "<Parameter name=\"hss: gamma\" type=\"double\" value=\"2.5\"/>\n</ParameterList>\n</ParameterList>\n";
  const std::string yaml = "# Magoul\xe8s\ndeck:\n  HSS:\n    \"hss: gamma\": 2.5\n";
  for (const std::string& text :
       {xml, yaml, replaced(yaml, "deck:\n", "Other: 1\n").replace(0, 0, "%YAML 1.1\n---\n") + "...\n"}) {
    const bool isFlat = text.find("Other") != std::string::npos;
    for (const std::string& form : savedForms(isFlat ? replaced(text, "\n  ", "\n") : text)) {
      TEST_SAME(listIn(form).sublist("HSS").get<double>("hss: gamma"), 2.5);
    }
  }
  TEST_ERROR_SAYS(listIn("---\nOther: 1\n\n\nHSS:\n  hss: gamma: 2.5\n"),
                  "line 6: a key with a colon in it needs quotes");
  TEST_ERROR_SAYS(listIn("HSS:\n  hss: gamma: 2.5\n"), "line 2: a key with a colon");
  TEST_ERROR_SAYS(listIn("HSS:\n  # L\xc3\xb6ser\n  Method: L\xc3\xb6ser\n"), "line 3: Trilinos reads only ASCII");
  TEST_ERROR_SAYS(listIn("HSS:\n  A: 1\n  B: 1\n\tC: 2\n"), "line 4: it is indented with a tab");
  TEST_ERROR_SAYS(listIn(replaced(xml, "2\\.5", "2,5")), "decimal point");
  TEST_ERROR_SAYS(listIn(replaced(replaced(xml, "2\\.5", "1e4"), "double", "long long")), "not a valid long long");
  TEST_ERROR_SAYS(listIn(xml.substr(0, 150)), "schisma-sample");
  std::string deep;
  for (int k = 0; k < 10000; ++k) deep += "<ParameterList name=\"a\">";
  TEST_ERROR_SAYS(listIn(deep), "nested deeper");
  TEST_ERROR_SAYS(listIn("a: " + std::string(10000, '{')), "nested deeper");
}

TEUCHOS_UNIT_TEST(ListFile, ARepeatedYamlKeyIsNamed) {
  TEST_ERROR_SAYS(listIn("Prec Type: HSS\nOther: 1\nPrec Type: RILUK\n"),
                  "line 3: the key \"Prec Type\" is repeated; it is already on line 1");
  TEST_ERROR_SAYS(listIn("deck:\n  A:\n    x: 1\n  # again\n  'A':\n    y: 2\n    z: 3\n"),
                  "line 5: the key \"A\" is repeated");
  TEST_ERROR_SAYS(listIn("A:\n  \"hss: gamma\": 1\n  \"hss: gamma\": 2\n"), "line 3: the key \"hss: gamma\"");
  TEST_ERROR_SAYS(listIn("A: {x: 1, x: 2}\n"), "the key \"x\" is repeated");
  TEST_ERROR_SAYS(listIn("A:\n  hss: gamma: 1\n  hss: sweeps: 2\n"), "needs quotes");
  TEST_SAME(listIn("A:\n  x: 1\nB:\n  x: 2\nx: 3\n").sublist("B").get<int>("x"), 2);
}

TEUCHOS_UNIT_TEST(ListFile, ALoneSublistIsNotTheNameOfTheList) {
  for (const char* name : {"Prec Settings", "Solver Settings"}) {
    const std::string key = name;
    for (const std::string& line : {key + ":\n", '"' + key + "\":  # alone\n"}) {
      TEST_SAME(listIn(line + "  x: 2\n").sublist(key).get("x", 0), 2);
    }
  }
  TEST_SAME(listIn("My Settings:\n  x: 2\n").get("x", 0), 2);
}

}  // namespace
}  // namespace Test
