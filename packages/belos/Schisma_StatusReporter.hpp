#ifndef SCHISMA_STATUSREPORTER_HPP
#define SCHISMA_STATUSREPORTER_HPP

#include <BelosIteration.hpp>
#include <BelosStatusTestCombo.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosStatusTestMaxIters.hpp>
#include <BelosStatusTestOutputFactory.hpp>
#include <functional>

#include "Schisma_SolverParameters.hpp"

namespace Schisma {

/// Shows the progress of an OuterSolve to Belos's status tests, which print it as for any Belos solver.
template <class Scalar, class MV, class OP>
class StatusReporter : public Belos::Iteration<Scalar, MV, OP> {
 public:
  using Magnitude = typename Teuchos::ScalarTraits<Scalar>::magnitudeType;
  using Problem = Belos::LinearProblem<Scalar, MV, OP>;

  StatusReporter(const Problem& problem, const SolverParameters& parameters,
                 const Teuchos::RCP<Belos::OutputManager<Scalar>>& printer, const std::string& solverName,
                 std::function<void()> showIterate)
      : problem_(problem), showIterate_(std::move(showIterate)) {
    using Combo = Belos::StatusTestCombo<Scalar, MV, OP>;
    const auto residual = Teuchos::rcp(new Belos::StatusTestGenResNorm<Scalar, MV, OP>(
        static_cast<Magnitude>(parameters.tolerance), -1, parameters.showsOnlyLargestResidual));
    const Belos::ScaleType scale = parameters.scale == ResidualScale::None              ? Belos::None
                                   : parameters.scale == ResidualScale::InitialResidual ? Belos::NormOfInitRes
                                                                                        : Belos::NormOfRHS;
    residual->defineScaleForm(scale, Belos::TwoNorm);
    const auto cap = Teuchos::rcp(new Belos::StatusTestMaxIters<Scalar, MV, OP>(parameters.maxIterations));
    tests_ = Teuchos::rcp(new Combo(Combo::OR, cap, residual));
    output_ = tests_;
    if (parameters.outputFrequency <= 0) return;
    const auto output =
        Belos::StatusTestOutputFactory<Scalar, MV, OP>(parameters.outputStyle)
            .create(printer, tests_, parameters.outputFrequency, Belos::Passed + Belos::Failed + Belos::Undefined);
    output->setSolverDesc(" " + solverName + " ");
    output_ = output;
  }

  void report(int iteration, const std::vector<double>& norms) {
    iteration_ = iteration;
    norms_.assign(norms.begin(), norms.end());
    output_->checkStatus(this);
  }

  void printSummary(std::ostream& out) const { tests_->print(out); }

  int getNumIters() const override { return iteration_; }
  const Problem& getProblem() const override { return problem_; }
  int getBlockSize() const override { return static_cast<int>(norms_.size()); }
  bool isInitialized() override { return true; }

  Teuchos::RCP<const MV> getNativeResiduals(std::vector<Magnitude>* norms) const override {
    if (norms != nullptr) *norms = norms_;
    return Teuchos::null;
  }

  /// It brings the problem's solution up to date, which leaves no update. A LinearProblem would apply its own
  /// preconditioner to one.
  Teuchos::RCP<MV> getCurrentUpdate() const override {
    showIterate_();
    return Teuchos::null;
  }

 private:
  [[noreturn]] static void refuse() { throw std::logic_error("A status test may only look at this iteration."); }
  void iterate() override { refuse(); }
  void initialize() override { refuse(); }
  void resetNumIters(int /*iteration*/) override { refuse(); }
  void setBlockSize(int /*size*/) override { refuse(); }

  const Problem& problem_;
  std::function<void()> showIterate_;
  Teuchos::RCP<Belos::StatusTest<Scalar, MV, OP>> tests_, output_;
  int iteration_ = 0;
  std::vector<Magnitude> norms_;
};

}  // namespace Schisma

#endif
