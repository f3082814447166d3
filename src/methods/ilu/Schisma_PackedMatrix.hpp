#ifndef SCHISMA_PACKEDMATRIX_HPP
#define SCHISMA_PACKEDMATRIX_HPP

#include "Schisma_Equilibrator.hpp"
#include "Schisma_PackedRows.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

/// A new order of a rank's rows, on the device.
struct RowRenumbering {
  int rows, ghosts;
  const int* order;     ///< the old row for each new one
  const int* position;  ///< the reverse
};

/// A rank's scaled and reordered rows of A, without the negligible entries. Those in ghosts' columns lie apart, so that
/// the rest can be worked on while the halo travels. It remembers where each entry came from.
template <class Value, int Planes, class Device>
class PackedMatrix {
 public:
  struct Part : PackStorage<Value, Planes, Device> {
    Array<int, Device> sources;       ///< among A's values; negative for padding
    Mirrored<int, Device> laneOfRow;  ///< in which it starts; negative if it has no entries here
  };

  /// Finds the pattern, for which refill() is then due. `kept` counts the entries of each old row that are not
  /// negligible.
  template <class Real>
  void layOut(const ScaledRows<Real>& scaled, const int* kept, const RowRenumbering& to) {
    rows_ = to.rows;
    std::array<Mirrored<int, Device>, 2> lengths;
    for (auto& ofPart : lengths) ofPart.resize(rows_);
    int* const own = lengths[0].device();
    int* const ofGhosts = lengths[1].device();
    dropsEntries_ =
        largestOf<Device>(
            rows_, 0, KOKKOS_LAMBDA(int i) {
              const int row = to.order[i];
              int ghosts = 0;
              if (to.ghosts > 0)
                forKept(scaled, row, [&](int j, std::size_t, const EntryValue&) { ghosts += int{j >= to.rows}; });
              own[i] = kept[row] - ghosts;
              ofGhosts[i] = ghosts;
              return static_cast<double>(scaled.matrix.start[row + 1] - scaled.matrix.start[row] - kept[row]);
            }) > 0;

    // Sorting rows that are far apart would save little padding, and cost the cache.
    constexpr int rowsSortedTogether = 256;
    HostVector<int> groups(rows_);
    for (int i = 0; i < rows_; ++i) groups[i] = i / rowsSortedTogether;
    for (int k = 0; k < (to.ghosts > 0 ? 2 : 1); ++k) {
      lengths[k].copyToHost();
      const Packing packing(lengths[k].host(), groups, !actsAsDevice<Device>());
      bool isWritten = false;
      for (bool isNear = k == 0 && seemsNear(scaled, to); !isWritten; isNear = false) {
        Part& part = parts_[k];
        part.layOut(packing, isNear);
        part.onDevice([&](const auto& packs) { isWritten = write(part, packs, k == 1, scaled, kept, to); });
      }
    }
  }

  /// `left` and `right` are the factors of the rank's own rows and columns, in the new order.
  template <class Real>
  void refill(const ScaledRows<Real>& scaled, const Real* left, const Real* right) {
    for (const Part& part : parts_) {
      const Real* const ofColumns = &part == &own() ? right : scaled.right + rows_;
      part.onDevice(
          [&](const auto& packs) { refill(packs, part.sources.data(), scaled.matrix.values, left, ofColumns); });
    }
  }

  /// Whether the entries that were left out are still negligible.
  template <class Real>
  bool fits(const ScaledRows<Real>& scaled, const int* kept) const {
    if (!dropsEntries_) return true;
    spend(Cost<Device>::visiting(entries()));
    return largestOf<Device>(
               rows_, 0, KOKKOS_LAMBDA(int row) {
                 int count = 0;
                 if (scaled.matrix.start[row + 1] - scaled.matrix.start[row] == static_cast<std::size_t>(kept[row]))
                   return 0.0;
                 forKept(scaled, row, [&](int, std::size_t, const EntryValue&) { ++count; });
                 return 1.0 * (count - kept[row]);
               }) == 0;
  }

  const Part& own() const { return parts_[0]; }
  const Part& ofGhosts() const { return parts_[1]; }
  /// With the padding.
  double entries() const { return static_cast<double>(own().size() + ofGhosts().size()); }

  int rows() const { return rows_; }

  /// Makes the values ready for forRow().
  void copyToHost() const {
    for (const Part& part : parts_) part.values().copyToHost();
  }
  /// Calls visit(column, value) for the entries of a row, on the host. The columns of ghosts count on from rows().
  template <class Visit>
  void forRow(int row, const Visit& visit) const {
    for (int k = 0; k < (ofGhosts().packs() > 0 ? 2 : 1); ++k) {
      const int lane = parts_[k].laneOfRow.host()[row];
      if (lane < 0) continue;
      parts_[k].onHost([&](const auto packs) {
        packs.forRowIn(lane, [&](int column, const auto& value) {
          if (value != Value(0)) visit(k * rows_ + column, value);
        });
      });
    }
  }

  // The rest is public because CUDA takes no lambda in a private function.

