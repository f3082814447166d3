#ifndef SCHISMA_COMPRESSEDPATTERN_HPP
#define SCHISMA_COMPRESSEDPATTERN_HPP

#include <deque>
#include <utility>

namespace Schisma::Gallery {

/// The places of a matrix's entries, kept until their values follow in the file. A run is a row or a column,
/// whichever the format goes by.
class CompressedPattern {
 public:
  void addRun(long long length) { lengths_.push_back(length); }
  void addIndex(long long index) { indices_.push_back(static_cast<int>(index)); }

  /// The run of the next entry, and its index there. The lengths must add up to the number of indices.
  std::pair<long long, long long> takeNext() {
    for (; lengths_.front() == 0; ++run_) lengths_.pop_front();
    --lengths_.front();
    const long long index = indices_.front();
    indices_.pop_front();
    return {run_, index};
  }

 private:
  std::deque<long long> lengths_;
  std::deque<int> indices_;
  long long run_ = 0;
};

}  // namespace Schisma::Gallery

#endif
