// With exact inner solves a sweep is a closed formula in H and S, so it shows whether A was split rightly.
#include <Ifpack2_AdditiveSchwarz.hpp>
#include <Ifpack2_LocalFilter.hpp>
#include <Tpetra_BlockCrsMatrix.hpp>

#include "Problems.hpp"
#include "Schisma_ScaledHalves.hpp"
#include "Schisma_Wavefront.hpp"

namespace Test {
namespace {

constexpr double shift = 0.8;

#ifdef HAVE_IFPACK2_AMESOS2
const char* const directType = "AMESOS2";
bool isDirectExact() { return true; }
#else
const char* const directType = "DENSE";
/// It factors each rank's diagonal block.
bool isDirectExact() { return world()->getSize() == 1; }
#endif

List exactWithShift() { return exactHalves().set("hss: gamma", shift); }

Dense diagonalSweep(const Dense& a) { return exactSweep(a, hermitianPart(a).diagonal(), shift); }

/// The largest error over the three modes.
template <class Scalar>
double sweepError(const RCP<const Operator<Scalar>>& A, const Dense& expected, const List& list = exactWithShift()) {
  const auto hss = computed<Scalar>(A, list);
  const Dense x = randomDense<Scalar>(expected.rows(), 3, 5);
  return relativeDistance(applyTo(*hss, x), expected * x) +
         relativeDistance(applyTo(*hss, x, Teuchos::TRANS), expected.transpose() * x) +
         relativeDistance(applyTo(*hss, x, Teuchos::CONJ_TRANS), expected.adjoint() * x);
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Splitting, AnyDistribution, Scalar) {
  const int n = 70;
  const Dense a = randomDefinite<Scalar>(n, 1);
  const Dense expected = diagonalSweep(a);
  TEST_BELOW(sweepError<Scalar>(toMatrix<Scalar>(a), expected), 1e-10);
  TEST_BELOW(sweepError<Scalar>(toMatrix<Scalar>(a, scatteredMap(n, 2)), expected), 1e-10);
  TEST_BELOW(sweepError<Scalar>(toMatrix<Scalar>(a, scatteredMap(n, 3, 7, true)), expected), 1e-10);
  const auto threeMaps = toMatrix<Scalar>(a, scatteredMap(n, 4, 3), scatteredMap(n, 5, 3, true), scatteredMap(n, 6, 3));
  TEST_BELOW(sweepError<Scalar>(threeMaps, expected), 1e-10);
  const auto problem = problemOf<Scalar>(threeMaps);
  solved(problem);
  TEST_BELOW(trueResidual(*problem), 1e-8);
}
TEST_BOTH_FIELDS(Splitting, AnyDistribution)

TEUCHOS_UNIT_TEST(Splitting, RowsSharedAmongRanks) {
  const int n = 30;
  const Dense a = randomDefinite<double>(n, 2);
  Teuchos::Array<Schisma::DefaultGlobal> all(n);
  std::iota(all.begin(), all.end(), 0);
  const RCP<const Map> shared =
      rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), all(), 0, world()));
  const auto A = toMatrix<double>(1.0 / world()->getSize() * a, shared, evenMap(n), evenMap(n));
  TEST_BELOW(sweepError<double>(A, diagonalSweep(a)), 1e-10);
}

