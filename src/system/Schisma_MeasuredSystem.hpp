#ifndef SCHISMA_MEASUREDSYSTEM_HPP
#define SCHISMA_MEASUREDSYSTEM_HPP

#include <functional>
#include <map>
#include <memory>
#include <typeindex>

#include "Schisma_Growth.hpp"
#include "Schisma_MatchedRows.hpp"
#include "Schisma_MeshHints.hpp"
#include "Schisma_Operands.hpp"
#include "Schisma_Precision.hpp"
#include "Schisma_ProductCost.hpp"
#include "Schisma_Survey.hpp"

namespace Schisma {

/// What the user's list, or an enclosing method, asks of the methods on a system.
struct SystemOptions {
  Precision precision = Precision::Mixed;
  OuterLoop outer = OuterLoop::Foreign;
  bool matchesRows = false;    ///< whether the equations may be put in another order
  bool isCoarseLevel = false;  ///< of another system, and so solved many times for each set-up
  bool mayBeFlow = true;       ///< whether a look for a pressure is worth its time
  double stiffness = 1;        ///< of the system that this one was formed from
  MeshHints hints;
  std::function<void()> checkpoint;  ///< called on all ranks between the stages of a set-up; it may throw

  /// Whether M must be one linear operator to the rounding of the scalar, as most of Belos's solvers need.
  bool needsLinearMethods() const { return outer == OuterLoop::Foreign; }
};

/// A linear system with one graph, and all that is known about it. Each measurement is taken when it is first asked
/// for, so a method pays only for those that it needs. Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class MeasuredSystem : public std::enable_shared_from_this<MeasuredSystem<Scalar, LO, GO, Node>> {
 public:
  using Inputs = Operands<Scalar, LO, GO, Node>;
  using Rows = MatrixRows<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;

  /// Checks the operands, and reads no values.
  explicit MeasuredSystem(const Inputs& operands);
  MeasuredSystem(const MeasuredSystem&) = delete;
  MeasuredSystem& operator=(const MeasuredSystem&) = delete;

  /// Gives `system` new values. If it is null or has another graph, it becomes a new one.
  static void update(std::shared_ptr<MeasuredSystem>& system, const Inputs& operands, const SystemOptions& options);

  /// It changes with each update.
  long version() const { return version_; }
  const SystemOptions& options() const { return options_; }
  /// For between the stages of a set-up. It throws MethodFailure if that has passed its WorkLimit. Collective.
  void checkpoint() const;

  const Ranks& ranks() const { return ranks_; }
  double globalRows() const { return static_cast<double>(domain_->getGlobalNumElements()); }
  /// That a rank keeps busy, on average. A device counts as the cores that it is worth.
  double threads() const { return threads_; }
  double rowsPerRank() const { return globalRows() / ranks_.size(); }
  /// The work of waiting for so many halos and reductions.
  double waiting(double halos, double reductions) const {
    return Cost<typename Node::device_type>::waiting(ranks_.size(), halos, reductions);
  }
  /// That of a product with the user's operator.
  double costOfAProduct() const {
    const double entries = rowsPerRank() * (hasEntries_ ? entriesPerRow() : entriesPerRowIfUnknown);
    return costOfCrsProduct<Scalar, typename Node::device_type>(rowsPerRank(), entries, ranks_.size());
  }
  const Teuchos::RCP<const Map>& rangeMap() const { return range_; }

  bool hasEntries() const { return hasEntries_; }
  /// Its matrix is that of rows(), if there are entries.
  const Inputs& operands() const { return operands_; }

  // The rest needs entries.

  /// As the user gave them.
  const Rows& givenRows() const { return given_; }
  /// With the equations in the order of their unknowns.
  const Rows& rows() const { return matched_ ? matched_->rows() : given_; }
  EquationOrder<Map> equationOrder() const { return matched_ ? matched_->order() : EquationOrder<Map>(); }
  bool isMatched() const { return matched_.has_value(); }
  double entriesPerRow() const { return static_cast<double>(rows().crs().getGlobalNumEntries()) / globalRows(); }
  double entriesPerRank() const { return entriesPerRow() * rowsPerRank(); }
  /// Whether it is so small that fixed costs outweigh those that go with its size.
  bool isSmall() const;

  const ColumnHalo& halo();
  const Survey& survey();
  /// The last one that was taken, if any.
  const std::optional<Survey>& lastSurvey() const { return survey_; }
  const Growth& growth();
  /// About how many steps lead across the graph.
  double diameter() { return std::pow(globalRows(), 1 / std::clamp(growth().dimension, 1.0, 3.0)); }
  /// For a lightly damped K - w^2 M, about w^2 over the lowest eigenvalue of K; otherwise 0.
  double resonancesPassed();
  /// How many times more iterations one level should take than the survey's row sums alone suggest.
  double stiffness() { return options_.stiffness * survey().stiffness() * std::max(1.0, resonancesPassed()); }
  /// Whether most rows lie in the bands of a regular grid.
  bool isRegular();

  /// What a class finds out about the system, such as its fields. It is made when first asked for.
  template <class Finding>
  Finding& found() {
    std::shared_ptr<void>& kept = findings_[typeid(Finding)];
    if (!kept) kept = std::make_shared<Finding>(*this);
    return *static_cast<Finding*>(kept.get());
  }

 private:
  /// Returns false if the graph, the maps, the hints or the kind of the values have changed.
  bool refill(const Inputs& operands, const SystemOptions& options);
  void lookForMatching();

  Inputs operands_;
  SystemOptions options_;
  Teuchos::RCP<const Map> domain_, range_;
  Ranks ranks_;
  bool hasEntries_;
  double threads_ = 1;
  long version_ = 0;
  long surveyedAt_ = -1;
  Rows given_;
  std::optional<MatchedRows<Scalar, LO, GO, Node>> matched_;
  std::optional<ColumnHalo> halo_;
  std::optional<RowSample> sample_;  ///< made with the halo
  std::optional<Survey> survey_;
  std::optional<Survey> firstSurvey_;  ///< of a system that methods are chosen for, after any matching
  std::optional<Growth> growth_;
  std::optional<bool> isRegular_;
  std::map<std::type_index, std::shared_ptr<void>> findings_;
};

}  // namespace Schisma

#endif
