#ifndef SCHISMA_OVERLAP_HPP
#define SCHISMA_OVERLAP_HPP

#include <optional>
#include <vector>

#include "Schisma_Equilibrator.hpp"
#include "Schisma_Survey.hpp"

namespace Schisma {

/// The rows of other ranks that a rank factors with its own: as many layers around it as stay a modest share of the
/// work. A *place* is one of the rank's own rows, or counts on from there through these. Every call is collective.
class Overlap {
 public:
  using Device = ColumnHalo::Device;
  static constexpr int outside = -1;

  /// `isWeak` marks the rank's rows without a diagonal.
  Overlap(const LocalGraph& local, const Array<bool, Device>& isWeak, const Survey& survey);

  /// About how many rows it will have for each of A's. This call alone is local.
  static double expectedShare(const Survey& survey);

  /// False on one rank, and where the ranks' parts are so entangled that even one layer would be too much.
  bool exists() const { return halo_.has_value(); }

  // The rest needs that.

  /// Its ghosts are the rows of the overlap.
  const ColumnHalo& halo() const { return *halo_; }
  /// Of each column of the rank's own rows.
  const HostVector<int>& placeOfColumn() const { return placeOfColumn_; }
  /// Where each row of the overlap starts among placeOfEntry() and values().
  const HostVector<int>& start() const { return start_; }
  const HostVector<int>& placeOfEntry() const { return placeOfEntry_; }
  /// For each place.
  const std::vector<bool>& isWeak() const { return isWeak_; }

  /// The entries of the overlap as their owners have scaled them, with the two parts of a complex one side by side.
  template <class Real>
  HostVector<double> values(const ScaledRows<Real>& scaled) const;

 private:
  /// Asks for the rows of `map`, and returns the global columns of their entries.
  HostVector<DefaultGlobal> fetchRows(const LocalGraph& local, const Teuchos::RCP<const LocalGraph::Map>& map);
  void findPlaces(const LocalGraph& local, const LocalGraph::Map& map, const HostVector<DefaultGlobal>& columns);
  void fetchWeakness(const Array<bool, Device>& isWeak);
  void cutOffBrokenRows();

  std::optional<ColumnHalo> halo_;
  Exchange ofEntries_;
  Array<int, Device> sentStart_;
  int sentEntries_ = 0;
  HostVector<int> placeOfColumn_, start_, placeOfEntry_;
  std::vector<bool> isWeak_;
};

}  // namespace Schisma

#endif
