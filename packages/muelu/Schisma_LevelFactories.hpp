#ifndef SCHISMA_LEVELFACTORIES_HPP
#define SCHISMA_LEVELFACTORIES_HPP

#include <MueLu_DirectSolver.hpp>
#include <MueLu_FactoryManager.hpp>
#include <MueLu_SmootherFactory.hpp>

#include "MueLu_HSSSmoother.hpp"
#include "Schisma_KluGuard.hpp"
#include "Schisma_MueLuLists.hpp"

namespace Schisma {

/// Puts Schisma's smoothers into the factories that MueLu made for a level.
///
/// A hierarchy keeps its factories and runs them again when it is reused. They are changed in place because
/// "reuse: type" knows them by their addresses.
template <class Scalar, class LO, class GO, class Node>
class LevelFactories {
 public:
  using Manager = MueLu::FactoryManager<Scalar, LO, GO, Node>;

  explicit LevelFactories(Manager& manager) : manager_(manager) {}

  /// The factories were made from MueLuLists::withStandIns().
  void replaceStandIns(const MueLuLists::LevelRequests& requests) {
    if (requests.hasOwnSingleSmoother && manager_.hasFactory("Smoother")) {
      // Separate smoothers for the two sides, inherited from the top of the list, would hide the level's own.
      manager_.SetFactory("PreSmoother", manager_.GetFactory("Smoother"));
      manager_.SetFactory("PostSmoother", manager_.GetFactory("Smoother"));
    }
    const Prototype before = hssFor(requests.before);
    const Prototype after = requests.after.isSameAs(requests.before) ? before : hssFor(requests.after);
    if (factoryOf("PreSmoother").get() == factoryOf("PostSmoother").get()) {
      replace("PreSmoother", before, after);
    } else {
      replace("PreSmoother", before, before);
      replace("PostSmoother", after, after);
    }
    const Prototype coarse = hssFor(requests.coarse);
    replace("CoarseSolver", coarse, coarse);
  }

  void guardCoarseSolver() {
    const auto factory = factoryOf("CoarseSolver");
    if (factory.is_null()) return;
    Prototype before;
    Prototype after;
    factory->GetSmootherPrototypes(before, after);
    const Prototype first = guarded(before);
    factory->SetSmootherPrototypes(first, after.get() == before.get() ? first : guarded(after));
    manager_.SetFactory("CoarseSolver", factory);  // a manager may forget a default
  }

 private:
  using Prototype = Teuchos::RCP<MueLu::SmootherPrototype<Scalar, LO, GO, Node>>;
  using SmootherFactory = MueLu::SmootherFactory<Scalar, LO, GO, Node>;

  static Prototype hssFor(const MueLuLists::Request& request) {
    if (!request.isHSS()) return Teuchos::null;
    return Teuchos::rcp(new MueLu::HSSSmoother<Scalar, LO, GO, Node>(request.params));
  }

  static Prototype guarded(const Prototype& prototype) {
    if (dynamic_cast<const MueLu::DirectSolver<Scalar, LO, GO, Node>*>(prototype.get()) == nullptr) return prototype;
    return Teuchos::rcp(new KluGuard<Scalar, LO, GO, Node>(prototype));
  }

  Teuchos::RCP<SmootherFactory> factoryOf(const std::string& name) const {
    return Teuchos::rcp_const_cast<SmootherFactory>(
        Teuchos::rcp_dynamic_cast<const SmootherFactory>(manager_.GetFactory(name)));
  }

  /// A null prototype leaves its side as it is.
  void replace(const std::string& name, const Prototype& before, const Prototype& after) {
    if (before.is_null() && after.is_null()) return;
    const auto factory = factoryOf(name);
    if (factory.is_null()) throw std::invalid_argument("The list leaves no \"" + name + "\" for HSS to be.");
    Prototype oldBefore;
    Prototype oldAfter;
    factory->GetSmootherPrototypes(oldBefore, oldAfter);
    factory->SetSmootherPrototypes(before.is_null() ? oldBefore : before, after.is_null() ? oldAfter : after);
  }

  Manager& manager_;
};

}  // namespace Schisma

#endif