TEUCHOS_UNIT_TEST(Splitting, CommunicatorsOtherThanTheWorld) {
  const int colour = world()->getRank() == 0 ? 0 : 1;
  const Comm part = world()->split(colour, world()->getRank());
  const Dense a = randomDefinite<double>(40 + colour, 3);
  const auto A = toMatrix<double>(a, evenMap(a.rows(), part));
  TEST_BELOW(sweepError<double>(A, diagonalSweep(a)), 1e-10);
  const auto problem = problemOf<double>(A);
  solved(problem);
  TEST_BELOW(trueResidual(*problem), 1e-8);
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Splitting, ScalingsAndSign, Scalar) {
  const Dense a = randomDefinite<Scalar>(40, 4);
  const Dense h = hermitianPart(a);
  const Dense norms = Dense::from(40, 40, [&](int i, int j) { return i == j ? h.column(j).norm() : 0.0; });
  const auto A = toMatrix<Scalar>(a);
  TEST_BELOW(
      sweepError<Scalar>(A, exactSweep(a, Dense::identity(40), shift), exactWithShift().set("hss: scaling", "None")),
      1e-10);
  TEST_BELOW(sweepError<Scalar>(A, exactSweep(a, norms, shift), exactWithShift().set("hss: scaling", "Column Norm")),
             1e-10);
  TEST_BELOW(sweepError<Scalar>(A, diagonalSweep(a), exactWithShift().set("hss: precision", "Mixed")), 1e-5);
  const auto negative = toMatrix<Scalar>(-1.0 * a);
  TEST_BELOW(sweepError<Scalar>(negative, -1.0 * diagonalSweep(a)), 1e-10);
  TEST_ASSERT(computed<Scalar>(negative)->getSpectrum().definiteness == Schisma::Definiteness::Negative);
}
TEST_BOTH_FIELDS(Splitting, ScalingsAndSign)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Splitting, WithoutEntries, Scalar) {
  const Dense a = randomDefinite<Scalar>(30, 5);
  const Dense expected = exactSweep(a, Dense::identity(30), shift);
  const auto A = toMatrix<Scalar>(a, scatteredMap(30, 1), scatteredMap(30, 2), scatteredMap(30, 3));
  TEST_BELOW(sweepError<Scalar>(Opaque<Scalar>::of(A), expected), 1e-10);
  TEST_BELOW(sweepError<Scalar>(Opaque<Scalar>::of(toMatrix<Scalar>(-1.0 * a)), -1.0 * expected), 1e-10);

  List parts;
  parts.set("hss: hermitian part", Opaque<Scalar>::of(toMatrix<Scalar>(hermitianPart(a)), false));
  parts.set("hss: skew part", Opaque<Scalar>::of(toMatrix<Scalar>(skewPart(a)), false));
  TEST_BELOW(sweepError<Scalar>(Teuchos::null, expected, exactWithShift().setParameters(parts)), 1e-10);
  const auto forwardOnly = Opaque<Scalar>::of(toMatrix<Scalar>(a), false);
  const auto problem = problemOf<Scalar>(forwardOnly);
  solved(problem, withSweep(parts));
  TEST_BELOW(trueResidual(*problem), 1e-8);

  TEST_ERROR_SAYS(computed<Scalar>(forwardOnly), "hss: hermitian part");
  TEST_ERROR_SAYS(computed<Scalar>(Opaque<Scalar>::of(A), List().set("hss: scaling", "Column Norm")),
                  "needs matrix entries");
  TEST_ERROR_SAYS(computed<Scalar>(Opaque<Scalar>::of(A), List().set("hss: skew solver", "Ifpack2")),
                  "needs matrix entries");
  TEST_NOTHROW(computed<Scalar>(Opaque<Scalar>::of(A), *HSS<Scalar>(A).getValidParameters()));
  parts.remove("hss: skew part");
  TEST_ERROR_SAYS(computed<Scalar>(forwardOnly, parts), "Supply both");
}
TEST_BOTH_FIELDS(Splitting, WithoutEntries)

TEUCHOS_UNIT_TEST(Splitting, BlockMatrixGivesThePointResult) {
  constexpr int size = 3;
  const Dense a = randomDefinite<double>(12 * size, 6);
  const auto mesh = toMatrix<double>(Dense::from(12, 12, [](int, int) { return 1.0; }));
  const auto blocks = rcp(new Tpetra::BlockCrsMatrix<SCHISMA_TPETRA_TYPES(double)>(*mesh->getCrsGraph(), size));
  for (int i = 0; i < Schisma::Compat::localRows(*mesh->getRowMap()); ++i) {
    for (int j = 0; j < 12; ++j) {
      const auto block = blocks->getLocalBlockHostNonConst(i, j);
      const auto row = static_cast<int>(mesh->getRowMap()->getGlobalElement(i) * size);
      const auto column = static_cast<int>(mesh->getColMap()->getGlobalElement(j) * size);
      for (int k = 0; k < size * size; ++k) block(k / size, k % size) = a(row + k / size, column + k % size).real();
    }
  }
  TEST_BELOW(sweepError<double>(blocks, diagonalSweep(a)), 1e-10);
  TEST_CLOSE(computed<double>(blocks)->getGamma(), computed<double>(toMatrix<double>(a))->getGamma(), 1e-12);
  const auto problem = problemOf<double>(blocks);
  solved(problem);
  TEST_BELOW(trueResidual(*problem), 1e-8);
}

