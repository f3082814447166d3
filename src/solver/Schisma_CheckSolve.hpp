#ifndef SCHISMA_CHECKSOLVE_HPP
#define SCHISMA_CHECKSOLVE_HPP

#include "Schisma_ChosenIteration.hpp"
#include "Schisma_Fingerprint.hpp"
#include "Schisma_OuterSolve.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {

/// Lets a choice see residuals where the application's own solver shows it none: it starts a solve, and stops once the
/// first digits, which come easily, are past. Collective.
template <class Scalar, class LO, class GO, class Node>
void checkBySolving(Choice<Scalar, LO, GO, Node>& choice,
                    const Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>>& op) {
  constexpr double reductionToSee = 1e-4, usualTolerance = 1e-8;
  constexpr int mostIterations = 300;
  const Phase phase("check the choice");
  // A product is in the range even of a singular A. The constant is the error that is slowest to go.
  Tpetra::MultiVector<Scalar, LO, GO, Node> x(op->getDomainMap(), 1), b(op->getRangeMap(), 1);
  fillWithHashes(x);
  {
    Tpetra::MultiVector<Scalar, LO, GO, Node> known(x.getMap(), 1, false);
    known.putScalar(Scalar(1));
    known.update(Scalar(0.01), x, Scalar(1));
    op->apply(known, b);
  }
  x.putScalar(Scalar(0));

  GmresPolicy policy;
  policy.retunes = true;
  ChosenIteration<Scalar, LO, GO, Node> iteration(choice, nullptr, op, policy);
  OuterSolve<Scalar, LO, GO, Node> outer(*op, b, x);
  const double first = outer.sizesOfB()[0];
  const StopReason reason =
      outer.run(iteration, {usualTolerance * first}, mostIterations, [&](int, const std::vector<double>& norms) {
        iteration.noteResidual(norms[0] / first);
        return norms[0] <= reductionToSee * first;
      });
  iteration.endColumns(isFailure(reason));
}

}  // namespace Schisma

#endif
