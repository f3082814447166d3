#ifndef MUELU_GATHEREDSOLVER_HPP
#define MUELU_GATHEREDSOLVER_HPP

#include <MueLu_SmootherPrototype.hpp>
#include <Tpetra_Operator.hpp>
#include <Xpetra_Matrix.hpp>

#include "Schisma_Types.hpp"

namespace MueLu {

/// A direct coarse solver that factors a copy of the matrix on the first rank. On several ranks, the KLU2 that
/// MueLu 13.2 uses by default gives wrong answers.
///
/// \code
/// auto prototype = Teuchos::rcp(new MueLu::GatheredSolver<SC, LO, GO, NO>());
/// manager.SetFactory("CoarseSolver", Teuchos::rcp(new MueLu::SmootherFactory<SC, LO, GO, NO>(prototype)));
/// \endcode
template <class Scalar, class LO = Schisma::DefaultLocal, class GO = Schisma::DefaultGlobal,
          class Node = Schisma::DefaultNode>
class GatheredSolver : public SmootherPrototype<Scalar, LO, GO, Node> {
 public:
  using MultiVector = Xpetra::MultiVector<Scalar, LO, GO, Node>;  ///< MueLu's vectors

  /// A prototype for MueLu::SmootherFactory.
  /// \param list  "Amesos2 solver name", which is KLU2 by default, and that solver's sublist "Amesos2".
  explicit GatheredSolver(const Teuchos::ParameterList& list = Teuchos::ParameterList());

  /// Asks MueLu for the level's matrix.
  void DeclareInput(Level& level) const override;
  /// Gathers the level's matrix and factors it. Collective.
  void Setup(Level& level) override;
  /// The same for a matrix that is at hand.
  void Setup(const Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>& A);
  /// Solves A x = b. Collective.
  void Apply(MultiVector& x, const MultiVector& b, bool initialGuessIsZero = false) const override;
  /// A copy, as MueLu makes one for each level.
  Teuchos::RCP<SmootherPrototype<Scalar, LO, GO, Node>> Copy() const override;
  /// Not known: the invalid value.
  std::size_t getNodeSmootherComplexity() const override { return Teuchos::OrdinalTraits<std::size_t>::invalid(); }
  /// The name of the class.
  std::string description() const override { return "MueLu::GatheredSolver"; }

 private:
  Teuchos::ParameterList list_;
  Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> inverse_;
};

}  // namespace MueLu

#endif
