#include "Problems.hpp"
#include "Schisma_GmresIteration.hpp"
#include "Schisma_OuterSolve.hpp"

namespace Test {
namespace {

/// No preconditioner at all. It notes the length of each cycle that it is told about.
class Identity : public Schisma::ApproximateInverse<double> {
 public:
  explicit Identity(Schisma::Space<double, Schisma::DefaultDevice>& space) : space_(space) {}

  void precondition(Schisma::Block<double> r, Schisma::Block<double> z) override {
    space_.assign(z, 1, r);
    ++applications_;
  }
  void retune(const Schisma::Convergence& /*seen*/) override { lengths.push_back(std::exchange(applications_, 0)); }

  std::vector<int> lengths;

 private:
  Schisma::Space<double, Schisma::DefaultDevice>& space_;
  int applications_ = 0;
};

/// The lengths of the full cycles of a solve that must converge.
std::vector<int> cycleLengths(const RCP<const Operator<double>>& A, int restart) {
  Schisma::Operands<SCHISMA_TPETRA_TYPES(double)> operands;
  operands.matrix = A;
  Schisma::ScaledHalves<SCHISMA_TPETRA_TYPES(double)> system(operands);
  system.refill(operands, {});
  Identity method(system.space());
  Schisma::GmresIteration<SCHISMA_TPETRA_TYPES(double)> cycle(system, method, A, {restart, true});
  const auto problem = problemOf<double>(A);
  Schisma::OuterSolve<SCHISMA_TPETRA_TYPES(double)>(*A, *problem->getRHS(), *problem->getLHS())
      .run(cycle, {1e-9}, 5000, [](int, const std::vector<double>&) { return false; });
  if (!(trueResidual(*problem) < 1e-9)) throw std::runtime_error("The solve did not converge.");
  return method.lengths;
}

TEUCHOS_UNIT_TEST(OuterLoop, CyclesGrowOnlyWhileProgressIsSlow) {
  const auto isAlways = [](const std::vector<int>& lengths, int length) {
    return !lengths.empty() && std::all_of(lengths.begin(), lengths.end(), [&](int each) { return each == length; });
  };
  TEST_ASSERT(isAlways(cycleLengths(model<double>("step", 10, 50), 0), 10));
  const auto hard = model<double>("glazing", 70, 30);
  TEST_ASSERT(isAlways(cycleLengths(hard, 25), 25));
  std::vector<int> lengths = cycleLengths(hard, 0);
  TEST_ASSERT(std::is_sorted(lengths.begin(), lengths.end()));
  lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
  TEST_COMPARE_ARRAYS(lengths, (std::array{10, 20, 40}));
}

}  // namespace
}  // namespace Test
