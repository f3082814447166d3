#ifndef SCHISMA_NESTEDSOLVER_HPP
#define SCHISMA_NESTEDSOLVER_HPP

#include "Schisma_ChosenIteration.hpp"
#include "Schisma_ResidualNorms.hpp"
#include "Schisma_Transposes.hpp"

namespace Schisma {

/// Solves roughly with a matrix that a method has formed. It has a Choice of its own, for which each call is one solve
/// of a long run. Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class NestedSolver {
 public:
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Offers = std::vector<Offer<Scalar, LO, GO, Node>>;

  /// Throws MethodFailure if none of the offers can be built.
  void setUp(const Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>>& matrix, const SystemOptions& options,
             const Offers& offers) {
    typename System::Inputs operands;
    operands.matrix = matrix;
    const System* const before = choice_ ? system_.get() : nullptr;
    System::update(system_, operands, options);
    log_.end("");
    log_.resume();
    if (system_.get() != before) choice_.emplace(system_, offers, "", log_);
    // One outer solve takes several of these.
    choice_->expect({3 * Forecast::digits});
    choice_->setUp(false);
  }

  /// One run of GMRES from zero, until the residual has fallen by `reduction`, also against the `sizes` of the
  /// enclosing residuals. Where a method must be linear, it is one application of the preconditioner.
  void solve(const MultiVector& r, MultiVector& z, double reduction, const std::vector<double>& sizes,
             Teuchos::ETransp mode) {
    if (system_->options().needsLinearMethods()) return choice_->running()->apply(r, z, mode, 1, 0);
    z.putScalar(0);
    ActiveColumns active;
    double needed = reduction;
    const std::vector<double> norms = columnNorms(r);
    for (std::size_t j = 0; j < norms.size(); ++j) {
      if (norms[j] == 0) continue;
      active.indices.push_back(static_cast<int>(j));
      active.norms.push_back(norms[j]);
      // In other units than the enclosing residual, this one may be larger by any factor.
      needed = std::min(needed, reduction * std::max(sizes[j] / norms[j], reduction));
    }
    if (active.size() == 0) return;

    GmresPolicy policy;
    policy.restart = mostIterations;
    policy.direction.mode = mode;
    const auto& matrix = system_->operands().matrix;
    ChosenIteration<Scalar, LO, GO, Node> iteration(
        *choice_, nullptr, mode == Teuchos::NO_TRANS ? matrix : transpose_.of(matrix, mode), policy);
    const WorkMeter ofSetUps;
    iteration.adapt({0, 0, needed, active.size(), true});
    // The enclosing choice would take a set-up here for the cost of every iteration.
    spend(-ofSetUps.reading());
    iteration.begin(r, active);
    std::vector<double> reductions;
    while (iteration.step(reductions) && *std::max_element(reductions.begin(), reductions.end()) > needed) {
    }
    iteration.finish(z);
    iteration.endColumns(false);
  }

  /// Empty before setUp().
  std::string methodName() const { return choice_ ? choice_->name() : ""; }

 private:
  static constexpr int mostIterations = 40;

  std::shared_ptr<System> system_;
  AttemptLog log_;
  std::optional<Choice<Scalar, LO, GO, Node>> choice_;
  KeptTranspose<Scalar, LO, GO, Node> transpose_;
};

}  // namespace Schisma

#endif
