#ifndef SCHISMA_COARSENINGREGISTRY_HPP
#define SCHISMA_COARSENINGREGISTRY_HPP

#include "Schisma_Coarsening.hpp"
#include "Schisma_MeasuredSystem.hpp"

namespace Schisma {

/// The coarsenings that the key "Coarsening" of the sublist "Multigrid" can name.
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class CoarseningRegistry {
 public:
  /// Returns null if the system does not suit it. Collective.
  using Creator =
      std::function<std::unique_ptr<Coarsening<Scalar, LO, GO, Node>>(MeasuredSystem<Scalar, LO, GO, Node>&)>;

  /// Adds one, unless that name is taken. Call it on all ranks.
  /// \param name, create  Its name, and what makes it.
  /// \param isAutomatic  Whether multigrid takes it unasked, in preference to all that were added before.
  static void add(const std::string& name, Creator create, bool isAutomatic);
  /// All that have been added.
  static std::vector<std::string> names();
  /// The one of this name, or for "Auto" the best that suits. Null if there is none. Collective.
  static std::unique_ptr<Coarsening<Scalar, LO, GO, Node>> create(const std::string& name,
                                                                  MeasuredSystem<Scalar, LO, GO, Node>& system);

 private:
  struct Entry {
    std::string name;
    Creator create;
    bool isAutomatic;
  };
  static std::vector<Entry>& entries();
};

}  // namespace Schisma

#endif
