#ifndef MUELU_HSSSMOOTHER_HPP
#define MUELU_HSSSMOOTHER_HPP

#include <MueLu_SmootherPrototype.hpp>
#include <Xpetra_Matrix.hpp>

#include "Ifpack2_HSS.hpp"

namespace MueLu {

/// Damped HSS as a smoother. On each level it estimates gamma and the degrees by the rule "Smoothing".
///
/// \code
/// auto prototype = Teuchos::rcp(new MueLu::HSSSmoother<SC, LO, GO, NO>());
/// manager.SetFactory("Smoother", Teuchos::rcp(new MueLu::SmootherFactory<SC, LO, GO, NO>(prototype)));
/// \endcode
template <class Scalar, class LO = Schisma::DefaultLocal, class GO = Schisma::DefaultGlobal,
          class Node = Schisma::DefaultNode>
class HSSSmoother : public SmootherPrototype<Scalar, LO, GO, Node> {
 public:
  using MultiVector = Xpetra::MultiVector<Scalar, LO, GO, Node>;
  using Preconditioner = Ifpack2::HSS<Tpetra::RowMatrix<Scalar, LO, GO, Node>>;

  /// \param list  Parameters of Ifpack2::HSS. Here "hss: gamma rule" is "Smoothing" and "hss: damping factor" is
  ///              0.7 unless the list says otherwise.
  explicit HSSSmoother(const Teuchos::ParameterList& list = Teuchos::ParameterList());

  void DeclareInput(Level& level) const override;
  /// A second call keeps the graph work if the level's matrix has kept its graph.
  void Setup(Level& level) override;
  /// The same for a matrix that is at hand.
  void Setup(const Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>& A);
  void Apply(MultiVector& x, const MultiVector& b, bool initialGuessIsZero = false) const override;
  Teuchos::RCP<SmootherPrototype<Scalar, LO, GO, Node>> Copy() const override;
  std::size_t getNodeSmootherComplexity() const override;
  std::string description() const override { return hss_->description(); }

  /// An Ifpack2::HSS without a matrix, with the defaults of a smoother and the changes in `list`.
  static Teuchos::RCP<Preconditioner> preconditionerFor(const Teuchos::ParameterList& list);
  /// The smoother for the transposed matrix, which shares this one's set-up.
  Teuchos::RCP<HSSSmoother> transposed() const;
  const Preconditioner& getPreconditioner() const { return *hss_; }

 private:
  Teuchos::ParameterList list_;
  Teuchos::RCP<Preconditioner> hss_;
  Teuchos::ETransp mode_ = Teuchos::NO_TRANS;
};

}  // namespace MueLu

#endif
