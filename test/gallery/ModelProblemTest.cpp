#include <set>

#include "Problems.hpp"

namespace Test {
namespace {

template <class Scalar = double>
Dense entriesOf(const std::string& name, int size, double theta) {
  return toDense<Scalar>(*model<Scalar>(name, size, theta));
}

TEUCHOS_UNIT_TEST(ModelProblem, EntriesByHand) {
  // With m = 3, h = 1/4; row 13 is the centre of the cube and row 4 that of the square.
  const Dense cd3d = entriesOf("cd3d", 3, 16);
  for (const int stride : {1, 3, 9}) {
    TEST_SAME(cd3d(13, 13 + stride), Complex(-1 + 2));
    TEST_SAME(cd3d(13, 13 - stride), Complex(-1 - 2));
  }
  TEST_SAME(cd3d(13, 13), Complex(6));
  // From (1/4, 1/2, 3/4) along the first axis, w = sin(3 pi / 2) + cos(pi); along the second, sin(pi / 2) + cos(3 pi /
  // 2).
  const Dense abc = entriesOf("abc", 3, 16);
  TEST_BELOW(std::abs(abc(5, 14) - (-1.0 - 4)) + std::abs(abc(5, 8) - (-1.0 + 2)), 1e-14);
  TEST_BELOW(relativeDistance(entriesOf("step", 3, 16), abc + 7.7 * Dense::identity(27)), 1e-15);
  // Between (1/4, 3/4) and (1/2, 3/4): X = -1/4 and Y = 1/2.
  TEST_BELOW(std::abs(entriesOf("glazing", 3, 16)(2, 5) - (-1 + 2 * (2 * 0.5 * (1 - 1.0 / 16)))), 1e-14);
}

TEUCHOS_UNIT_TEST(ModelProblem, WindsAreSkew) {
  for (const char* name : {"cd3d", "abc", "glazing", "vortices"}) {
    TEST_BELOW(relativeDistance(hermitianPart(entriesOf(name, 4, 100)), entriesOf(name, 4, 0)), 1e-14);
  }
}

TEUCHOS_UNIT_TEST(ModelProblem, WaveHasTheLaplacianInItsCoupling) {
  const Dense a = entriesOf("wave", 4, 10);
  TEST_SAME(a.rows(), 16 + 2 * 4 * 5);
  const Dense laplacian = entriesOf("glazing", 4, 0);
  const Dense g = Dense::from(40, 16, [&](int i, int j) { return a(16 + i, j) / 10.0; });
  TEST_BELOW(relativeDistance(g.transpose() * g, laplacian), 1e-15);
  const Dense expected = Dense::from(
      56, 56, [&](int i, int j) { return (i == j ? 1.0 : 0.0) + (std::max(i, j) < 16 ? laplacian(i, j) / 2.0 : 0.0); });
  TEST_BELOW(relativeDistance(hermitianPart(a), expected), 1e-15);
}

TEUCHOS_UNIT_TEST(ModelProblem, FiniteElementsAreIrregularAndConsistent) {
  const Dense mass = entriesOf("fem", 18, 0);
  TEST_BELOW(relativeDistance(mass.transpose(), mass), 1e-14);
  std::set<int> lengths;
  for (int i = 0; i < mass.rows(); ++i) {
    int length = 0;
    for (int j = 0; j < mass.rows(); ++j) length += static_cast<int>(mass(i, j) != 0.0);
    lengths.insert(length);
  }
  TEST_ASSERT(lengths.count(5) == 1 && *lengths.rbegin() == 9);
  const Dense a = entriesOf("fem", 18, 20);
  TEST_COMPARE(skewPart(a).norm(), >, hermitianPart(a).norm());
  const auto found = computed<double>(
      toMatrix<double>(a), List().set("hss: gamma estimator", "Lanczos").set("hss: estimator iterations", 100));
  TEST_COMPARE(found->getSpectrum().lambdaMin, >, 0.3);
}

TEUCHOS_UNIT_TEST(ModelProblem, RandomVectorsIgnoreTheRankCount) {
  const auto alone = evenMap(20, world()->split(world()->getRank(), 0));
  const Dense x = gather(*Schisma::Gallery::randomVectors<double>(evenMap(20), 2));
  TEST_BELOW(relativeDistance(x, gather(*Schisma::Gallery::randomVectors<double>(alone, 2))), 0.0);
  TEST_COMPARE(relativeDistance(x.column(0), x.column(1)), >, 0.5);
  TEST_ERROR_SAYS(model<double>("cd4d", 3, 1), "glazing");
  TEST_ERROR_SAYS(model<double>("cd3d", 0, 1), "size");
}

}  // namespace
}  // namespace Test
