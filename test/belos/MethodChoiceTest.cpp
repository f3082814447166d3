// The key "Method": each method on its own, and how Auto chooses among them.
#include <algorithm>

#include "KnownSystems.hpp"

namespace Test {
namespace {

/// Three eigenvalues are negative, and no factors on the rows can change that.
RowRule indefiniteHelmholtz() {
  return withDiagonalShift(centralTransport(14, 0), [](int) { return -0.3; });
}

/// A solver that has set up, and has not solved.
RCP<Solver<double>> afterSetUpAlone(const RowRule& rule, List list) {
  list.set("Verbosity", 0);
  auto solver = rcp(new Solver<double>(problemOf<double>(matrixOf<double>(rule)), Teuchos::parameterList(list)));
  solver->setUp();
  return solver;
}

/// Steady transport by first-order upwinding in a wind that bends. The points are numbered at random within each four
/// lines of the grid, so that no bands are left but each rank still has a part of the domain.
class ShuffledUpwind {
 public:
  static constexpr int m = 160;

  ShuffledUpwind() : pointOf_(m * m), numberOf_(m * m) {
    std::iota(pointOf_.begin(), pointOf_.end(), 0);
    std::mt19937 random(7);
    for (int first = 0; first < m * m; first += 4 * m) {
      std::shuffle(pointOf_.begin() + first, pointOf_.begin() + first + 4 * m, random);
    }
    for (int number = 0; number < m * m; ++number) numberOf_[pointOf_[number]] = number;
  }

  RCP<Matrix<double>> matrix(double diffusion) const {
    RowRule rule = fivePointRule(m, [diffusion](int i, int j, int di, int dj) {
      const double outward = di * (0.2 + 0.8 * j / m) + dj * (1 - 0.8 * i / m);
      return FaceEntries{diffusion + std::max(outward, 0.0), std::min(outward, 0.0) - diffusion};
    });
    rule.row = [this, inGridOrder = rule.row](long long index, RowEntries& row) {
      inGridOrder(pointOf_[index], row);
      for (auto& entry : row) entry.first = numberOf_[entry.first];
    };
    return matrixOf<double>(rule);
  }

  /// It grows from zero at the inflow, as under a source that is spread over the domain.
  Dense solution() const {
    return Dense::from(m * m, 1, [this](int i, int) {
      const int value = ((pointOf_[i] / m + 1) * (pointOf_[i] % m + 1));
      return 1.0 * value;
    });
  }