TEUCHOS_UNIT_TEST(Splitting, SubdomainSolverOfAdditiveSchwarz) {
  const int size = 45 / world()->getSize();
  const int n = size * world()->getSize();
  const Dense a = randomDefinite<double>(n, 7);
  const auto A = toMatrix<double>(a);
  const Dense blocks = Dense::from(n, n, [&](int i, int j) { return i / size == j / size ? a(i, j) : 0.0; });
  for (const int overlap : {0, 1}) {
    const auto inner = rcp(new HSS<double>(Teuchos::null));
    Ifpack2::AdditiveSchwarz<RowMatrix<double>> schwarz(A);
    schwarz.setParameters(List().set("schwarz: overlap level", overlap));
    inner->setParameters(exactWithShift());
    schwarz.setInnerPreconditioner(inner);
    schwarz.initialize();
    schwarz.compute();
    const double distance = relativeDistance(toDense<double>(schwarz), diagonalSweep(overlap == 0 ? blocks : a));
    TEST_BELOW(distance, overlap == 0 || size == n ? 1e-10 : relativeDistance(diagonalSweep(blocks), diagonalSweep(a)));
  }
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Splitting, ShiftByAMatrixP, Scalar) {
  const Dense a = randomDefinite<Scalar>(30, 8);
  const Dense p = hermitianPart(randomDefinite<Scalar>(30, 9));
  const auto A = toMatrix<Scalar>(a);
  const RCP<const Operator<Scalar>> P = toMatrix<Scalar>(p);
  for (const auto& [first, second] :
       {std::pair{"Chebyshev", "Chebyshev"}, {"CG", "CGNE"}, {"BB", "Minimal Residual"}}) {
    List list = exactWithShift().set("hss: hermitian solver", first).set("hss: skew solver", second);
    TEST_BELOW(sweepError<Scalar>(A, exactSweep(a, p, shift), list.set("hss: metric", P)), 1e-9);
    TEST_BELOW(sweepError<Scalar>(A, exactSweep(a, p, shift), list.set("hss: metric", Opaque<Scalar>::of(P))), 1e-9);
  }
  const auto problem = problemOf<Scalar>(toMatrix<Scalar>(-1.0 * a));
  solved(problem, withSweep(List().set("hss: metric", P)));
  TEST_BELOW(trueResidual(*problem), 1e-8);

  Dense indefinite = p;
  indefinite(3, 4) = indefinite(4, 3) = 20;
  TEST_ERROR_SAYS(computed<Scalar>(A, List().set("hss: metric", toMatrix<Scalar>(indefinite))),
                  "not positive definite");
  TEST_ERROR_SAYS(computed<Scalar>(A, List().set("hss: metric", toMatrix<Scalar>(-1.0 * p))), "not positive definite");
  TEST_ERROR_SAYS(computed<Scalar>(A, List().set("hss: metric", toMatrix<Scalar>(p + 0.01 * skewPart(a)))),
                  "not Hermitian");
}
TEST_BOTH_FIELDS(Splitting, ShiftByAMatrixP)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Splitting, SolversFromOutside, Scalar) {
  const Dense a = randomDefinite<Scalar>(30, 10);
  const Dense d = hermitianPart(a).diagonal();
  const auto A = toMatrix<Scalar>(a, scatteredMap(30, 1));
  List direct;
  direct.set("hss: gamma", shift);
  for (const std::string half : {"hss: hermitian", "hss: skew"})
    direct.set(half + " solver", "Ifpack2").set(half + " ifpack2 type", directType);
  if (isDirectExact()) {
    TEST_BELOW(sweepError<Scalar>(A, diagonalSweep(a), direct), 1e-12);
    TEST_BELOW(sweepError<Scalar>(toMatrix<Scalar>(-1.0 * a), -1.0 * diagonalSweep(a), direct), 1e-12);
    const Dense p = hermitianPart(randomDefinite<Scalar>(30, 9));
    TEST_BELOW(
        sweepError<Scalar>(A, exactSweep(a, p, shift), direct.set("hss: metric", toMatrix<Scalar>(p, A->getRowMap()))),
        1e-12);
  }
#ifndef HAVE_IFPACK2_AMESOS2
  TEST_ERROR_SAYS(computed<Scalar>(A, direct.set("hss: hermitian ifpack2 type", "AMESOS2")), "AMESOS2");
#endif

  List given;
  given.set("hss: gamma", shift).set("hss: hermitian solver", "Operator").set("hss: skew solver", "Operator");
  given.set("hss: hermitian operator",
            toMatrix<Scalar>(solve(shift * d + hermitianPart(a), Dense::identity(30)), A->getRowMap()));
  given.set("hss: skew operator",
            toMatrix<Scalar>(solve(shift * d + skewPart(a), Dense::identity(30)), A->getRowMap()));
  TEST_BELOW(sweepError<Scalar>(A, diagonalSweep(a), given), 1e-12);

  // An exact preconditioner lets one Krylov step finish the solve.
  given.set("hss: hermitian solver", "CG")
      .set("hss: hermitian preconditioner", "Operator")
      .set("hss: hermitian max iterations", 1);
  given.set("hss: skew solver", "Minimal Residual")
      .set("hss: skew preconditioner", "Operator")
      .set("hss: skew max iterations", 1);
  TEST_BELOW(sweepError<Scalar>(A, diagonalSweep(a), given), 1e-12);

  List rough = exactWithShift();
  rough.set("hss: hermitian solver", "CG")
      .set("hss: hermitian preconditioner", "Ifpack2")
      .set("hss: hermitian ifpack2 type", "RELAXATION");
  rough.sublist("hss: hermitian parameters").set("relaxation: type", "Symmetric Gauss-Seidel");
  rough.set("hss: skew solver", "Minimal Residual").set("hss: skew preconditioner", "Ifpack2");
  TEST_BELOW(sweepError<Scalar>(A, diagonalSweep(a), rough), 1e-10);
}
TEST_BOTH_FIELDS(Splitting, SolversFromOutside)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Splitting, SeveralStepsInOnePassChangeNothing, Scalar) {
  const Schisma::CacheSizes real = Schisma::cacheSizes();
  const Schisma::TaskLimits limits = Schisma::taskLimits();
  for (const auto& [name, size] : {std::pair{"glazing", 100}, {"fem", 150}}) {
    const auto hss = computed<Scalar>(model<Scalar>(name, size, 300),
                                      List().set("hss: skew tolerance", 1e-3).set("hss: skew max iterations", 41));
    const Dense x = randomDense<Scalar>(size * size, 3, 1);
    Schisma::cacheSizes() = {1e12, 1e12};
    const Dense stepByStep = applyTo(*hss, x);
    for (const double bytes : {1e5, 3e5}) {
      Schisma::cacheSizes() = {bytes, bytes};
      for (const int threads : {1, 3}) {
        Schisma::taskLimits() = {threads, 1};
        TEST_BELOW(relativeDistance(applyTo(*hss, x), stepByStep), 0.0);
      }
    }
  }
  Schisma::cacheSizes() = {1e5, 1e5};
  const Schisma::Wavefront front = Schisma::planWavefront(10000 / 3, 100, 10000 / 3 - 100, 100, 130);
  TEST_SAME(front.parts, 3);
  TEST_COMPARE(front.depth, >, 1);
  Schisma::taskLimits() = limits;
  Schisma::cacheSizes() = real;
}
TEST_BOTH_FIELDS(Splitting, SeveralStepsInOnePassChangeNothing)

