#ifndef SCHISMA_COMPARISON_HPP
#define SCHISMA_COMPARISON_HPP

#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "Schisma_Deck.hpp"
#include "Schisma_Report.hpp"

namespace Schisma::Driver {

/// One solver in a race, and how it fared.
struct Entrant {
  std::string name;
  Deck deck;
  /// It has converged only if it did so within the time cap, and by both residuals.
  Report report;

  /// False for a solver that is not available, or that threw.
  bool hasResult() const { return !report.history.empty(); }
};

/// All that --compare tells.
struct Comparison {
  std::vector<Entrant> entrants;  ///< Schisma is the first
  std::optional<std::size_t> winner;
  double timeCap = 0;

  /// The one whose solution is kept.
  const Entrant& winnerOrSchisma() const { return entrants[winner.value_or(0)]; }
};

void writeSummary(std::ostream& out, const Comparison& comparison);
void writeJson(std::ostream& out, const Comparison& comparison);
void writePlot(std::ostream& out, const Comparison& comparison);

}  // namespace Schisma::Driver

#endif
