#ifndef SCHISMA_SUBDOMAIN_HPP
#define SCHISMA_SUBDOMAIN_HPP

#include <functional>
#include <optional>
#include <tuple>
#include <vector>

#include "Schisma_IluSettings.hpp"
#include "Schisma_Overlap.hpp"
#include "Schisma_PackedMatrix.hpp"

namespace Schisma {

/// A handle on the rows that a rank factors, on the host. They are numbered by their *position* in the elimination.
template <class Value, int Planes>
struct SubdomainRows {
  const PackedMatrix<Value, Planes, DefaultDevice>& own;
  // Null without an overlap, where a row's position is its number in `own`. A negative position is outside.
  const int* rowAtPosition = nullptr;     ///< in `own`, or counting on through the overlap
  const int* positionOfColumn = nullptr;  ///< of `own`
  const int* start = nullptr;             ///< of each row of the overlap
  const int* positionOfEntry = nullptr;
  const double* values = nullptr;

  /// Calls visit(position, value) for the entries of a row.
  template <class Visit>
  void forRow(int position, const Visit& visit) const {
    if (rowAtPosition == nullptr)
      return own.forRow(position, [&](int j, auto value) { visit(j < own.rows() ? j : -1, value); });
    const int row = rowAtPosition[position];
    if (row < own.rows()) return own.forRow(row, [&](int j, auto value) { visit(positionOfColumn[j], value); });
    for (std::ptrdiff_t at = start[row - own.rows()]; at < start[row - own.rows() + 1]; ++at) {
      const auto value = makeNumber<Value, Planes>(static_cast<Value>(values[Planes * at]),
                                                   static_cast<Value>(values[Planes * at + Planes - 1]));
      if (value != Value(0)) visit(positionOfEntry[at], value);
    }
  }
};

/// To each entry, while it is being found.
constexpr double visitsForCuthillMcKee = 3, visitsForMinimumDegree = 20;

/// Restricted additive Schwarz (Cai and Sarkis, SIAM J. Sci. Comput. 21(2), 1999). A rank solves on its rows and its
/// Overlap, and keeps the result in its own rows. Its threads share that out in the same way: each has a *part*, which
/// is a run of positions that reaches a little into the next.
class Subdomain {
 public:
  using Device = Overlap::Device;

  struct Part {
    RowRange positions;
    int offset;  ///< of its rows in a work vector
  };

  /// `overlap` must outlive this.
  Subdomain(const LocalGraph& local, const ColumnHalo& halo, const Overlap& overlap, const std::vector<bool>& isWeak,
            EliminationOrder kind);

  /// The rank's own rows by their positions, which is their order in packs and Blocks.
  const HostVector<int>& ownOrder() const { return ownOrder_; }
  const std::vector<Part>& parts() const { return parts_; }

  /// `values` are those of the overlap.
  template <class Value, int Planes>
  SubdomainRows<Value, Planes> rows(const PackedMatrix<Value, Planes, Device>& own,
                                    const HostVector<double>& values) const {
    own.copyToHost();
    if (!overlap_.exists()) return {own};
    return {
        own,          rowAtPosition_.data(), positionOfColumn_.data(), overlap_.start().data(), positionOfEntry_.data(),
        values.data()};
  }

  /// z = M r or M^H r, where solve(k, from, to) inverts part k or its adjoint. Collective.
  template <class T>
  using PartSolve = std::function<void(int part, Block<T> from, Block<T> to)>;
  template <class T>
  void apply(const PartSolve<T>& solve, Block<T> r, Block<T> z, bool adjoint);

  // The steps of apply(). They are public because CUDA takes no lambda in a private function.
  template <class T>
  void spread(Block<T> r, Block<T> work, bool adjoint);
  template <class T>
  void collect(Block<T> work, Block<T> z, bool adjoint);

 private:
  template <class T>
  struct Buffers {
    std::optional<Halo<T, Device>> halo;
    BlockStorage<T, Device> work;
  };

  void numberByPositions(const ColumnHalo& halo, const HostVector<int>& order);
  /// Each part reaches so many `bandwidths` into the next.
  void cutIntoParts(const HostGraph& graph, const HostVector<int>& order, int bandwidths);

  const Overlap& overlap_;
  int ownRows_, workRows_ = 0;
  HostVector<int> ownOrder_, rowAtPosition_, positionOfColumn_, positionOfEntry_;
  std::vector<Part> parts_;
  Array<int, Device> sources_;  ///< for each row of a work vector, as in rowAtPosition_; negative for padding
  Array<int, Device> homes_;    ///< for each own row, the row of a work vector that has its result
  std::tuple<Buffers<float>, Buffers<double>> buffers_;
};

}  // namespace Schisma

#endif
