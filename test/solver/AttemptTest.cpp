// Changes of method in real solves, what is recorded of them, and what the solver keeps between solves.
#include <Ifpack2_LocalFilter.hpp>

#include "KnownSystems.hpp"
#include "Schisma_CoarseningRegistry.hpp"
#include "Schisma_Errors.hpp"

namespace Test {
namespace {

using Schisma::StopReason;
using Coarsening = Schisma::Coarsening<SCHISMA_TPETRA_TYPES(double)>;

/// Dozens of eigenvalues are negative, which no incomplete factorisation of modest fill copes with.
RowRule waveOnAFineGrid(double shift = -0.05) {
  return withDiagonalShift(centralTransport(110, 0), [shift](int) { return shift; });
}

/// No method can solve it: b is outside the range of a singular matrix.
RCP<Problem<double>> problemWithoutSolution(int m) {
  const auto A = matrixOf<double>(unevenTorus(m));
  return problemOf<double>(A, toVectors<double>(Dense::from(m * m, 1, [](int, int) { return 1.0; }), A->getRowMap()));
}

bool isSameOnAllRanks(double value) {
  const Schisma::Ranks ranks(world());
  return ranks.largest(value) == -ranks.largest(-value);
}

/// A coarsening from outside the library. It counts its objects, and coarsens nothing or fails on one rank.
template <bool Fails>
struct StandIn : Coarsening {
  static inline int made = 0;

  static List named(const std::string& method) {
    const std::string name = Fails ? "Failing" : "Idle";
    Schisma::CoarseningRegistry<double>::add(
        name, [](auto& /*system*/) { return std::make_unique<StandIn>(); }, false);
    List list = withoutDirect().set("Method", method);
    list.sublist("Multigrid").set("Coarsening", name).set("Smoother", "HSS");
    return list;
  }

