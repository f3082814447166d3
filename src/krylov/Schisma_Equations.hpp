#ifndef SCHISMA_EQUATIONS_HPP
#define SCHISMA_EQUATIONS_HPP

#include "Schisma_Islands.hpp"
#include "Schisma_NullVectors.hpp"

namespace Schisma {

/// What the tests of an answer know about one matrix. Each part is found when it is first asked for, which is
/// collective, and then serves all solves with those values.
template <class Scalar, class LO, class GO, class Node>
class Equations {
 public:
  explicit Equations(MatrixRows<Scalar, LO, GO, Node> rows) : rows_(std::move(rows)) {}
  Equations(const Equations&) = delete;
  Equations& operator=(const Equations&) = delete;

  const MatrixRows<Scalar, LO, GO, Node>& rows() const { return rows_; }
  const Equilibration<Scalar, LO, GO, Node>& equilibration() {
    return equilibration_ ? *equilibration_ : equilibration_.emplace(rows_);
  }
  Islands<Scalar, LO, GO, Node>& islands() { return islands_ ? *islands_ : islands_.emplace(rows_, equilibration()); }

  /// `candidates` returns the vectors to try.
  template <class Source>
  const NullVectors<Scalar, LO, GO, Node>& nullVectors(const Source& candidates) {
    return nullVectors_ ? *nullVectors_ : nullVectors_.emplace(rows_, equilibration(), candidates());
  }

 private:
  MatrixRows<Scalar, LO, GO, Node> rows_;
  std::optional<Equilibration<Scalar, LO, GO, Node>> equilibration_;
  std::optional<Islands<Scalar, LO, GO, Node>> islands_;
  std::optional<NullVectors<Scalar, LO, GO, Node>> nullVectors_;
};

}  // namespace Schisma

#endif
