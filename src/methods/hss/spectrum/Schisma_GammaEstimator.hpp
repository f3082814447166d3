#ifndef SCHISMA_GAMMAESTIMATOR_HPP
#define SCHISMA_GAMMAESTIMATOR_HPP

#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>

#include "Schisma_Estimate.hpp"
#include "Schisma_EstimatorSettings.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {

/// Estimates gamma = sqrt(l1 lN) for a Hermitian positive definite H by gradient iterations or by Lanczos
/// (Zou and Magoules, Theorems 4 to 7). Each step costs one product with the operator.
///
/// \code
/// Schisma::EstimatorSettings settings;
/// settings.iterations = 50;
/// const double gamma = Schisma::GammaEstimator<double>(H, settings).run().gamma;
/// \endcode
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class GammaEstimator {
 public:
  using operator_type = Tpetra::Operator<Scalar, LO, GO, Node>;  ///< the type of H
  using vector_type = Tpetra::Vector<Scalar, LO, GO, Node>;      ///< the type of a start vector

  /// Does no work until run().
  /// \param shifted  The operator settings.shift * I + H, which by default is H itself.
  /// \param settings  The method, and when it stops.
  explicit GammaEstimator(Teuchos::RCP<const operator_type> shifted, const EstimatorSettings& settings = {});

  /// Starts from a pseudo-random vector that is the same on any number of ranks. Collective.
  Estimate run() const;

  /// Starts from the gradient `start`: the right-hand side of the paper's H x = b. Collective.
  Estimate run(const vector_type& start) const;

 private:
  Estimate runFrom(const vector_type* start) const;

  Teuchos::RCP<const operator_type> shifted_;
  EstimatorSettings settings_;
};

}  // namespace Schisma

#endif
