#include "Schisma_MethodRegistry.hpp"
#include "Schisma_ReductionMethod.hpp"

#include "Schisma_DirectMethod.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_IluMethod.hpp"
#include "Schisma_MultigridMethod.hpp"
#include "Schisma_PmhssMethod.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
auto MethodRegistry<Scalar, LO, GO, Node>::entries() -> std::vector<std::pair<std::string, Variants>>& {
  using Creators = std::vector<Creator>;
  using Multigrid = MultigridMethod<Scalar, LO, GO, Node>;
  const auto hss = [](const MethodSettings& settings) {
    return Creators{creatorOf<HssMethod<Scalar, LO, GO, Node>>(settings.hss)};
  };
  const auto hssMultigrid = [](const MethodSettings&) {
    return Creators{creatorOf<Multigrid>(MultigridSettings::ofHss())};
  };
  const auto multigrid = [](const MethodSettings& settings) {
    return Creators{creatorOf<Multigrid>(settings.multigrid)};
  };
  const auto ilu = [](const MethodSettings& settings) {
    Creators creators;
    for (const IluVariant& variant : IluVariant::ladder(settings.ilu))
      creators.push_back(creatorOf<IluMethod<Scalar, LO, GO, Node>>(variant));
    return creators;
  };
  const auto direct = [](const MethodSettings& settings) {
    using Direct = DirectMethod<Scalar, LO, GO, Node>;
    return Creators{creatorOf<Direct>(settings.directMegabytes, Precision::Mixed),
                    creatorOf<Direct>(settings.directMegabytes, Precision::Full)};
  };
  const auto pmhss = [](const MethodSettings& settings) {
    Creators creators;
    for (const Precision precision : {Precision::Mixed, Precision::Full}) {
      for (const char* const name : {"Multigrid", "Direct"}) {
        const auto inner = MethodRegistry<RealOf<Scalar>, LO, GO, Node>::offers(name, settings).front();
        creators.push_back(creatorOf<PmhssMethod<Scalar, LO, GO, Node>>(inner, precision));
      }
    }
    return creators;
  };
  static std::vector<std::pair<std::string, Variants>> all = [&] {
    std::vector<std::pair<std::string, Variants>> builtIn{{"HSS", hss},           {"HSS Multigrid", hssMultigrid},
                                                          {"Incomplete LU", ilu}, {"Multigrid", multigrid},
                                                          {"Direct", direct},     {"PMHSS", pmhss}};
    if constexpr (planesOf<Scalar> == 1) {
      builtIn.emplace_back("Reduction", [](const MethodSettings& settings) {
        std::vector<Offer<Scalar, LO, GO, Node>> nested;
        for (const char* const name : {"HSS", "Incomplete LU", "Multigrid", "Direct"}) {
          for (auto& offer : offers(name, settings)) nested.push_back(std::move(offer));
        }
        return Creators{creatorOf<ReductionMethod<Scalar>>(nested)};
      });
    }
    return builtIn;
  }();
  return all;
}

template <class Scalar, class LO, class GO, class Node>
void MethodRegistry<Scalar, LO, GO, Node>::add(const std::string& name, Variants variants) {
  const std::vector<std::string> taken = names();
  if (name != "Auto" && std::count(taken.begin(), taken.end(), name) == 0)
    entries().emplace_back(name, std::move(variants));
}

template <class Scalar, class LO, class GO, class Node>
std::vector<std::string> MethodRegistry<Scalar, LO, GO, Node>::names() {
  std::vector<std::string> all;
  for (const auto& entry : entries()) all.push_back(entry.first);
  return all;
}

template <class Scalar, class LO, class GO, class Node>
std::vector<Offer<Scalar, LO, GO, Node>> MethodRegistry<Scalar, LO, GO, Node>::offers(const std::string& name,
                                                                                      const MethodSettings& settings) {
  std::vector<Offer<Scalar, LO, GO, Node>> all;
  for (const auto& [known, variants] : entries()) {
    if (name != "Auto" && name != known) continue;
    for (Creator& create : variants(settings)) all.push_back({known, std::move(create)});
  }
  return all;
}

// The complex methods nest real ones, which must be those of the real library.
#ifdef SCHISMA_COMPILING_COMPLEX
#define SCHISMA_DECLARE(Real) extern template class MethodRegistry<SCHISMA_TPETRA_TYPES(Real)>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_DECLARE)
#undef SCHISMA_DECLARE
#endif

#define SCHISMA_INSTANTIATE(Scalar) template class MethodRegistry<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
