#ifndef SCHISMA_METHODSETTINGS_HPP
#define SCHISMA_METHODSETTINGS_HPP

#include "Schisma_IluSettings.hpp"
#include "Schisma_MeshHints.hpp"
#include "Schisma_MultigridSettings.hpp"
#include "Schisma_Settings.hpp"

namespace Schisma {

/// What a list says about the methods and the choice among them. docs/parameters.md explains each field.
struct MethodSettings {
  std::string method = "Auto";
  Settings hss;
  IluSettings ilu;
  MultigridSettings multigrid;
  int directMegabytes = -1;
  MeshHints hints;
  int expectedSolves = 0;
  bool keepsHistory = true;

  /// Whether a set-up under one serves the other, if both have the same `hss`.
  bool setsUpLike(const MethodSettings& other) const {
    return std::tie(method, ilu, multigrid, directMegabytes, hints, keepsHistory) ==
           std::tie(other.method, other.ilu, other.multigrid, other.directMegabytes, other.hints, other.keepsHistory);
  }
};

}  // namespace Schisma

#endif
