#include "Schisma_CoarseningRegistry.hpp"

#include "Schisma_AuxiliarySpaces.hpp"
#include "Schisma_FlowAggregation.hpp"
#include "Schisma_LinearElements.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
auto CoarseningRegistry<Scalar, LO, GO, Node>::entries() -> std::vector<Entry>& {
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  static std::vector<Entry> all = [] {
    std::vector<Entry> builtIn{{"Pairwise Aggregation",
                                [](System&) { return std::make_unique<PairwiseAggregation<Scalar, LO, GO, Node>>(); },
                                true}};
    if constexpr (planesOf<Scalar> == 1) {
      const auto quadratic = [](System& system) {
        const bool suits =
            system.survey().isSymmetric && !system.template found<LinearElements<Scalar>>().interpolation().is_null();
        return suits ? std::make_unique<QuadraticToLinear<Scalar>>(system.template found<LinearElements<Scalar>>())
                     : nullptr;
      };
      const auto flow = [](System& system) {
        const bool suits = system.options().mayBeFlow && hasPressure(system);
        return suits ? std::make_unique<FlowAggregation<Scalar>>(*system.template found<Fields<Scalar>>().flow())
                     : nullptr;
      };
      const auto edges = [](System& system) {
        const MeshHints& hints = system.options().hints;
        return hints.gradient.is_null() ? nullptr : std::make_unique<AuxiliarySpaces<Scalar>>(hints);
      };
      builtIn.insert(
          builtIn.end(),
          {{"Linear Elements", quadratic, true}, {"Flow Fields", flow, true}, {"Auxiliary Spaces", edges, true}});
    }
    return builtIn;
  }();
  return all;
}

template <class Scalar, class LO, class GO, class Node>
void CoarseningRegistry<Scalar, LO, GO, Node>::add(const std::string& name, Creator create, bool isAutomatic) {
  const std::vector<std::string> taken = names();
  if (std::count(taken.begin(), taken.end(), name) == 0) entries().push_back({name, std::move(create), isAutomatic});
}

template <class Scalar, class LO, class GO, class Node>
std::vector<std::string> CoarseningRegistry<Scalar, LO, GO, Node>::names() {
  std::vector<std::string> all;
  for (const Entry& entry : entries()) all.push_back(entry.name);
  return all;
}

template <class Scalar, class LO, class GO, class Node>
auto CoarseningRegistry<Scalar, LO, GO, Node>::create(const std::string& name,
                                                      MeasuredSystem<Scalar, LO, GO, Node>& system)
    -> std::unique_ptr<Coarsening<Scalar, LO, GO, Node>> {
  for (auto entry = entries().rbegin(); entry != entries().rend(); ++entry) {
    if (!(name == "Auto" ? entry->isAutomatic : entry->name == name)) continue;
    if (auto coarsening = entry->create(system)) return coarsening;
  }
  return nullptr;
}

#define SCHISMA_INSTANTIATE(Scalar) template class CoarseningRegistry<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
