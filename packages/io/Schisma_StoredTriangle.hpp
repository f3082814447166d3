#ifndef SCHISMA_STOREDTRIANGLE_HPP
#define SCHISMA_STOREDTRIANGLE_HPP

#include <cmath>

#include "Schisma_EntryReader.hpp"

namespace Schisma::Gallery {

enum class FileSymmetry { General, Symmetric, Skew, Hermitian };

/// Completes a matrix of which a file stores one triangle.
class StoredTriangle {
 public:
  /// `ifBoth` is the error for entries on both sides of the diagonal, in the words of the format.
  explicit StoredTriangle(const char* ifBoth) : ifBoth_(ifBoth) {}

  /// Appends the entry, and its mirror image if the symmetry implies one.
  void expand(const Triplet& entry, FileSymmetry symmetry, std::vector<Triplet>& entries, const EntryReader& reader) {
    entries.push_back(entry);
    if (symmetry == FileSymmetry::General) return;
    if (entry.row == entry.column) {
      if (symmetry == FileSymmetry::Skew && (entry.real != 0 || entry.imaginary != 0)) {
        reader.fail("a skew-symmetric matrix cannot have an entry on its diagonal");
      }
      if (symmetry == FileSymmetry::Hermitian && std::abs(entry.imaginary) > 1e-14 * std::abs(entry.real)) {
        reader.fail("the diagonal of a Hermitian matrix must be real");
      }
      return;
    }
    const int side = entry.row > entry.column ? 1 : -1;
    if (side_ == -side) reader.fail(ifBoth_);
    side_ = side;
    entries.push_back({entry.column, entry.row, symmetry == FileSymmetry::Skew ? -entry.real : entry.real,
                       symmetry == FileSymmetry::Symmetric ? entry.imaginary : -entry.imaginary});
  }

 private:
  const char* ifBoth_;
  int side_ = 0;  ///< 1 once an entry lay below the diagonal, -1 above
};

}  // namespace Schisma::Gallery

#endif
