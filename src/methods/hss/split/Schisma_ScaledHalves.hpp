#ifndef SCHISMA_SCALEDHALVES_HPP
#define SCHISMA_SCALEDHALVES_HPP

#include <optional>

#include "Schisma_EntrySplitter.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_Operands.hpp"
#include "Schisma_ScaledMatrix.hpp"

namespace Schisma {

/// The user's operators scaled, split into H and S, and acting on Blocks. A matrix with
/// entries is stored for the fused kernel; any other operator is reached through apply(). Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class ScaledHalves : public ScaledMatrix<Scalar, LO, GO, Node> {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Inputs = Operands<Scalar, LO, GO, Node>;

  /// Does the graph work.
  explicit ScaledHalves(const Inputs& operands, const EquationOrder<Tpetra::Map<LO, GO, Node>>& equations = {});

  /// Reads the values of operands with the same graph and maps.
  void refill(const Inputs& operands, const SystemSettings& settings);
  /// Stores H and S anew unless they are in this precision already. Earlier operators of split() are then void.
  void storeIn(Precision precision);

  /// Likewise, under another rescaling.
  void rescale(const RowRescaling& rescaling);

  const Inputs& operands() const { return operands_; }
  const SystemSettings& settings() const { return settings_; }
  bool hasEntries() const { return splitter_.has_value(); }
  /// Needs entries.
  const MatrixRows<Scalar, LO, GO, Node>& rows() const { return rows_; }

  const SplitMatrix<Real, Device>& split() const { return split_; }
  const LinearOperator<Real>* product(bool adjoint) const override {
    return (adjoint ? split_.halves.adjointOfSum : split_.halves.sum).get();
  }
  const LinearOperator<float>* singleProduct(bool adjoint) const override {
    return (adjoint ? split_.singleHalves.adjointOfSum : split_.singleHalves.sum).get();
  }

  using ScaledMatrix<Scalar, LO, GO, Node>::layout;
  using ScaledMatrix<Scalar, LO, GO, Node>::singleSpace;
  using ScaledMatrix<Scalar, LO, GO, Node>::space;

 private:
  void fill();
  void splitEntries();
  void splitOperator();

  Inputs operands_;
  SystemSettings settings_;
  MatrixRows<Scalar, LO, GO, Node> rows_;
  std::optional<EntrySplitter<Real, Device>> splitter_;
  SplitMatrix<Real, Device> split_;
};

/// Refuses an option that needs the entries of A, and names what to choose `otherwise`.
[[noreturn]] inline void refuseWithoutEntries(const std::string& option, const std::string& otherwise) {
  throw std::invalid_argument(option + " needs matrix entries. Supply A as a Tpetra::RowMatrix, without \"hss: " +
                              "hermitian part\", or " + otherwise + ".");
}

}  // namespace Schisma

#endif
