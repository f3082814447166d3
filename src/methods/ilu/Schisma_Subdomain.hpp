#ifndef SCHISMA_SUBDOMAIN_HPP
#define SCHISMA_SUBDOMAIN_HPP

#include <functional>
#include <optional>
#include <tuple>
#include <vector>

#include "Schisma_Overlap.hpp"
#include "Schisma_RowBundles.hpp"

namespace Schisma {

/// A handle on the rows that a rank factors, on the host. They are numbered by their *turn* in the elimination.
template <class Value, int Planes>
struct SubdomainRows {
  BundledRows<Value, Planes> own;
  // Null without an overlap, where a row's turn is its number in `own`. A negative turn is outside.
  const int* rowOfTurn = nullptr;     ///< in `own`, or counting on through the overlap
  const int* turnOfColumn = nullptr;  ///< of `own`
  const int* start = nullptr;         ///< of each row of the overlap
  const int* turnOfEntry = nullptr;
  const double* values = nullptr;

  /// Calls visit(turn, value) for the entries of a row.
  template <class Visit>
  void forRow(int turn, const Visit& visit) const {
    if (rowOfTurn == nullptr) return own.forRow(turn, [&](int j, auto value) { visit(j < own.rows ? j : -1, value); });
    const int row = rowOfTurn[turn];
    if (row < own.rows) return own.forRow(row, [&](int j, auto value) { visit(turnOfColumn[j], value); });
    for (std::ptrdiff_t at = start[row - own.rows]; at < start[row - own.rows + 1]; ++at) {
      const auto value = makeNumber<Value, Planes>(static_cast<Value>(values[Planes * at]),
                                                   static_cast<Value>(values[Planes * at + Planes - 1]));
      if (value != Value(0)) visit(turnOfEntry[at], value);
    }
  }
};

/// Restricted additive Schwarz (Cai and Sarkis, SIAM J. Sci. Comput. 21(2), 1999). A rank solves on its rows and its
/// Overlap, and keeps the result in its own rows. Its threads share that out in the same way: each has a *part*, which
/// is a run of turns that reaches a little into the next.
class Subdomain {
 public:
  using Device = Overlap::Device;

  struct Part {
    RowRange turns;
    int offset;  ///< of its rows in a work vector
  };

  /// Orders the rows by reverse Cuthill-McKee, or keeps them as they are. `overlap` must outlive this.
  Subdomain(const LocalGraph& local, const ColumnHalo& halo, const Overlap& overlap, const std::vector<bool>& isWeak,
            bool keepsOrder);

  /// The rank's own rows by their turns, which is their order in bundles and Blocks.
  const HostVector<int>& ownOrder() const { return ownOrder_; }
  const std::vector<Part>& parts() const { return parts_; }

  /// `values` are those of the overlap.
  template <class Value, int Planes>
  SubdomainRows<Value, Planes> rows(const BundledRows<Value, Planes>& own, const HostVector<double>& values) const {
    if (!overlap_.exists()) return {own};
    return {own, rowOfTurn_.data(), turnOfColumn_.data(), overlap_.start().data(), turnOfEntry_.data(), values.data()};
  }

  /// z = M r or M^H r for one column, where solve(k, from, to) inverts part k or its adjoint. Collective.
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

  void numberByTurns(const ColumnHalo& halo, const HostVector<int>& order);
  /// Each part reaches so many `bandwidths` into the next.
  void cutIntoParts(const HostGraph& graph, const HostVector<int>& order, int bandwidths);

  const Overlap& overlap_;
  int ownRows_, workRows_ = 0;
  HostVector<int> ownOrder_, rowOfTurn_, turnOfColumn_, turnOfEntry_;
  std::vector<Part> parts_;
  Array<int, Device> sources_;  ///< for each row of a work vector, as in rowOfTurn_; negative for padding
  Array<int, Device> homes_;    ///< for each own row, the row of a work vector that has its result
  std::tuple<Buffers<float>, Buffers<double>> buffers_;
};

}  // namespace Schisma

#endif
