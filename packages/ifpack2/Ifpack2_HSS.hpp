#ifndef IFPACK2_HSS_HPP
#define IFPACK2_HSS_HPP

#include <Tpetra_CrsMatrix_fwd.hpp>
#include <memory>

#include "Schisma_Parameters.hpp"
#include "Schisma_Plan.hpp"
#include "Schisma_PreconditionerBase.hpp"

namespace Schisma {
template <class Scalar, class LO, class GO, class Node>
class HssMethod;
template <class Scalar, class LO, class GO, class Node>
class MeasuredSystem;
}  // namespace Schisma

namespace Ifpack2 {

/// The Hermitian/skew-Hermitian splitting as a preconditioner, for a square A whose Hermitian part H is definite.
///
/// The method is that of Bai, Golub and Ng (2003), and the estimate that of Zou and Magoules (arXiv 1909.01481).
/// One sweep is  2 gamma (gamma D + S)^-1 D (gamma D + H)^-1,  with both inverses approximated. S is the skew part
/// of A, and D is by default H's diagonal. compute() estimates the shift gamma. With the default parameters the sweep
/// is a fixed linear operator, and apply() makes no global reduction. docs/parameters.md lists the keys.
///
/// \tparam MatrixType  A Tpetra::RowMatrix, as for Ifpack2's own classes.
template <class MatrixType>
class HSS
    : public Schisma::PreconditionerBase<typename MatrixType::scalar_type, typename MatrixType::local_ordinal_type,
                                         typename MatrixType::global_ordinal_type, typename MatrixType::node_type> {
  using Scalar = typename MatrixType::scalar_type;
  using LO = typename MatrixType::local_ordinal_type;
  using GO = typename MatrixType::global_ordinal_type;
  using Node = typename MatrixType::node_type;
  using Base = Schisma::PreconditionerBase<Scalar, LO, GO, Node>;

 public:
  using typename Base::multivector_type;
  using typename Base::operator_type;
  using method_type = Schisma::HssMethod<Scalar, LO, GO, Node>;  ///< internal

  /// Does no work until initialize() or compute().
  /// \param A  A matrix; or an operator with a transposed apply; or null, to be set later or given as H and S.
  explicit HSS(const Teuchos::RCP<const operator_type>& A);
  ~HSS() override;

  /// Changes the keys that the list names and keeps the others. A list that is refused changes nothing.
  /// The sweeps, the damping and the starting solution take effect at once; the rest, at the next compute().
  void setParameters(const Teuchos::ParameterList& list) override;
  /// Every key with its default and its help.
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const;
  /// Every key with its present value.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override;
  /// The same as a struct.
  const Schisma::Settings& getSettings() const { return parameters_.settings; }

  /// True: apply() takes every mode.
  bool hasTransposeApply() const override { return true; }
  /// True: see setZeroStartingSolution().
  bool supportsZeroStartingSolution() override { return true; }
  /// Sets "hss: zero starting solution".
  void setZeroStartingSolution(bool zero) override { parameters_.settings.zeroStartingSolution = zero; }

  /// Whether apply() is one fixed linear map of X. If not, the outer method must be flexible.
  bool isLinear() const;

  /// The shift in use, for the scaled matrix where scaling is on. Needs compute().
  double getGamma() const;
  /// What set-up measured. Needs compute().
  const Schisma::Spectrum& getSpectrum() const;
  /// The tolerances and degrees of the inner solves. Needs compute().
  const Schisma::Plan& getPlan() const;

  /// \cond
  /// For a multigrid or a test that runs the sweeps itself. Needs compute(). Collective.
  std::shared_ptr<method_type> lendMethod() const;
  /// What the keys have brought beside A.
  Schisma::Operands<Scalar, LO, GO, Node> operandsFor(const Teuchos::RCP<const operator_type>& A) const;
  /// For Belos::HSSSolMgr: from now on this shows the solver's system, and compute() does no work. Where the solver
  /// does not run HSS, that is set up when it is first needed.
  void show(const std::shared_ptr<Schisma::MeasuredSystem<Scalar, LO, GO, Node>>& system,
            const std::shared_ptr<method_type>& running);
  /// \endcond

 private:
  void release() override;
  void initializeImpl() override;
  void computeImpl() override;
  void applyImpl(const multivector_type& X, multivector_type& Y, Teuchos::ETransp mode, Scalar alpha,
                 Scalar beta) const override;
  std::string findings() const override;
  Teuchos::RCP<const operator_type> standIn() const override { return parameters_.operands.hermitianPart; }

  /// It may not be set up yet.
  std::shared_ptr<method_type> method() const;
  /// Set up if that takes no collective call, and otherwise with what is known.
  const method_type& describedMethod() const;
  void subtractProduct(const multivector_type& x, multivector_type& residual, Teuchos::ETransp mode) const;

  Schisma::Parameters<Scalar, LO, GO, Node> parameters_;
  bool computedLinear_ = true;
  bool isShowing_ = false;
  std::shared_ptr<Schisma::MeasuredSystem<Scalar, LO, GO, Node>> system_;
  mutable std::shared_ptr<method_type> method_;
  std::weak_ptr<method_type> shown_;
  mutable Teuchos::RCP<multivector_type> iterate_, residual_;
};

}  // namespace Ifpack2

#endif
