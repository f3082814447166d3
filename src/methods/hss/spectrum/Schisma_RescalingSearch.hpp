#ifndef SCHISMA_RESCALINGSEARCH_HPP
#define SCHISMA_RESCALINGSEARCH_HPP

#include <functional>

#include "Schisma_RowRescaling.hpp"

namespace Schisma {

/// How definite H is under a rescaling: negative if it is not, and otherwise the higher, the fewer steps a solve needs.
using RemedyScore = std::function<double(const RowRescaling&)>;

/// A quick search costs about as much as a short solve. A thorough one also balances, for many times that.
enum class SearchEffort { None, Quick, Thorough };

/// Which remedies to try.
struct RescalingRange {
  SearchEffort effort;
  bool hasRows;
  bool signsMayHelp;
  bool mayRotate;
};

/// Tries the simplest remedies first, and keeps one only if it does clearly better than the one before. The result is
/// none if nothing helps.
RowRescaling findRescaling(const RemedyScore& scoreOf, const RescalingRange& range);

}  // namespace Schisma

#endif