TEUCHOS_UNIT_TEST(Splitting, AHaloArrivesWithOrWithoutStaging) {
  using Device = Schisma::DefaultDevice;
  const int rank = world()->getRank();
  const int size = world()->getSize();
  if (size == 1) return;
  const int before = (rank + size - 1) % size;
  const Schisma::Exchange ring(world(), {{(rank + 1) % size, 2}}, {{before, 2}});
  const auto own = Schisma::toDevice<Device>("own", std::vector<double>{10.0 * rank, 10.0 * rank + 1, 10.0 * rank + 2});
  for (const bool isStaged : {false, true}) {
    Schisma::Halo<double, Device> halo(ring, Schisma::toDevice<Device>("sent", std::vector<int>{2, 0}), isStaged);
    halo.start(own.data(), 1, 0, 1);
    const auto ghosts = Schisma::toHost(Kokkos::View<const double*, Device>(halo.finish(), 2));
    TEST_SAME(ghosts(0), 10.0 * before + 2);
    TEST_SAME(ghosts(1), 10.0 * before);
  }
}

TEUCHOS_UNIT_TEST(Splitting, RefusesWhatIsNotSquare) {
  TEST_ERROR_SAYS(computed<double>(toMatrix<double>(randomDense<double>(4, 6, 1), evenMap(4), evenMap(6), evenMap(4))),
                  "4 x 6");
  TEST_ERROR_SAYS(computed<double>(rcp(new Matrix<double>(evenMap(4), 1))), "fillComplete");
}

