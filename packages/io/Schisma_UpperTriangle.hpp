#ifndef SCHISMA_UPPERTRIANGLE_HPP
#define SCHISMA_UPPERTRIANGLE_HPP

#include <algorithm>

#include "Schisma_StoredTriangle.hpp"

namespace Schisma::Gallery {

/// Tells whether the entries of a square matrix are only its upper triangle, as PETSc writes a symmetric matrix, and
/// completes them if asked to. With blocks, PETSc writes the whole of those on the diagonal.
class UpperTriangle {
 public:
  void mirrorAs(FileSymmetry symmetry) { symmetry_ = symmetry; }
  bool mirrors() const { return symmetry_ != FileSymmetry::General; }

  /// Takes note of the next entries, and mirrors them in place.
  void pass(std::vector<Triplet>& entries, const EntryReader& reader) {
    if (rows_ == 0) startWith(reader.shape().rows);
    for (const Triplet& entry : entries) {
      if (entry.row > entry.column) ++lowerEntries_;
      for (Blocks& blocks : blocks_) {
        blocks.hasLower = blocks.hasLower || entry.row / blocks.size > entry.column / blocks.size;
        blocks.hasUpper = blocks.hasUpper || entry.row / blocks.size < entry.column / blocks.size;
      }
      const auto isRefuted = [](const Blocks& blocks) { return blocks.hasLower; };
      blocks_.erase(std::remove_if(blocks_.begin(), blocks_.end(), isRefuted), blocks_.end());
    }
    if (!mirrors()) return;
    std::vector<Triplet> whole;
    for (const Triplet& entry : entries) {
      if (entry.row <= entry.column) triangle_.expand(entry, symmetry_, whole, reader);
    }
    entries = std::move(whole);
  }

  /// Whether there were entries above the diagonal blocks, and none below.
  bool wasSeen() const {
    // A large block is dense. Sparse ones are those of a matrix that is triangular by fields.
    constexpr long long largestSparseBlock = 32;
    return std::any_of(blocks_.begin(), blocks_.end(), [&](const Blocks& blocks) {
      return blocks.hasUpper && (blocks.size <= largestSparseBlock || 4 * lowerEntries_ >= rows_ * (blocks.size - 1));
    });
  }

  /// Whether mirroring has lost no entry.
  bool couldBeMirrored() const { return wasSeen() || lowerEntries_ == 0; }

 private:
  struct Blocks {
    long long size;
    bool hasUpper = false, hasLower = false;
  };

  void startWith(long long rows) {
    rows_ = rows;
    for (long long size = 1; size * size <= rows; ++size) {
      if (rows % size == 0) blocks_.insert(blocks_.end(), {{size}, {rows / size}});
    }
  }

  FileSymmetry symmetry_ = FileSymmetry::General;
  StoredTriangle triangle_{""};
  std::vector<Blocks> blocks_;  ///< the sizes that still fit
  long long rows_ = 0, lowerEntries_ = 0;
};

}  // namespace Schisma::Gallery

#endif
