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

  /// `interleaved` says that the matrix is the form of twice the size.
  AssembledSolver(Teuchos::RCP<const Matrix> matrix, InverseBuilder<Real, LO, GO, Node> build,
                  RowScaling<Real, Device> scaling, bool interleaved, bool isSkew)
      : matrix_(std::move(matrix)),
        build_(std::move(build)),
        scaling_(std::move(scaling)),
        interleaved_(interleaved),
        isSkew_(isSkew),
        inverse_(build_(matrix_)) {}

  void solve(Block<Real> r, Block<Real> z, bool adjoint) override {
    const RowWeights<Real> unscale{scaling_.right.data(), true, false, scaling_.order.data()};
    {
      const auto in = shaped(in_, matrix_->getRowMap(), r.width()).getLocalViewDevice(Tpetra::Access::OverwriteAll);
      for (int k = 0; k < r.width(); ++k) {
        const std::complex<double> rotation = interleaved_ && k % 2 == 1 ? std::complex<double>(0, 1) : 1.0;
        storeColumn<Device>(interleaved_ ? r.column(k / 2) : r.onePlane(k), unscale, rotation, 0,
                            in.data() + k * in.stride(1));
      }
    }
    shaped(out_, matrix_->getRowMap(), r.width()).putScalar(0);
    (adjoint && isSkew_ ? transposedInverse() : *inverse_).apply(*in_, *out_);
    const auto out = out_->getLocalViewDevice(Tpetra::Access::ReadWrite);
    const auto column = [&](int k) { return out.data() + k * out.stride(1); };
    for (int k = 0; k < z.width(); k += interleaved_ ? 2 : 1) {
      if (!interleaved_) {
        loadColumn<Device>(column(k), unscale, 1, z.onePlane(k));
        continue;
      }
      // A real solver M need not commute with i, but (M r - i M(i r)) / 2 does.
      loadColumn<Device>(column(k + 1), RowWeights<Real>(), 1, z.column(k / 2));
      storeColumn<Device>(z.column(k / 2), RowWeights<Real>(), {0, -1}, 1, column(k));
      loadColumn<Device>(column(k), unscale, 0.5, z.column(k / 2));
    }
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
  RowScaling<Real, Device> scaling_;
  bool interleaved_;
  bool isSkew_;
  Teuchos::RCP<const Operator> inverse_, transposedInverse_;
  Teuchos::RCP<Tpetra::MultiVector<Real, LO, GO, Node>> in_, out_;
};

}  // namespace Schisma

#endif
