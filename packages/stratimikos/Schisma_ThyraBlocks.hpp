#ifndef SCHISMA_THYRABLOCKS_HPP
#define SCHISMA_THYRABLOCKS_HPP

#include <Thyra_BlockedLinearOpBase.hpp>
#include <Thyra_ProductVectorSpaceBase.hpp>
#include <Thyra_ScaledAdjointLinearOpBase.hpp>
#include <Thyra_TpetraLinearOp.hpp>
#include <Thyra_TpetraVectorSpace.hpp>
#include <Thyra_ZeroLinearOpBase.hpp>
#include <Tpetra_RowMatrix.hpp>
#include <vector>

#include "Schisma_OperatorViews.hpp"

namespace Schisma {

/// The Tpetra operators within a real Thyra operator, with nested blocks laid flat. It makes no collective call.
template <class Scalar>
class ThyraBlocks {
 public:
  struct Piece {
    OperatorPointer<Scalar> op;
    Scalar factor;
    bool isTransposed;
    std::size_t row, column;  ///< its place, after any transposition
  };

  explicit ThyraBlocks(const Thyra::LinearOpBase<Scalar>& op) {
    collect(op, Piece{Teuchos::null, Scalar(1), false, 0, 0});
    if (!isBlocked_) return;
    rangeMaps_ = mapsOf(*op.range());
    domainMaps_ = mapsOf(*op.domain());
  }

  /// What HSS cannot take, by name; empty if it can take all.
  const std::string& obstacle() const { return obstacle_; }
  /// If not, and there is no obstacle, there is one piece.
  bool isBlocked() const { return isBlocked_; }
  const std::vector<Piece>& pieces() const { return pieces_; }
  const std::vector<MapPointer>& rangeMaps() const { return rangeMaps_; }
  const std::vector<MapPointer>& domainMaps() const { return domainMaps_; }

 private:
  using TpetraOp = Thyra::TpetraLinearOp<SCHISMA_TPETRA_TYPES(Scalar)>;
  using TpetraSpace = Thyra::TpetraVectorSpace<SCHISMA_TPETRA_TYPES(Scalar)>;
  using RowMatrix = Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(Scalar)>;

  std::vector<MapPointer> mapsOf(const Thyra::VectorSpaceBase<Scalar>& space) {
    std::vector<MapPointer> maps;
    if (const auto* product = dynamic_cast<const Thyra::ProductVectorSpaceBase<Scalar>*>(&space)) {
      for (int k = 0; k < product->numBlocks(); ++k) {
        const std::vector<MapPointer> inner = mapsOf(*product->getBlock(k));
        maps.insert(maps.end(), inner.begin(), inner.end());
      }
    } else if (const auto* tpetra = dynamic_cast<const TpetraSpace*>(&space)) {
      maps.push_back(tpetra->getTpetraMap());
    } else {
      obstacle_ = "the space " + space.description();
    }
    return maps;
  }

  /// `place` holds what the operators around `op` do to it.
  void collect(const Thyra::LinearOpBase<Scalar>& op, Piece place) {
    if (const auto* tpetra = dynamic_cast<const TpetraOp*>(&op)) {
      place.op = tpetra->getConstTpetraOperator();
      if (place.op.is_null()) {
        obstacle_ = "an empty Thyra::TpetraLinearOp";
      } else if (isBlocked_ && dynamic_cast<const RowMatrix*>(place.op.get()) == nullptr) {
        obstacle_ = "a block without entries, " + place.op->description();
      }
      pieces_.push_back(place);
    } else if (const auto* scaled = dynamic_cast<const Thyra::ScaledAdjointLinearOpBase<Scalar>*>(&op)) {
      place.factor *= scaled->overallScalar();
      place.isTransposed = place.isTransposed != (Thyra::real_trans(scaled->overallTransp()) == Thyra::TRANS);
      collect(*scaled->getOrigOp(), place);
    } else if (const auto* blocked = dynamic_cast<const Thyra::BlockedLinearOpBase<Scalar>*>(&op)) {
      isBlocked_ = true;
      collectBlocks(*blocked, place);
    } else if (!isBlocked_ || dynamic_cast<const Thyra::ZeroLinearOpBase<Scalar>*>(&op) == nullptr) {
      obstacle_ = op.description();
    }
  }

  void collectBlocks(const Thyra::BlockedLinearOpBase<Scalar>& op, const Piece& corner) {
    std::size_t down = 0;
    for (int i = 0; i < op.productRange()->numBlocks(); ++i) {
      std::size_t across = 0;
      for (int j = 0; j < op.productDomain()->numBlocks(); ++j) {
        Piece place = corner;
        place.row += corner.isTransposed ? across : down;
        place.column += corner.isTransposed ? down : across;
        if (op.blockExists(i, j) && !op.getBlock(i, j).is_null()) collect(*op.getBlock(i, j), place);
        across += mapsOf(*op.productDomain()->getBlock(j)).size();
      }
      down += mapsOf(*op.productRange()->getBlock(i)).size();
    }
  }

  std::string obstacle_;
  bool isBlocked_ = false;
  std::vector<Piece> pieces_;
  std::vector<MapPointer> rangeMaps_, domainMaps_;
};

}  // namespace Schisma

#endif
