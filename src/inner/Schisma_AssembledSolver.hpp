#ifndef SCHISMA_ASSEMBLEDSOLVER_HPP
#define SCHISMA_ASSEMBLEDSOLVER_HPP

#include <Tpetra_RowMatrixTransposer.hpp>

#include "Schisma_HalfSolver.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_Operands.hpp"

namespace Schisma {

/// A solver from another package, on the assembled real form of a half-step's unscaled matrix.
template <class Real, class LO, class GO, class Node>
class AssembledSolver : public HalfSolver<Real> {
 public:
  using Device = typename Node::device_type;
  using Matrix = Tpetra::CrsMatrix<Real, LO, GO, Node>;

  /// `factors` scale the rows. With `interleaved` a complex column is one real column; otherwise it is two.
  AssembledSolver(Teuchos::RCP<const Matrix> matrix, InverseBuilder<Real, LO, GO, Node> build,
                  Array<Real, Device> factors, bool interleaved, bool isSkew)
      : matrix_(std::move(matrix)),
        build_(std::move(build)),
        factors_(std::move(factors)),
        interleaved_(interleaved),
        isSkew_(isSkew),
        inverse_(build_(matrix_)) {}

  void solve(Block<Real> r, Block<Real> z, bool adjoint) override {
    const int columns = interleaved_ ? r.columns : r.width();
    const auto column = [&](Block<Real> block, int j) { return interleaved_ ? block.column(j) : block.onePlane(j); };
    const RowWeights<Real> unscale{factors_.data(), true};
    {
      const auto in = shaped(in_, matrix_->getRowMap(), columns).getLocalViewDevice(Tpetra::Access::OverwriteAll);
      for (int j = 0; j < columns; ++j) storeColumn<Device>(column(r, j), unscale, 1, 0, in.data() + j * in.stride(1));
    }
    shaped(out_, matrix_->getRowMap(), columns).putScalar(0);
    (adjoint && isSkew_ ? transposedInverse() : *inverse_).apply(*in_, *out_);
    const auto out = out_->getLocalViewDevice(Tpetra::Access::ReadOnly);
    for (int j = 0; j < columns; ++j) loadColumn<Device>(out.data() + j * out.stride(1), unscale, 1, column(z, j));
  }

 private:
  using Operator = Tpetra::Operator<Real, LO, GO, Node>;

  // Amesos2's wrapper and most of Ifpack2 refuse or ignore a transposed mode.
  const Operator& transposedInverse() {
    if (transposedInverse_.is_null()) {
      transposedInverse_ = build_(Tpetra::RowMatrixTransposer<Real, LO, GO, Node>(matrix_).createTranspose());
    }
    return *transposedInverse_;
  }

  Teuchos::RCP<const Matrix> matrix_;
  InverseBuilder<Real, LO, GO, Node> build_;
  Array<Real, Device> factors_;
  bool interleaved_;
  bool isSkew_;
  Teuchos::RCP<const Operator> inverse_, transposedInverse_;
  Teuchos::RCP<Tpetra::MultiVector<Real, LO, GO, Node>> in_, out_;
};

}  // namespace Schisma

#endif
