#ifndef SCHISMA_METHODREGISTRY_HPP
#define SCHISMA_METHODREGISTRY_HPP

#include "Schisma_MethodSettings.hpp"
#include "Schisma_OperatorMethod.hpp"

namespace Schisma {

/// The methods that the key "Method" can name, and that "Auto" chooses among.
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class MethodRegistry {
 public:
  /// Makes one variant of a method for a system.
  using Creator = typename Offer<Scalar, LO, GO, Node>::Creator;
  /// Lists the variants of a method that the settings leave open.
  using Variants = std::function<std::vector<Creator>(const MethodSettings&)>;

  /// Adds a method, unless that name is taken. Call it on all ranks, before a list names it.
  static void add(const std::string& name, Variants variants);
  /// The same for a class with one variant, such as one that derives from OperatorMethod.
  template <class Made>
  static void add(const std::string& name) {
    add(name, [](const MethodSettings&) { return std::vector<Creator>{creatorOf<Made>()}; });
  }

  /// All that have been added.
  static std::vector<std::string> names();
  /// The variants of the method `name`, or of all for "Auto".
  static std::vector<Offer<Scalar, LO, GO, Node>> offers(const std::string& name, const MethodSettings& settings);

 private:
  static std::vector<std::pair<std::string, Variants>>& entries();
};

}  // namespace Schisma

#endif
