#ifndef SCHISMA_COMPATIBLEPART_HPP
#define SCHISMA_COMPATIBLEPART_HPP

#include <cmath>

#include "Schisma_NullVectors.hpp"

namespace Schisma {

/// The part of b that lies in A's range, as far as known null vectors tell. The rest stays in every residual, at a
/// right angle to what an iteration can change.
template <class Scalar, class LO, class GO, class Node>
class CompatiblePart {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// `known` may be null. Collective.
  CompatiblePart(const Teuchos::RCP<const MultiVector>& b, const NullVectors<Scalar, LO, GO, Node>* known)
      : known_(known), part_(b), outside_(b->getNumVectors(), 0) {
    if (known == nullptr || !known->existOfAdjoint()) return;
    const auto copy = Teuchos::rcp(new MultiVector(*b, Teuchos::Copy));
    outside_ = known->makeCompatible(*copy);
    part_ = copy;
  }

  const MultiVector& vectors() const { return *part_; }
  const std::vector<double>& outside() const { return outside_; }

  /// The norms of the whole b or residual, from those of this part.
  std::vector<double> whole(std::vector<double> norms) const {
    for (std::size_t j = 0; j < norms.size(); ++j) norms[j] = std::hypot(norms[j], outside_[j]);
    return norms;
  }

  /// What this part of a residual must meet, for the whole to meet `goal` if it can.
  double goalFor(std::size_t column, double goal) const {
    const double share = outside_[column] / goal;
    return share < 1 ? goal * std::sqrt(1 - share * share) : goal;
  }

  /// Leaves the shortest of the solutions. Collective.
  void shorten(MultiVector& x) const {
    if (known_ != nullptr && known_->existOfA()) known_->removeFrom(x);
  }

 private:
  const NullVectors<Scalar, LO, GO, Node>* known_;
  Teuchos::RCP<const MultiVector> part_;
  std::vector<double> outside_;
};

}  // namespace Schisma

#endif
