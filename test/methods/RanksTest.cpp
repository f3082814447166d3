// What keeps the methods from growing worse with the ranks and the threads.
#include "MeshSystems.hpp"
#include "Schisma_Agglomeration.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_MeasuredSystem.hpp"
#include "Schisma_SignedComponents.hpp"

namespace Test {
namespace {

int iterationsOn(const RCP<const Map>& map, const RowRule& rule, const std::string& method) {
  const KnownSolve<double> run(matrixOf<double>(rule, map), randomDense<double>(static_cast<int>(rule.rows), 1, 1),
                               method == "Incomplete LU" ? iluList() : methodList(method));
  return run.error() < 1e-4 ? run.iterations() : 1000;
}

RCP<const Map> onFirstRank(long long rows) {
  return rcp(new Map(rows, world()->getRank() == 0 ? rows : 0, 0, world()));
}

// A = [I B; sign B^T 4I], where a row of B has the entries 6 and 10. On three ranks, no rank has both an entry of B and
// its mirror.
TEUCHOS_UNIT_TEST(Ranks, TheSurveySeesFieldsOnDifferentRanks) {
  constexpr long long half = 600;
  for (const double sign : {-1.0, 1.0}) {
    RowRule rule;
    rule.rows = 2 * half;
    rule.row = [sign](long long i, RowEntries& row) {
      row.emplace_back(i, i < half ? 1 : 4);
      row.emplace_back((i + half) % (2 * half), i < half ? 6 : sign * 6);
      row.emplace_back(i < half ? half + (i + 1) % half : (i - 1) % half, i < half ? 10 : sign * 10);
    };
    std::shared_ptr<Schisma::MeasuredSystem<SCHISMA_TPETRA_TYPES(double)>> system;
    Schisma::Operands<SCHISMA_TPETRA_TYPES(double)> operands;
    operands.matrix = matrixOf<double>(rule, evenMap(2 * half));
    system->update(system, operands, {});
    // Scaled to a unit diagonal, the two entries add up to (6 + 10) / 2.
    TEST_BELOW(std::abs(system->survey().skewSum - (sign < 0 ? 8 : 0)), 1e-12);
    TEST_BELOW(std::abs(system->survey().hermitianSum - (sign < 0 ? 1 : 9)), 1e-12);
    TEST_SAME(system->survey().isSymmetric, sign > 0);
  }
}

TEUCHOS_UNIT_TEST(Ranks, OverlapKeepsTheIterationsOfOneRank) {
  const auto check = [&](const RowRule& rule, const char* method) {
    out << method << ", " << rule.rows << " rows\n";
    const int alone = iterationsOn(onFirstRank(rule.rows), rule, method);
    TEST_BELOW(alone, 200);
    TEST_BELOW(iterationsOn(evenMap(static_cast<int>(rule.rows)), rule, method), 1.3 * alone + 2);
  };
  for (const char* method : {"Incomplete LU", "Multigrid"}) {
    check(centralTransport(90, 0.1), method);
    check(centralTransport(90, 0.9), method);
  }
  // A pressure needs the coarse level: ILU alone takes 18 iterations on one rank and 26 on three.
  check(staggeredFlow(40, 1, true), "Multigrid");
}

TEUCHOS_UNIT_TEST(Ranks, ThreadsShareIluOutInParts) {
  const RowRule rule = centralTransport(120, 0.3);
  const auto A = matrixOf<double>(rule);
  const Dense x = randomDense<double>(120 * 120, 1, 1);
  const auto factored = [&] {
    const auto M = Schisma::Factory::create("HSS Auto", A);
    M->setParameters(iluList());
    M->compute();
    return M;
  };
  const Schisma::TaskLimits before = std::exchange(Schisma::taskLimits(), {1, 100});
  const int whole = iterationsOn(A->getRowMap(), rule, "Incomplete LU");
  const Dense ofWhole = applyTo<double>(*factored(), x);
  Schisma::taskLimits().threads = 4;
  TEST_BELOW(iterationsOn(A->getRowMap(), rule, "Incomplete LU"), 1.3 * whole + 2);
  const auto M = factored();
  const Dense ofParts = applyTo<double>(*M, x);
  TEST_SAME(relativeDistance(ofParts, ofWhole) > 1e-4, isOnHost);
  TEST_BELOW(relativeDistance(applyTo<double>(*M, x, Teuchos::TRANS).transpose() * x, x.transpose() * ofParts), 1e-10);
  Schisma::taskLimits() = before;
}

TEUCHOS_UNIT_TEST(Ranks, ThreadsShareOutAFlow) {
  const Schisma::TaskLimits before = Schisma::taskLimits();
  // The pin moves the root of the order, and with it the cuts.
  for (const bool pinsPressure : {false, true}) {
    const RowRule rule = staggeredFlow(100, 1, pinsPressure);
    const auto map = onFirstRank(rule.rows);
    Schisma::taskLimits() = {1, 100};
    const int whole = iterationsOn(map, rule, "Multigrid");
    Schisma::taskLimits().threads = 4;
    TEST_BELOW(iterationsOn(map, rule, "Multigrid"), 1.3 * whole + 2);
  }
  Schisma::taskLimits() = before;
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Ranks, EveryMethodSolvesInTheFormOfADevice, Scalar) {
  Schisma::hostActsAsDevice() = true;
  for (const auto& [method, rule] : systemsForEveryMethod<Scalar>()) {
    out << method << ", " << rule.rows << " rows\n";
    const auto A = matrixOf<Scalar>(rule);
    const Dense x = randomDense<Scalar>(static_cast<int>(rule.rows), 1, 1);
    TEST_BELOW(KnownSolve<Scalar>(A, x, methodList(method)).error(), 1e-4);
    if (method != "Incomplete LU") continue;
    const auto M = Schisma::Factory::create("HSS Auto", A);
    M->setParameters(methodList(method));
    M->compute();
    const Dense forward = x.adjoint() * applyTo<Scalar>(*M, x);
    TEST_BELOW(relativeDistance(applyTo<Scalar>(*M, x, Teuchos::CONJ_TRANS).adjoint() * x, forward), 1e-10);
  }
  Schisma::hostActsAsDevice() = false;
}
TEST_BOTH_FIELDS(Ranks, EveryMethodSolvesInTheFormOfADevice)

TEUCHOS_UNIT_TEST(Ranks, ParallelTrianglesKeepTheIterations) {
  for (const RowRule& rule : {centralTransport(60, 0.9), staggeredFlow(24, 1, true)}) {
    const auto map = evenMap(static_cast<int>(rule.rows));
    const int exact = iterationsOn(map, rule, "Incomplete LU");
    Schisma::hostActsAsDevice() = true;
    TEST_BELOW(iterationsOn(map, rule, "Incomplete LU"), 1.5 * exact + 3);
    Schisma::hostActsAsDevice() = false;
  }
}

TEUCHOS_UNIT_TEST(Ranks, ASmallLevelMovesToOneRankUnchanged) {
  const Dense a = randomDense<double>(20, 8, 1);
  const auto rows = scatteredMap(20, 1, 1, true);
  const RCP<const Matrix<double>> A = toMatrix<double>(a, rows, scatteredMap(8, 2), rows);
  TEST_SAME(Schisma::Agglomeration::pays(*rows), world()->getSize() > 1);
  TEST_ASSERT(!Schisma::Agglomeration::pays(*evenMap(10000 * world()->getSize())));
  const Schisma::Agglomeration move(rows);
  const auto moved = move.moved(A);
  TEST_SAME(moved.is_null(), world()->getRank() > 0);
  if (moved.is_null()) return;
  TEST_SAME(moved->getComm()->getSize(), 1);
  TEST_BELOW(relativeDistance(toDense<double>(*moved), a), 1e-15);
}

// A chain that goes round the ranks 200 times, with a known sign for each name. Closing it wrongly contradicts that.
TEUCHOS_UNIT_TEST(Ranks, SignsFollowAChainOfAnyLength) {
  const int size = world()->getSize();
  if (size == 1) return;
  const int names = 200 * size;
  const auto signOf = [](int name) { return name % 7 < 3 ? 1 : -1; };
  for (const int closing : {1, -1}) {
    std::vector<Schisma::SignedLink> links;
    for (int name = world()->getRank(); name < names; name += size) {
      for (const int other : {(name + 1) % names, (name + names - 1) % names})
        links.push_back(
            {name, other, other % size, signOf(name) * signOf(other) * (std::abs(name - other) > 1 ? closing : 1)});
    }
    const auto signs = Schisma::findSigns(links, Schisma::Ranks(world()));
    TEST_SAME(signs.has_value(), closing == 1);
    if (!signs) continue;
    TEST_SAME(std::count_if(signs->begin(), signs->end(),
                            [&](auto found) { return found.second == signOf(static_cast<int>(found.first)); }),
              200);
  }
}

}  // namespace
}  // namespace Test
