#include "Schisma_SignedComponents.hpp"

#include <algorithm>

#include "Schisma_Exchange.hpp"

namespace Schisma {

namespace {

/// Union-find with signs, in which the lowest name of a group is its root. Unlike the rows of a SignedForest, the names
/// are few, scattered and not known in advance.
class SignedGroups {
 public:
  struct Root {
    long long name;
    int sign;
  };

  Root find(long long name) {
    Root root{name, 1};
    for (auto up = parents_.find(name); up != parents_.end(); up = parents_.find(root.name))
      root = {up->second.name, root.sign * up->second.sign};
    if (root.name != name) parents_[name] = root;
    return root;
  }

  /// Returns false if the two are known to have the other relation.
  bool join(long long a, long long b, int sign) {
    const Root left = find(a);
    const Root right = find(b);
    const int between = left.sign * right.sign * sign;
    if (left.name != right.name) parents_[std::max(left.name, right.name)] = {std::min(left.name, right.name), between};
    return left.name != right.name || between == 1;
  }

 private:
  std::map<long long, Root> parents_;
};

/// Sends `items` to the rank `to` and returns what comes from the rank `from`. Either is negative for none. Collective.
template <class Item>
std::vector<Item> passOn(const std::vector<Item>& items, int to, int from, const Ranks& ranks) {
  using Messages = std::vector<Exchange::Message>;
  HostVector<int> received;
  const Exchange exchange =
      Exchange(ranks.shared(), to < 0 ? Messages() : Messages{{to, 1}}, from < 0 ? Messages() : Messages{{from, 1}})
          .ofRuns({0, static_cast<int>(items.size())}, received);
  std::vector<Item> arrived(received.back());
  exchange.start(items.data(), arrived.data(), sizeof(Item));
  exchange.finish();
  return arrived;
}

}  // namespace

std::optional<std::map<long long, int>> findSigns(const std::vector<SignedLink>& links, const Ranks& ranks) {
  const int rank = ranks.comm().getRank();
  // With runs of `half` ranks done, the first rank of an odd run reports to that of the even one before it.
  const auto parentAt = [&](int half) { return rank % (2 * half) == half ? rank - half : -1; };
  const auto childAt = [&](int half) {
    return rank % (2 * half) == 0 && rank + half < ranks.size() ? rank + half : -1;
  };
  SignedGroups groups;
  bool isConsistent = true;
  std::vector<SignedLink> open = links;
  std::vector<std::vector<SignedLink>> reports;
  int half = 1;
  for (; half < ranks.size(); half *= 2) {
    // Beside the open links, a report ties each of their ends to its root.
    for (std::size_t k = 0, count = parentAt(half) < 0 ? 0 : open.size(); k < count; ++k) {
      const SignedGroups::Root root = groups.find(open[k].from);
      if (root.name != open[k].from) open.push_back({open[k].from, root.name, rank, root.sign});
    }
    reports.push_back(passOn(open, parentAt(half), childAt(half), ranks));
    if (rank % (2 * half) != 0) continue;
    open.insert(open.end(), reports.back().begin(), reports.back().end());
    const auto closed = std::partition(open.begin(), open.end(), [&](const SignedLink& link) {
      return link.toRank < rank || link.toRank >= rank + 2 * half;
    });
    for (auto link = closed; link != open.end(); ++link)
      isConsistent = groups.join(link->from, link->to, link->sign) && isConsistent;
    open.erase(closed, open.end());
  }
  if (ranks.any(!isConsistent)) return std::nullopt;

  // On the way back, each report is answered with the final root of the first end of each link.
  while ((half /= 2) > 0) {
    std::vector<SignedLink> answer = std::move(reports.back());
    reports.pop_back();
    for (SignedLink& link : answer) {
      const SignedGroups::Root root = groups.find(link.from);
      link = {link.from, root.name, rank, root.sign};
    }
    for (const SignedLink& link : passOn(answer, childAt(half), parentAt(half), ranks))
      groups.join(link.from, link.to, link.sign);
  }
  std::map<long long, int> signs;
  for (const SignedLink& link : links) signs[link.from] = groups.find(link.from).sign;
  return signs;
}

}  // namespace Schisma