 private:
  std::vector<int> pointOf_, numberOf_;
};

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(MethodChoice, EachMethodSolvesAndNamesItself, Scalar) {
  TEST_ASSERT(Solver<Scalar>().getMethodName().empty());
  const std::vector<std::string> methods = everyMethod<Scalar>();
  for (const std::string& method : methods) {
    const auto text = rcp(new std::ostringstream);
    List list = methodList(method);
    list.set("Verbosity", Belos::FinalSummary).set("Output Stream", Teuchos::rcp_implicit_cast<std::ostream>(text));
    const KnownSolve<Scalar> run(centralTransport(multilevelGrid, 0.8), list);
    const std::string name = run.solver->getMethodName();
    const std::string reason = run.solver->getMethodReason();
    out << method << " ran " << name << ": " << reason << '\n';
    TEST_BELOW(run.error(), 1e-5);
    TEST_ASSERT(name == method || method == "Auto");
    TEST_ASSERT(name != "Auto" && std::count(methods.begin(), methods.end(), name) == 1);
    TEST_ASSERT(!reason.empty() && !holdsWords(reason, "\n"));
    TEST_SAME(holdsWords(text->str(), name + ": " + reason), world()->getRank() == 0);
  }
}
TEST_BOTH_FIELDS(MethodChoice, EachMethodSolvesAndNamesItself)

TEUCHOS_UNIT_TEST(MethodChoice, GammaIsThereWhateverRan) {
  const RowRule rule = centralTransport(multilevelGrid, 0.8);
  const double ofHss = afterSetUpAlone(rule, methodList("HSS"))->getPreconditioner()->getGamma();
  TEST_ASSERT(ofHss > 0);
  for (const std::string& method : everyMethod<double>()) {
    if (method == "Auto" || method == "HSS") continue;  // HSS may revise it as it solves
    const KnownSolve<double> run(rule, methodList(method));
    TEST_CLOSE(run.solver->getPreconditioner()->getGamma(), ofHss, 1e-12);
  }
}

TEUCHOS_UNIT_TEST(MethodChoice, AutoTakesHssWhereSDwarfsH) {
  const KnownSolve<double> run(Schisma::Gallery::modelProblem("abc", 24, 4000), List());
  TEST_SAME(run.solver->getMethodName(), std::string("HSS"));
  TEST_BELOW(run.error(), 1e-4);
}

TEUCHOS_UNIT_TEST(MethodChoice, AutoTakesMultigridWhereStreamlinesClose) {
  const KnownSolve<double> run(Schisma::Gallery::modelProblem("glazing", 200, 1000), List());
  TEST_SAME(run.solver->getMethodName(), std::string("Multigrid"));
  TEST_BELOW(run.error(), 1e-4);

  run.solver->setProblem(problemSolvedBy<double>(model<double>("glazing", 200, 1050), run.truth));
  run.solver->setUp();
  TEST_SAME(run.solver->getMethodName(), std::string("Multigrid"));
  TEST_SAME(run.solver->solve(), Belos::Converged);
  TEST_BELOW(relativeDistance(gather(*run.solver->getProblem().getLHS()), run.truth), 1e-4);
}

TEUCHOS_UNIT_TEST(MethodChoice, AutoFactorsStabilisedTransportAndRemembersIt) {
  if (!isOnHost) return;
  const ShuffledUpwind upwind;
  const KnownSolve<double> run(upwind.matrix(0.01), upwind.solution(), List());
  out << run.solver->getMethodReason() << '\n';
  TEST_SAME(run.solver->getMethodName(), std::string("Incomplete LU"));
  TEST_BELOW(run.error(), 1e-6);

  // The next step starts with the winner, and does not try the others again.

  run.solver->setProblem(problemSolvedBy<double>(upwind.matrix(0.011), run.truth));
  run.solver->setUp();
  TEST_SAME(run.solver->getMethodName(), std::string("Incomplete LU"));
  TEST_SAME(run.solver->solve(), Belos::Converged);
  TEST_SAME(run.solver->getMethodName(), std::string("Incomplete LU"));
  TEST_BELOW(relativeDistance(gather(*run.solver->getProblem().getLHS()), run.truth), 1e-6);

  TEST_SAME(run.solver->getAttempts().size(), 1U);
}

TEUCHOS_UNIT_TEST(MethodChoice, AutoFactorsAnIndefiniteMatrix) {
  const KnownSolve<double> run(indefiniteHelmholtz(), withoutDirect());
  TEST_ASSERT(run.spectrum().definiteness == Schisma::Definiteness::Indefinite);
  TEST_SAME(run.solver->getMethodName(), std::string("Incomplete LU"));
  TEST_BELOW(run.error(), 1e-5);
}

TEUCHOS_UNIT_TEST(MethodChoice, AListThatTunesHssRunsHss) {
  const RowRule rule = indefiniteHelmholtz();
  const auto runsHssFor = [&](const std::string& key, const List& list) {
    const auto solver = afterSetUpAlone(rule, list);
    out << solver->getMethodName() << ": " << solver->getMethodReason() << '\n';
    return solver->getMethodName() == "HSS" && holdsWords(solver->getMethodReason(), key);
  };
  const auto runsHssForChoice = [&](const std::string& key, const std::string& value) {
    return runsHssFor(key, withSweep(List().set(key, value)));
  };
  TEST_ASSERT(runsHssFor("hss: gamma", withSweep(List().set("hss: gamma", 0.5))));
  TEST_ASSERT(runsHssForChoice("hss: gamma estimator", "Minimal Gradient"));
  TEST_ASSERT(runsHssForChoice("hss: gamma estimator", "Steepest Descent"));  // although it is the default
  TEST_ASSERT(runsHssForChoice("hss: hermitian solver", "CG"));
  TEST_ASSERT(runsHssForChoice("hss: skew solver", "CGNE"));
  for (const char* acceleration : {"None", "Minimal Residual", "GMRES"}) {
    TEST_ASSERT(runsHssFor("Acceleration", List().set("Acceleration", acceleration)));
  }

  std::vector<List> silentOnHss(1);
  silentOnHss.push_back(*Solver<double>().getValidParameters());
  silentOnHss.push_back(withSweep(List().set("hss: precision", "Full")));
  for (List& list : silentOnHss) {
    TEST_SAME(afterSetUpAlone(rule, list.setParameters(withoutDirect()))->getMethodName(),
              std::string("Incomplete LU"));
  }
}

TEUCHOS_UNIT_TEST(MethodChoice, RefusesByNameWhatCannotRun) {
  const RowRule rule = centralTransport(10, 0.8);
  const auto opaque = Opaque<double>::of(matrixOf<double>(rule));
  TEST_ERROR_SAYS(solved(problemOf<double>(opaque), methodList("HSS Multigrid")),
                  "\"HSS Multigrid\" needs matrix entries");
  TEST_ERROR_SAYS(solved(problemOf<double>(opaque), methodList("Incomplete LU")),
                  "\"Incomplete LU\" needs matrix entries");
#ifdef SCHISMA_WITH_COMPLEX
  TEST_ERROR_SAYS(solved(problemOf<Complex>(model<Complex>("P1", 10, 0)), methodList("HSS Multigrid")),
                  "\"HSS Multigrid\" takes real matrices only");
#endif
  const KnownSolve<double> run(opaque, randomDense<double>(100, 1, 1), List());
  TEST_SAME(run.solver->getMethodName(), std::string("HSS"));
  TEST_BELOW(run.error(), 1e-6);
}

// Elimination along a path makes no fill, so only the rounding of the factors is left for GMRES.
TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(IncompleteLU, IsExactOnATridiagonalBlock, Scalar) {
  constexpr int n = 100;
  const Dense noise = randomDense<Scalar>(n, 3, 1);
  const Dense a = Dense::from(n, n, [&](int i, int j) {
    if (std::abs(i - j) > 1) return Complex(0);
    return (j == i ? 3.0 : j < i ? -1.8 : -0.6) + 0.2 * noise(i, j - i + 1);
  });
  const std::size_t mine = world()->getRank() == world()->getSize() - 1 ? n : 0;
  const RCP<const Map> onOneRank = rcp(new Map(n, mine, 0, world()));
  const auto A = toMatrix<Scalar>(a, onOneRank);
  for (const bool isFull : {false, true}) {
    const std::string precision = isFull ? "Full" : "Mixed";
    const List list = withSweep(List().set("hss: precision", precision), iluList(1e-3));
    const KnownSolve<Scalar> run(A, randomDense<Scalar>(n, 1, 2), list);
    if (isOnHost) TEST_BELOW(run.iterations(), isFull ? 1 : 2);
    TEST_BELOW(run.error(), isFull && isOnHost ? 1e-12 : 1e-6);
  }
}
TEST_BOTH_FIELDS(IncompleteLU, IsExactOnATridiagonalBlock)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(IncompleteLU, ScatteredMapsAnEmptyRankAndSeveralColumns, Scalar) {
  constexpr int n = 90;
  const auto A = toMatrix<Scalar>(randomDefinite<Scalar>(n, 3, 1), scatteredMap(n, 4, 3, true));
  for (const char* precision : {"Mixed", "Full"}) {
    for (const int columns : {1, 3}) {
      out << precision << ", " << columns << " columns\n";
      const List list = withSweep(List().set("hss: precision", precision), methodList("Incomplete LU"));
      const KnownSolve<Scalar> run(A, randomDense<Scalar>(n, columns, 5), list);
      TEST_SAME(run.solver->getMethodName(), std::string("Incomplete LU"));
      TEST_BELOW(run.error(), 1e-6);
    }
  }
}
TEST_BOTH_FIELDS(IncompleteLU, ScatteredMapsAnEmptyRankAndSeveralColumns)

}  // namespace
}  // namespace Test