  StandIn() { ++made; }
  Traits traits() const override { return {"", {}, 1, 1, true}; }
  bool isSmall(double /*rows*/) const override { return false; }
  std::optional<Coarse> coarsen(const Fine& /*fine*/) override {
    if (Fails && world()->getRank() == world()->getSize() - 1) throw std::runtime_error("the last rank gave up");
    return std::nullopt;
  }
};

TEUCHOS_UNIT_TEST(Attempts, AChangeOfMethodIsRecordedAndRemembered) {
  if (!hasDirect) return;
  const auto text = rcp(new std::ostringstream);
  List list;
  list.set("Verbosity", Belos::FinalSummary).set("Output Stream", Teuchos::rcp_implicit_cast<std::ostream>(text));
  const KnownSolve<double> run(waveOnAFineGrid(), list);
  TEST_BELOW(run.error(), 1e-4);
  const std::vector<Schisma::Attempt> attempts = run.solver->getAttempts();
  std::ostringstream described;
  run.solver->describe(*Teuchos::fancyOStream(Teuchos::rcpFromRef(described)));
  TEST_COMPARE(attempts.size(), >=, 2U);
  TEST_ASSERT(attempts.front().why != attempts.back().why);
  int iterations = 0;
  for (const Schisma::Attempt& attempt : attempts) {
    out << attempt.inWords() << '\n';
    iterations += attempt.iterations;
    TEST_ASSERT(!attempt.why.empty() && !attempt.outcome.empty() && attempt.seconds > 0);
    TEST_ASSERT(holdsWords(described.str(), attempt.inWords()));
    TEST_SAME(holdsWords(text->str(), attempt.inWords()), world()->getRank() == 0);
  }
  TEST_SAME(iterations, run.iterations());
  TEST_SAME(attempts.back().method, run.solver->getMethodName());
  TEST_SAME(attempts.back().outcome, std::string("converged"));
  TEST_SAME(attempts.back().residual, run.solver->achievedTol());

  run.solver->setProblem(problemSolvedBy<double>(matrixOf<double>(waveOnAFineGrid(-0.051)), run.truth));
  TEST_SAME(run.solver->solve(), Belos::Converged);
  TEST_SAME(run.solver->getAttempts().front().method, attempts.back().method);
  TEST_ASSERT(holdsWords(run.solver->getAttempts().front().why, "it won in the last step"));
}

TEUCHOS_UNIT_TEST(Attempts, IluMovesOnToMoreFill) {
  const auto A = Schisma::Gallery::buildMatrix<double>(waveOnAFineGrid(), world()->split(world()->getRank(), 0));
  const KnownSolve<double> run(A, randomDense<double>(110 * 110, 1, 1), methodList("Incomplete LU"));
  TEST_BELOW(run.error(), 1e-4);
  const auto& attempts = run.solver->getAttempts();
  for (const Schisma::Attempt& attempt : attempts) out << attempt.inWords() << '\n';
  if (isOnHost) TEST_ASSERT(holdsWords(attempts.back().why, "1e-05,") || holdsWords(attempts.back().why, "0.001,"));
}

TEUCHOS_UNIT_TEST(Attempts, AnIndefiniteHIsNoCauseOfOtherMethodsFailing) {
  // The last equation repeats the first, and b contradicts that.
  Dense a = denseModel("glazing", 12, 1) - 3.0 * Dense::identity(144);
  for (int j = 0; j < 144; ++j) a(143, j) = a(0, j);
  for (const List& list : {methodList("Incomplete LU"), methodList("Multigrid"), withoutDirect()}) {
    const auto solver = solved(problemOf<double>(toMatrix<double>(a)), list);
    out << solver->getStopMessage() << '\n';
    TEST_ASSERT(solver->getStopReason() != StopReason::Converged && solver->getStopReason() != StopReason::Indefinite);
    TEST_ASSERT(!holdsWords(solver->getStopMessage(), "definite"));
  }
}

TEUCHOS_UNIT_TEST(Attempts, AMethodThatFailsOnOneRankIsDroppedOnAll) {
  TEST_ERROR_SAYS(solved(problemWithoutSolution(30), StandIn<true>::named("Multigrid")), "the last rank gave up");
  const auto solver = solved(problemWithoutSolution(30), StandIn<true>::named("Auto").set("Maximum Iterations", 10000));
  const auto& attempts = solver->getAttempts();
  TEST_ASSERT(isSameOnAllRanks(static_cast<double>(attempts.size())));
  TEST_SAME(std::count_if(attempts.begin(), attempts.end(),
                          [](const Schisma::Attempt& attempt) {
                            return attempt.method == "Multigrid" && holdsWords(attempt.outcome, "last rank gave up");
                          }),
            1);
}

TEUCHOS_UNIT_TEST(Attempts, ProlongatorsOutliveASolveUnlessItFails) {
  const auto failing = problemWithoutSolution(12);
  const auto A = matrixOf<double>(unevenTorus(12));
  const auto solver =
      solved(problemSolvedBy<double>(A, randomDense<double>(144, 1, 1)), StandIn<false>::named("Multigrid"));
  solver->setProblem(failing);
  TEST_SAME(solver->solve(), Belos::Unconverged);
  TEST_SAME(StandIn<false>::made, 3);  // with new prolongators, and then from nothing, before giving up
  solver->setProblem(problemSolvedBy<double>(A, randomDense<double>(144, 1, 2)));
  TEST_SAME(solver->solve(), Belos::Converged);
  TEST_SAME(StandIn<false>::made, 4);
}

TEUCHOS_UNIT_TEST(Attempts, ACheckpointEndsASetUp) {
  Solver<double> solver(problemOf<double>(matrixOf<double>(centralTransport(120, 0.8))),
                        Teuchos::parameterList(methodList("Multigrid")));
  solver.setCheckpoint([] { throw std::runtime_error("out of time"); });
  TEST_ERROR_SAYS(solver.solve(), "out of time");
  solver.setCheckpoint({});
  TEST_SAME(solver.solve(), Belos::Converged);
}

TEUCHOS_UNIT_TEST(Reuse, ACappedSolverFactorsOnce) {
  const auto problem = problemOf<double>(matrixOf<double>(centralTransport(120, 0.8)));
  const auto solver = solved(problem, List().set("Maximum Iterations", 1).set("Convergence Tolerance", 1e-14));
  const int afterFirst = callsOf("factor incompletely");
  const int laidOut = callsOf("fill H and S");
  for (int call = 0; call < 3; ++call) {
    problem->getLHS()->putScalar(0);
    solver->reset(Belos::Problem);
    TEST_ASSERT(solver->solve() == Belos::Unconverged && solver->getStopReason() == StopReason::MaximumIterations);
  }
  TEST_SAME(callsOf("factor incompletely"), afterFirst);
  TEST_SAME(callsOf("fill H and S"), laidOut);

  solver->setParameters(Teuchos::parameterList(iluList()));
  for (int call = 0; call < 3; ++call) solver->solve();
  TEST_SAME(callsOf("factor incompletely"), afterFirst + 1);
}

TEUCHOS_UNIT_TEST(Reuse, SetsUpForNewValuesAndOnlyForThose) {
  const auto A = model<double>("abc", 6, 200);
  const auto problem = problemOf<double>(A);
  Solver<double> solver(problem, Teuchos::null);
  const auto setUps = [&] { return solver.getPreconditioner()->getNumCompute(); };
  solver.setUp();
  rescale(*A, 3);
  TEST_SAME(solver.solve(), Belos::Converged);
  TEST_SAME(setUps(), 2);
  solver.reset(Belos::Problem);
  solver.solve();
  solver.setProblem(problemOf<double>(A));
  TEST_SAME(solver.solve(), Belos::Converged);
  TEST_SAME(setUps(), 2);
}

/// A RowMatrix that is no CrsMatrix, and counts how often a row is read.
class CountedRows : public Ifpack2::LocalFilter<RowMatrix<double>> {
 public:
  using LocalFilter::LocalFilter;

