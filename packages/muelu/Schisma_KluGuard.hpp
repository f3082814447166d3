#ifndef SCHISMA_KLUGUARD_HPP
#define SCHISMA_KLUGUARD_HPP

#include <MueLu_Level.hpp>

#include "MueLu_GatheredSolver.hpp"

namespace Schisma {

/// One of MueLu's direct solvers, with a GatheredSolver in its place wherever it would be KLU2 on several ranks.
///
/// That is known only at set-up: MueLu falls back on KLU2 for a solver that it lacks, and repartitioning may leave
/// the level on one rank.
template <class Scalar, class LO, class GO, class Node>
class KluGuard : public MueLu::SmootherPrototype<Scalar, LO, GO, Node> {
 public:
  using Prototype = MueLu::SmootherPrototype<Scalar, LO, GO, Node>;
  using MultiVector = Xpetra::MultiVector<Scalar, LO, GO, Node>;

  explicit KluGuard(const Teuchos::RCP<Prototype>& stock) : stock_(stock), chosen_(stock) {
    this->declareConstructionOutcome(false, "");
  }

  void DeclareInput(MueLu::Level& level) const override { stock_->DeclareInput(level); }

  void Setup(MueLu::Level& level) override {
    const auto A = MueLu::Factory::Get<Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>>(level, "A");
    chosen_ = stock_;
    if (A->getRowMap()->getComm()->getSize() > 1 && isKlu()) chosen_ = replacement();
    chosen_->SetProcRankVerbose(this->GetProcRankVerbose());
    chosen_->Setup(level);
    this->IsSetup(true);
  }

  void Apply(MultiVector& x, const MultiVector& b, bool initialGuessIsZero) const override {
    chosen_->Apply(x, b, initialGuessIsZero);
  }
  Teuchos::RCP<Prototype> Copy() const override { return Teuchos::rcp(new KluGuard(stock_->Copy())); }
  std::size_t getNodeSmootherComplexity() const override { return chosen_->getNodeSmootherComplexity(); }
  std::string description() const override { return chosen_->description(); }

 private:
  /// MueLu spells it in one way before the set-up and in another after it.
  bool isKlu() const {
    const std::string text = stock_->description();
    return text.find("Klu") != std::string::npos || text.find("KLU") != std::string::npos;
  }

  Teuchos::RCP<Prototype> replacement() const {
    const Teuchos::ParameterList& given = stock_->GetParameterList();
    if (given.isType<bool>("fix nullspace") && given.get<bool>("fix nullspace")) {
      throw std::invalid_argument(
          "\"fix nullspace\" cannot be honoured with KLU2 on several ranks. Repartition the coarsest level to one "
          "rank, or name another \"coarse: type\".");
    }
    Teuchos::ParameterList list;
    if (given.isSublist("Amesos2")) list.sublist("Amesos2").setParameters(given.sublist("Amesos2"));
    return Teuchos::rcp(new MueLu::GatheredSolver<Scalar, LO, GO, Node>(list));
  }

  Teuchos::RCP<Prototype> stock_;
  Teuchos::RCP<Prototype> chosen_;
};

}  // namespace Schisma

#endif