#ifdef SCHISMA_WITH_COMPLEX
TEUCHOS_UNIT_TEST(Splitting, RealValuesInAComplexMatrixStayReal) {
  Schisma::Operands<SCHISMA_TPETRA_TYPES(Complex)> operands;
  for (const bool isComplex : {false, true}) {
    operands.matrix = model<Complex>(isComplex ? "P1" : "glazing", 6, 10);
    Schisma::ScaledHalves<SCHISMA_TPETRA_TYPES(Complex)> splitting(operands);
    splitting.refill(operands, {});
    TEST_SAME(splitting.split().isComplex, isComplex);
  }
  const Dense a = randomDefinite<double>(40, 11);
  TEST_BELOW(sweepError<Complex>(toMatrix<Complex>(a), diagonalSweep(a)), 1e-10);
}

TEUCHOS_UNIT_TEST(Splitting, ModifiedSplittings) {
  const Dense w = hermitianPart(randomDefinite<double>(25, 12));
  const Dense t = hermitianPart(randomDefinite<double>(25, 13));
  for (const double sign : {1, -1}) {
    const Dense a = w + Complex(0, sign) * t;
    for (const std::string splitting : {"MHSS", "PMHSS"}) {
      const Dense v = splitting == "MHSS" ? w.diagonal() : w;
      const Dense expected =
          Complex(shift, -sign * shift) * solve(shift * v + t, v * solve(shift * v + w, Dense::identity(25)));
      for (const char* solver : {"Chebyshev", "CG", "Ifpack2"}) {
        if (solver == std::string("Ifpack2") && !isDirectExact()) continue;
        List list = exactWithShift().set("hss: splitting", splitting);
        for (const std::string half : {"hss: hermitian", "hss: skew"})
          list.set(half + " solver", solver).set(half + " ifpack2 type", directType);
        TEST_BELOW(sweepError<Complex>(toMatrix<Complex>(a), expected, list), 1e-9);
      }
      TEST_ERROR_SAYS(
          computed<Complex>(toMatrix<Complex>(randomDefinite<Complex>(25, 1)), List().set("hss: splitting", splitting)),
          "complex symmetric");
      TEST_ERROR_SAYS(computed<double>(toMatrix<double>(w), List().set("hss: splitting", splitting)),
                      "complex symmetric");
    }
  }
}
#endif

}  // namespace
}  // namespace Test