  /// Calls visit(halo index, source, value) for the entries of an old row that are not negligible.
  template <class Real, class Visit>
  KOKKOS_FORCEINLINE_FUNCTION static void forKept(const ScaledRows<Real>& scaled, int row, const Visit& visit) {
    scaled.template forNonzeros<Planes>(row, [&](int j, std::size_t source, const EntryValue& a) {
      if (a.size() > Equilibrator<Real>::negligible) visit(j, source, a);
    });
  }

  /// Whether, in a sample of the rows, a NearIndex holds all columns.
  template <class Real>
  static bool seemsNear(const ScaledRows<Real>& scaled, const RowRenumbering& to) {
    constexpr int step = 256;
    return largestOf<Device>((to.rows + step - 1) / step, 0, KOKKOS_LAMBDA(int k) {
             double reach = 0;
             forKept(scaled, to.order[k * step], [&](int j, std::size_t, const EntryValue&) {
               if (j < to.rows) reach = larger(reach, absolute<double>(to.position[j] - k * step));
             });
             return reach;
           }) <= std::numeric_limits<NearIndex>::max();
  }

  /// Returns whether all columns fit.
  template <class Rows, class Real>
  static bool write(Part& part, const Rows& packs, bool isOfGhosts, const ScaledRows<Real>& scaled, const int* kept,
                    const RowRenumbering& to) {
    reserve(part.sources, "sources", part.size());
    part.laneOfRow.resize(to.rows);
    int* const sources = part.sources.data();
    int* const laneOfRow = part.laneOfRow.device();
    spend(Cost<Device>::visiting(2.0 * packs.size));
    Kokkos::parallel_for(
        "Schisma::clearLanes", range<Device>(0, to.rows), KOKKOS_LAMBDA(int i) { laneOfRow[i] = -1; });
    const double misfits = largestOf<Device>(
        packs.packs, 0, KOKKOS_LAMBDA(int pack) {
          bool fits = true;
          packs.clear(pack);
          for (auto at = packs.begin(pack * packLanes), end = packs.end(pack * packLanes); at < end; ++at)
            sources[at] = -1;
          packs.forRowsOf(pack, [&](int row, int lane, auto cursor) {
            if (pack + 4 < packs.packs) {
              prefetch(scaled.matrix.start + to.order[packs.rows[lane + 4 * packLanes]]);
              const std::size_t* const soon = scaled.matrix.start + to.order[packs.rows[lane + 2 * packLanes]];
              prefetch(scaled.matrix.columns + soon[0]);
              prefetch(scaled.matrix.columns + soon[1]);
            }
            laneOfRow[row] = lane;
            const auto put = [&](int j, std::size_t source, const EntryValue& /*value*/) {
              if ((j >= to.rows) != isOfGhosts) return;
              const std::ptrdiff_t at = cursor.next();
              fits &= packs.setColumn(at, row, isOfGhosts ? j - to.rows : to.position[j]);
              sources[at] = static_cast<int>(source);
            };
            const std::size_t first = scaled.matrix.start[to.order[row]], end = scaled.matrix.start[to.order[row] + 1];
            if (end - first > static_cast<std::size_t>(kept[to.order[row]])) return forKept(scaled, to.order[row], put);
            for (std::size_t source = first; source < end; ++source)
              put(scaled.placeOfColumn[scaled.matrix.columns[source]], source, {});
          });
          return fits ? 0.0 : 1.0;
        });
    part.columns().copyToHost();
    part.laneOfRow.copyToHost();
    return misfits == 0;
  }

  template <class Rows, class Real>
  static void refill(const Rows& packs, const int* sources, const Real* values, const Real* left, const Real* right) {
    spend(Cost<Device>::visiting(packs.size) / 2);
    Kokkos::parallel_for(
        "Schisma::refillPacks", range<Device>(0, packs.packs), KOKKOS_LAMBDA(int pack) {
          Real ofRows[packLanes];
          const Real* ofColumns[packLanes];
          for (int k = 0; k < packLanes; ++k) {
            ofRows[k] = left[packs.rows[pack * packLanes + k]];
            ofColumns[k] = right + packs.origin(pack * packLanes + k);
          }
          // A's rows lie in another order, so their values are fetched ahead.
          constexpr std::ptrdiff_t ahead = 32 * packLanes + 1;
          for (auto at = packs.begin(pack * packLanes), end = packs.end(pack * packLanes); at < end; at += packLanes) {
            SCHISMA_UNROLL
            for (int k = 0; k < packLanes; ++k) {
              if (at + ahead + packLanes < packs.size)
                prefetch(values + std::ptrdiff_t{Planes} * sources[at + ahead + k]);
              const int source = sources[at + k];
              const Real factor = (source < 0 ? 0 : ofRows[k]) * ofColumns[k][packs.columns[at + k]];
              const Real* const a = values + std::ptrdiff_t{Planes} * larger(source, 0);
              packs.setValue(at + k, makeNumber<Value, Planes>(static_cast<Value>(factor * a[0]),
                                                               static_cast<Value>(factor * a[Planes - 1])));
            }
          }
        });
  }

 private:
  int rows_ = 0;
  bool dropsEntries_ = false;
  std::array<Part, 2> parts_;
};

}  // namespace Schisma

#endif
