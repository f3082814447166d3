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
  using MultiVector = Xpetra::MultiVector<Scalar, LO, GO, Node>;                 ///< MueLu's vectors
  using Preconditioner = Ifpack2::HSS<Tpetra::RowMatrix<Scalar, LO, GO, Node>>;  ///< what does the smoothing

  /// A prototype for MueLu::SmootherFactory.
  /// \param list  Parameters of Ifpack2::HSS. Here "hss: gamma rule" is "Smoothing" and "hss: damping factor" is
  ///              0.7 unless the list says otherwise.
  explicit HSSSmoother(const Teuchos::ParameterList& list = Teuchos::ParameterList());

  /// Asks MueLu for the level's matrix.
  void DeclareInput(Level& level) const override;
  /// Sets HSS up for the level's matrix. A second call keeps the graph work if that matrix has kept its graph.
  void Setup(Level& level) override;
  /// The same for a matrix that is at hand.
  void Setup(const Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>& A);
  /// Improves x by the sweeps on A x = b. Collective.
  void Apply(MultiVector& x, const MultiVector& b, bool initialGuessIsZero = false) const override;
  /// A copy, as MueLu makes one for each level.
  Teuchos::RCP<SmootherPrototype<Scalar, LO, GO, Node>> Copy() const override;
  /// The cost of Apply(), for MueLu's summary.
  std::size_t getNodeSmootherComplexity() const override;
  /// That of getPreconditioner().
  std::string description() const override { return hss_->description(); }

  /// An Ifpack2::HSS without a matrix, with the defaults of a smoother and the changes in `list`.
  static Teuchos::RCP<Preconditioner> preconditionerFor(const Teuchos::ParameterList& list);
  /// The smoother for the transposed matrix, which shares this one's set-up.
  Teuchos::RCP<HSSSmoother> transposed() const;
  /// This level's Ifpack2::HSS, which tells gamma and the spectrum.
  const Preconditioner& getPreconditioner() const { return *hss_; }

 private:
  Teuchos::ParameterList list_;
  Teuchos::RCP<Preconditioner> hss_;
  Teuchos::ETransp mode_ = Teuchos::NO_TRANS;
};

}  // namespace MueLu

#endif