  std::size_t getNumEntriesInLocalRow(Schisma::DefaultLocal row) const override {
    ++reads;
    return LocalFilter::getNumEntriesInLocalRow(row);
  }

  mutable long reads = 0;
};

TEUCHOS_UNIT_TEST(Reuse, AMatrixIsCopiedOnlyForItsSetUp) {
  for (const char* name : {"HSS", "ORTHODIR"}) {
    const auto A = rcp(new CountedRows(model<double>("step", 6, 20)));
    const auto solver = Belos::SolverFactory<double, Vectors<double>, Operator<double>>().create(name, Teuchos::null);
    solver->setProblem(problemOf<double>(A));
    TEST_SAME(solver->solve(), Belos::Converged);
    const long afterFirst = A->reads;
    TEST_COMPARE(afterFirst, >, 0);
    solver->setProblem(problemOf<double>(A));
    TEST_SAME(solver->solve(), Belos::Converged);
    TEST_SAME(A->reads, afterFirst);
  }
}

TEUCHOS_UNIT_TEST(OnDemand, IluWaitsForNeitherHNorItsSpectrum) {
  const RowRule rule = centralTransport(120, 0.8);
  const double gamma = solved(problemOf<double>(matrixOf<double>(rule)), methodList("HSS").set("Maximum Iterations", 0))
                           ->getPreconditioner()
                           ->getGamma();
  const int before = callsOf("lay out H and S");
  const KnownSolve<double> run(rule, methodList("Incomplete LU"));
  TEST_SAME(callsOf("lay out H and S"), before);
  // A program may well ask on one rank alone.
  if (world()->getRank() == 0) TEST_ASSERT(run.spectrum().lambdaMax > 1 && run.spectrum().lambdaMax < 3);
  run.solver->measure();
  TEST_CLOSE(run.solver->getPreconditioner()->getGamma(), gamma, 1e-12);
}

}  // namespace
}  // namespace Test
