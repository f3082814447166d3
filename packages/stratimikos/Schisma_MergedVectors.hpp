#ifndef SCHISMA_MERGEDVECTORS_HPP
#define SCHISMA_MERGEDVECTORS_HPP

#include <Thyra_ProductMultiVectorBase.hpp>
#include <Thyra_ProductVectorSpaceBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "Schisma_OperatorViews.hpp"

namespace Schisma {

/// Copies between the vectors of a blocked Thyra operator and those of the matrix that tpetraFormOf() makes of it.
template <class Scalar>
class MergedVectors {
 public:
  using MultiVector = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;

  static bool areNeededBy(const Thyra::LinearOpBase<Scalar>& op) {
    return !Teuchos::rcp_dynamic_cast<const Thyra::ProductVectorSpaceBase<Scalar>>(op.range()).is_null();
  }

  static Teuchos::RCP<MultiVector> merge(const Thyra::MultiVectorBase<Scalar>& blocks, const MapPointer& map) {
    auto merged = Teuchos::rcp(new MultiVector(map, static_cast<std::size_t>(blocks.domain()->dim())));
    if (mergeFrom(0, blocks, *merged) != merged->getLocalLength()) {
      throw std::invalid_argument("HSS: the vectors do not fit the blocked operator's spaces.");
    }
    return merged;
  }

  static void split(const MultiVector& merged, Thyra::MultiVectorBase<Scalar>& blocks) { splitFrom(0, merged, blocks); }

 private:
  using Extract = Thyra::TpetraOperatorVectorExtraction<SCHISMA_TPETRA_TYPES(Scalar)>;
  using Product = Thyra::ProductMultiVectorBase<Scalar>;

  /// Both return the local row after the last one that they copied.
  static std::size_t mergeFrom(std::size_t row, const Thyra::MultiVectorBase<Scalar>& blocks, MultiVector& merged) {
    if (const auto* product = dynamic_cast<const Product*>(&blocks)) {
      for (int k = 0; k < product->productSpace()->numBlocks(); ++k) {
        row = mergeFrom(row, *product->getMultiVectorBlock(k), merged);
      }
      return row;
    }
    const auto block = Extract::getConstTpetraMultiVector(Teuchos::rcpFromRef(blocks));
    merged.offsetViewNonConst(block->getMap(), row)->update(Scalar(1), *block, Scalar(0));
    return row + block->getLocalLength();
  }

  static std::size_t splitFrom(std::size_t row, const MultiVector& merged, Thyra::MultiVectorBase<Scalar>& blocks) {
    if (auto* product = dynamic_cast<Product*>(&blocks)) {
      for (int k = 0; k < product->productSpace()->numBlocks(); ++k) {
        row = splitFrom(row, merged, *product->getNonconstMultiVectorBlock(k));
      }
      return row;
    }
    const auto block = Extract::getTpetraMultiVector(Teuchos::rcpFromRef(blocks));
    block->update(Scalar(1), *merged.offsetView(block->getMap(), row), Scalar(0));
    return row + block->getLocalLength();
  }
};

}  // namespace Schisma

#endif
