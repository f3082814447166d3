// The calls that applications make of Belos's GMRES, made of it and of our solvers.
#include <BelosStatusTestGenResNorm.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include "Problems.hpp"

namespace Test {
namespace {

using StockFactory = Belos::SolverFactory<double, Vectors<double>, Operator<double>>;
constexpr std::array dropInNames{"GMRES", "HSS", "ORTHODIR"};

/// A solver from Belos's factory, and what it prints.
struct DropIn {
  RCP<std::ostringstream> text = rcp(new std::ostringstream);
  RCP<Belos::SolverManager<double, Vectors<double>, Operator<double>>> solver;

  explicit DropIn(const std::string& name, List list = List()) {
    list.set("Verbosity", Belos::Errors + Belos::Warnings)
        .set("Output Stream", Teuchos::rcp_implicit_cast<std::ostream>(text));
    solver = StockFactory().create(name, Teuchos::parameterList(list));
  }

  Belos::ReturnType solve(const RCP<Problem<double>>& problem) const {
    solver->setProblem(problem);
    return solver->solve();
  }

  /// Over all ranks.
  int mentions(const std::string& words) const {
    double count = 0;
    const std::string all = text->str();
    for (std::size_t at = all.find(words); at != std::string::npos; at = all.find(words, at + 1)) ++count;
    Schisma::Ranks(world()).sum(&count, 1);
    return static_cast<int>(count);
  }
};

List iterating(const std::string& name) { return name == "HSS" ? withoutDirect() : List(); }

TEUCHOS_UNIT_TEST(DropIn, ListsForOtherSolvers) {
  const auto A = model<double>("step", 6, 20);
  const List list = List()
                        .set("Maximum Restarts", 10)
                        .set("Block Size", 1)
                        .set("Orthogonalization", "ICGS")
                        .set("Solver Name", "gmres");
  for (const std::string name : dropInNames) {
    const DropIn in(name, list);
    for (int step = 0; step < 2; ++step) TEST_SAME(in.solve(problemOf<double>(A)), Belos::Converged);
    TEST_SAME(in.mentions("warning"), name == "GMRES" ? 0 : 1);
    TEST_SAME(in.mentions("Solver Name"), name == "GMRES" ? 0 : 1);

    const DropIn capped(
        name, iterating(name).set("Maximum Restarts", 1).set("Num Blocks", 2).set("Convergence Tolerance", 1e-14));
    TEST_SAME(capped.solve(problemOf<double>(model<double>("abc", 8, 2))), Belos::Unconverged);
    TEST_SAME(capped.solver->getNumIters(), 4);
  }
  for (const char* ours : {"HSS", "ORTHODIR"}) {
    for (const char* stock : {"GMRES", "Block GMRES", "BiCGStab", "TFQMR", "CG", "Block CG", "MINRES", "GCRODR", "LSQR",
                              "Fixed Point", "Hybrid Block GMRES"}) {
      const List all = *StockFactory().create(stock, Teuchos::parameterList())->getValidParameters();
      out << stock << '\n';
      TEST_SAME(DropIn(ours, all).solve(problemOf<double>(A)), Belos::Converged);
    }
    TEST_ERROR_SAYS(DropIn(ours, List().set("Num Block", 5)), "Did you mean \"Num Blocks\"");
  }
  TEST_ERROR_SAYS(DropIn("HSS", List().set("hss: gamma", 1.0)), "belongs in the sublist");
  TEST_ERROR_SAYS(DropIn("HSS", withSweep(List().set("Block Size", 1))), "unknown parameter");
}

TEUCHOS_UNIT_TEST(DropIn, PrintedDefaultsSuitAnOperatorWithoutEntries) {
  const auto A = Opaque<double>::of(model<double>("step", 5, 20));
  List printed = *Solver<double>().getValidParameters();
  printed.sublist("HSS").set("hss: scaling", "Diagonal");
  TEST_SAME(DropIn("HSS", printed).solve(problemOf<double>(A)), Belos::Converged);
  TEST_ERROR_SAYS(DropIn("HSS", withSweep(List().set("hss: scaling", "Diagonal"))).solve(problemOf<double>(A)),
                  "needs matrix entries");
}

TEUCHOS_UNIT_TEST(DropIn, APreconditionerInTheProblem) {
  const auto A = model<double>("step", 6, 20);
  const auto M = Schisma::Factory::create("RELAXATION", A);
  M->compute();
  for (const std::string name : dropInNames) {
    const DropIn in(name);
    for (int step = 0; step < 2; ++step) {
      const auto problem = problemOf<double>(A);
      problem->setRightPrec(M);
      problem->setProblem();
      TEST_SAME(in.solve(problem), Belos::Converged);
      TEST_BELOW(trueResidual(*problem), 1.1e-8);
    }
    TEST_SAME(in.mentions("has a preconditioner"), name == "HSS" ? 1 : 0);
  }
}

TEUCHOS_UNIT_TEST(DropIn, AMatrixThatIsRefilledInPlace) {
  const std::vector<std::pair<std::string, List>> solvers{
      {"GMRES", {}}, {"HSS", {}}, {"HSS", List().set("Reuse Setup", true)}};
  for (const auto& [name, list] : solvers) {
    for (const bool hidesEntries : {false, true}) {
      const auto A = model<double>("abc", 6, 300);
      const auto problem = problemOf<double>(hidesEntries ? Opaque<double>::of(A) : RCP<const Operator<double>>(A));
      const DropIn in(name, list);
      in.solver->setProblem(problem);
      for (const double theta : {300, 300, -300}) {
        A->resumeFill();
        Kokkos::deep_copy(A->getLocalMatrixDevice().values,
                          model<double>("abc", 6, theta)->getLocalMatrixDevice().values);
        A->fillComplete();
        problem->getLHS()->putScalar(0);
        problem->setProblem();
        TEST_SAME(in.solver->solve(), Belos::Converged);
        TEST_BELOW(trueResidual(*problem), 1.1e-8);
      }
      if (name == "HSS" && list.numParams() == 0) {
        TEST_SAME(dynamic_cast<const Solver<double>&>(*in.solver).getPreconditioner()->getNumCompute(), 2);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(DropIn, WithoutALinearProblem) {
  Solver<double> solver;
  const auto solvesAfter = [&](const RCP<Matrix<double>>& A) {
    const auto problem = problemOf<double>(A);
    TEST_SAME(solver.solveFor(A, *problem->getLHS(), *problem->getRHS()), Belos::Converged);
    TEST_BELOW(trueResidual(*problem), 1.1e-8);
    return solver.getPreconditioner()->getNumCompute();
  };
  const auto A = model<double>("abc", 6, 300);
  TEST_SAME(solvesAfter(A), 1);
  TEST_SAME(solvesAfter(A), 1);
  rescale(*A, 3);
  TEST_SAME(solvesAfter(A), 2);
  TEST_SAME(solvesAfter(model<double>("abc", 5, 100)), 3);
  Vectors<double> tooShort(evenMap(7), 1);
  TEST_ERROR_SAYS(solver.solveFor(A, tooShort, tooShort), "do not fit");
}

TEUCHOS_UNIT_TEST(DropIn, AConvergenceTestOfTheUsers) {
  using Norm = Belos::StatusTestGenResNorm<double, Vectors<double>, Operator<double>>;
  using Combo = Belos::StatusTestCombo<double, Vectors<double>, Operator<double>>;
  const auto A = model<double>("abc", 6, 100);
  for (const char* name : dropInNames) {
    const auto strict = rcp(new Norm(1e-9));
    strict->defineResForm(Norm::Explicit, Belos::InfNorm);
    const DropIn both(name, List().set("Convergence Tolerance", 1e-3));
    both.solver->setUserConvStatusTest(strict);
    auto problem = problemOf<double>(A);
    TEST_SAME(both.solve(problem), Belos::Converged);
    TEST_BELOW(trueResidual(*problem), 1e-9 * std::sqrt(216.0));

    // Belos 13.2 throws when a test that is joined by OR passes first.
    if (std::string(name) == "GMRES") continue;
    const DropIn either(name, iterating(name).set("Convergence Tolerance", 1e-12));
    either.solver->setUserConvStatusTest(rcp(new Norm(1e-3)), Combo::OR);
    problem = problemOf<double>(A);
    either.solve(problem);
    TEST_ASSERT(trueResidual(*problem) < 2e-3 && trueResidual(*problem) > 1e-6);
  }
}

TEUCHOS_UNIT_TEST(DropIn, AVectorOnTheWrongMapIsRefusedOnEveryRank) {
  const auto hss = computed<double>(toMatrix<double>(randomDefinite<double>(30, 1)));
  Vectors<double> alike(evenMap(30), 1);
  TEST_NOTHROW(hss->apply(alike, alike));
  // On three ranks it has the right length on the last, and in all.
  const int rank = world()->getRank();
  const std::size_t rows = 30 / world()->getSize() + (rank == 0 ? 1 : rank == 1 ? -1 : 0);
  Vectors<double> shifted(rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), rows, 0, world())), 1);
  TEST_ERROR_SAYS(hss->apply(shifted, alike), "distributed as the matrix is");
}

}  // namespace
}  // namespace Test
