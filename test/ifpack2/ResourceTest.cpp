// Counts what the library asks of MPI and of the heap, by standing in for both. So it is a program of its own.
#include <malloc.h>

#include "KnownSystems.hpp"
#include "MpiCounts.hpp"

namespace {

long allocations = 0;

}  // namespace

// Every Kokkos allocation makes a record with new, so this sees those too.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

namespace Test {
namespace {

struct Counts : MpiCounts {
  long allocations;
};

template <class Work>
Counts countsOf(const Work& work) {
  mpiCounts() = {};
  allocations = 0;
  work();
  return {mpiCounts(), allocations};
}

double heapBytes() {
  const auto info = mallinfo2();
  return static_cast<double>(info.uordblks + info.hblkhd + Schisma::pagedBytes());
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Resources, ApplyNeitherReducesNorAllocates, Scalar) {
  const auto A = model<Scalar>("abc", 12, 1000);
  const auto hss = computed<Scalar>(A);
  const bool isAlone = world()->getSize() == 1;
  for (const int columns : {1, 2}) {
    const auto X = Schisma::Gallery::randomVectors<Scalar>(A->getRowMap(), columns);
    if (columns > 1) hss->apply(*X, *X);  // a width that it has not seen takes its memory once
    for (const auto mode : {Teuchos::NO_TRANS, Teuchos::CONJ_TRANS}) {
      const Counts made = countsOf([&] { hss->apply(*X, *X, mode, 0.5, 0.5); });
      TEST_SAME(made.reductions, 0L);
      TEST_SAME(made.allocations, 0L);
      TEST_SAME(made.waits, isAlone ? 0L : hss->getPlan().hermitian.iterations + hss->getPlan().skew.iterations - 2L);
    }
  }
  const auto X = Schisma::Gallery::randomVectors<Scalar>(A->getRowMap());
  const auto krylov = computed<Scalar>(A, List().set("hss: hermitian solver", "CG"));
  const Counts ofKrylov = countsOf([&] { krylov->apply(*X, *X); });
  TEST_SAME(ofKrylov.reductions > 0, !isAlone);
  TEST_SAME(ofKrylov.onWorld, 0L);
  TEST_COMPARE(countsOf([&] { hss->compute(); }).allocations, >, 0L);
}
TEST_BOTH_FIELDS(Resources, ApplyNeitherReducesNorAllocates)

TEUCHOS_UNIT_TEST(Resources, GmresReducesOnceInAnIteration) {
  const auto A = matrixOf<double>(centralTransport(120, 0.1));
  const auto reductionsIn = [&](int iterations) {
    const auto problem = problemOf<double>(A);
    Solver<double> solver(problem,
                          Teuchos::parameterList(iluList().set("Maximum Iterations", iterations).set("Verbosity", 0)));
    solver.setUp();
    const long reductions = countsOf([&] { solver.solve(); }).reductions;
    TEST_SAME(solver.getNumIters(), iterations);
    return reductions;
  };
  TEST_SAME(reductionsIn(15) - reductionsIn(5), world()->getSize() > 1 ? 10L : 0L);
}

TEUCHOS_UNIT_TEST(Resources, AnEasyStepIsSetUpInFewerThanTenReductions) {
  const auto A = model<double>("fem", 160, 2);
  const auto solver = solved(problemOf<double>(A), methodList("HSS"));
  TEST_ASSERT(solver->getPreconditioner()->getPlan().isForEasyStep);
  rescale(*A, 1.01);
  TEST_BELOW(countsOf([&] { solver->setUp(A); }).reductions, 9L);
  TEST_SAME(solver->getPreconditioner()->getNumCompute(), 2);
}

TEUCHOS_UNIT_TEST(Resources, PreconditionerHoldsAtMostHalfAgainAsMuchAsA) {
  for (const auto& [name, size] : {std::pair{"abc", 48}, {"wave", 200}, {"glazing", 300}, {"fem", 300}}) {
    const auto A = model<double>(name, size, 10);
    const double before = heapBytes();
    const auto hss = computed<double>(A);
    std::array bytes{heapBytes() - before, 12.0 * static_cast<double>(Schisma::Compat::localEntries(*A)) +
                                               8.0 * Schisma::Compat::localRows(*A->getRowMap())};
    out << name << '\n';
    // An entry in another rank's column takes 20 bytes where A has 12, and the halo more. A run of wave's rows holds
    // one field, so nearly all of its entries are of that kind, and each brings a ghost of its own.
    const bool isMostlyRemote = world()->getSize() > 1 && std::string(name) == "wave";
    TEST_BELOW(bytes[0] / bytes[1], isMostlyRemote ? 4.0 : world()->getSize() > 1 ? 1.7 : 1.5);
  }
}

#ifdef SCHISMA_HAVE_MUMPS
TEUCHOS_UNIT_TEST(Resources, UnwindingFreesTheFactors) {
  const auto problem = problemOf<double>(model<double>("cd3d", 20, 10));
  double before = 0, held = 0;
  for (int round = 0; round < 3; ++round) {
    before = heapBytes();
    errorOf([&] {
      problem->getLHS()->putScalar(0);
      const auto solver = solved(problem, methodList("Direct"));
      held = heapBytes() - before;
      throw std::runtime_error("the application's");
    });
  }
  TEST_BELOW(heapBytes() - before, held / 20);
}
#endif

TEUCHOS_UNIT_TEST(Resources, AThousandCyclesDoNotGrow) {
  const auto A = model<double>("abc", 5, 100);
  const auto problem = problemOf<double>(A);
  const auto solver = solved(problem);
  double early = 0;
  bool converged = true;
  for (int cycle = 0; cycle < 1100; ++cycle) {
    if (cycle == 100) early = heapBytes();
    rescale(*A, cycle % 2 == 0 ? 1.5 : 1 / 1.5);
    problem->getLHS()->putScalar(0);
    solver->reset(Belos::Problem);
    converged = solver->solve() == Belos::Converged && converged;
  }
  TEST_ASSERT(converged);
  TEST_SAME(solver->getPreconditioner()->getNumCompute(), 1101);
  TEST_SAME(solver->getPreconditioner()->getNumInitialize(), 1);
  // The smallest leak would take 32 kB. MPI's own pools grow with the timing of its messages.
  TEST_BELOW(heapBytes() - early, world()->getSize() == 1 ? 8e3 : 5e5);
}

}  // namespace
}  // namespace Test
