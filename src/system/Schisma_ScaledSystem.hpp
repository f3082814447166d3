#ifndef SCHISMA_SCALEDSYSTEM_HPP
#define SCHISMA_SCALEDSYSTEM_HPP

#include <optional>

#include "Schisma_EntrySplitter.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_Operands.hpp"

namespace Schisma {

/// The user's operators made ready for any method: scaled, split into H and S, and acting on Blocks. A matrix with
/// entries is stored for the fused kernel; any other operator is reached through apply(). Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class ScaledSystem {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Inputs = Operands<Scalar, LO, GO, Node>;

  /// Does the graph work.
  explicit ScaledSystem(const Inputs& operands);

  /// Reads the values. Returns false, and does nothing else, if the graph or the maps have changed.
  bool refill(const Inputs& operands, const SystemSettings& settings);
  /// Stores H and S anew unless they are in this precision already. Earlier operators of split() are then void.
  void storeIn(Precision precision);

  /// Likewise, under another remedy.
  void rescale(const RowRemedy& remedy);
  /// sign * left / right on the row map, by which a remedy with factors multiplies the equations; otherwise null.
  Teuchos::RCP<const Tpetra::Vector<Scalar, LO, GO, Node>> rowFactors();

  /// It differs between any two objects, so that a method can tell whether its graph work still holds.
  const std::shared_ptr<const int>& identity() const { return identity_; }
  const Inputs& operands() const { return operands_; }
  const SystemSettings& settings() const { return settings_; }
  bool hasEntries() const { return splitter_.has_value(); }
  /// Needs entries.
  const MatrixRows<Scalar, LO, GO, Node>& rows() const { return rows_; }

  const SplitMatrix<Real, Device>& split() const { return split_; }
  const Layout<Scalar, LO, GO, Node>& layout() const { return *layout_; }
  Space<Real, Device>& space() { return *space_; }
  Space<float, Device>& singleSpace() { return *singleSpace_; }

 private:
  void fill();
  void splitEntries();
  void splitOperator();

  std::shared_ptr<const int> identity_ = std::make_shared<const int>();
  Inputs operands_;
  SystemSettings settings_;
  MatrixRows<Scalar, LO, GO, Node> rows_;
  std::optional<EntrySplitter<Real, Device>> splitter_;
  std::optional<Layout<Scalar, LO, GO, Node>> layout_;
  std::optional<Space<Real, Device>> space_;
  std::optional<Space<float, Device>> singleSpace_;
  SplitMatrix<Real, Device> split_;
};

/// Refuses an option that needs the entries of A, and names what to choose `otherwise`.
[[noreturn]] inline void refuseWithoutEntries(const std::string& option, const std::string& otherwise) {
  throw std::invalid_argument(option + " needs matrix entries. Supply A as a Tpetra::RowMatrix, without \"hss: " +
                              "hermitian part\", or " + otherwise + ".");
}

}  // namespace Schisma

#endif
