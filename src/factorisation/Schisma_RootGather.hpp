#ifndef SCHISMA_ROOTGATHER_HPP
#define SCHISMA_ROOTGATHER_HPP

#include <Teuchos_CommHelpers.hpp>
#include <numeric>

#include "Schisma_Errors.hpp"
#include "Schisma_Exchange.hpp"
#include "Schisma_Ranks.hpp"

namespace Schisma {

/// Brings each rank's items to the first, one rank after the other, and back. Every call is collective.
class RootGather {
 public:
  RootGather(const Ranks& ranks, std::size_t ownItems) : own_(ownItems), isRoot_(ranks.isRoot()) {
    std::vector<double> counts(ranks.size());
    const int rank = ranks.comm().getRank();
    counts[rank] = static_cast<double>(ownItems);
    ranks.sum(counts.data(), ranks.size());
    first_ = static_cast<std::size_t>(std::accumulate(counts.begin(), counts.begin() + rank, 0.0));
    all_ = static_cast<std::size_t>(std::accumulate(counts.begin(), counts.end(), 0.0));
    if (all_ > INT_MAX) throw MethodFailure("the matrix is too large for one rank to number");
    std::vector<Exchange::Message> sends, receives;
    if (!isRoot_) sends.push_back({0, static_cast<int>(ownItems)});
    for (int other = 1; isRoot_ && other < ranks.size(); ++other)
      receives.push_back({other, static_cast<int>(counts[other])});
    toRoot_ = Exchange(ranks.shared(), sends, receives);
    fromRoot_ = toRoot_.reversed();
  }

  /// The place of this rank's first item among all.
  int first() const { return static_cast<int>(first_); }
  /// How many items this rank holds after gather().
  std::size_t held() const { return isRoot_ ? all_ : own_; }

  /// `items` has room for held() of them, and starts with this rank's own.
  template <class Item>
  void gather(Item* items) const {
    toRoot_.start(items, items + own_, sizeof(Item));
    toRoot_.finish();
  }

  template <class Item>
  void scatter(Item* items) const {
    fromRoot_.start(items + own_, items, sizeof(Item));
    fromRoot_.finish();
  }

  /// All items on the first rank, and nothing of use elsewhere.
  template <class Item>
  HostVector<Item> gathered(const HostVector<Item>& own, const Ranks& ranks) const {
    HostVector<Item> items;
    ranks.together<MethodFailure>([&] {
      items = own;
      items.resize(held());
    });
    gather(items.data());
    return items;
  }

 private:
  std::size_t own_, first_ = 0, all_ = 0;
  bool isRoot_;
  Exchange toRoot_, fromRoot_;
};

}  // namespace Schisma

#endif
