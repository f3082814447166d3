#ifndef SCHISMA_REALPAIRS_HPP
#define SCHISMA_REALPAIRS_HPP

#include "Schisma_MeasuredSystem.hpp"
#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {

/// Recognises a real matrix as the form [W -T; T W] of a complex one, from a few rows. The real
/// parts may all come first, or each just before its imaginary part. Every call that is not const is collective.
template <class Real>
class RealPairs {
 public:
  using Vectors = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Real)>;

  explicit RealPairs(MeasuredSystem<SCHISMA_TPETRA_TYPES(Real)>& system) : system_(system) {}

  /// In the system's present values. The rest needs that.
  bool exist() {
    look();
    return diagonalPhase_ != 0.0;
  }
  /// The sum of the sampled diagonal of W + iT, with each entry brought to length 1.
  std::complex<double> diagonalPhase() const { return diagonalPhase_; }

  /// onW * W + onT * T
  Teuchos::RCP<Sparse<Real>> combine(double onW, double onT);
  /// Between a vector on A's rows and two columns on those of combine(), which must have been called.
  void split(const Vectors& whole, Vectors& parts) const;
  void join(const Vectors& parts, Vectors& whole) const;

  /// Where the two parts of each complex unknown lie.
  struct Numbering {
    DefaultGlobal first = 0, pairs = 0;
    bool isInterleaved = false;

    KOKKOS_INLINE_FUNCTION DefaultGlobal index(DefaultGlobal pair, int part) const {
      return first + (isInterleaved ? 2 * pair + part : pair + part * pairs);
    }
    KOKKOS_INLINE_FUNCTION DefaultGlobal pairOf(DefaultGlobal index) const {
      return isInterleaved ? (index - first) / 2 : (index - first) % pairs;
    }
    KOKKOS_INLINE_FUNCTION int partOf(DefaultGlobal index) const {
      return static_cast<int>(isInterleaved ? (index - first) % 2 : (index - first) / pairs);
    }
  };

 private:
  void look();
  /// Takes a complex unknown to `onReal` in its real part and `onImaginary` in its imaginary one.
  Teuchos::RCP<const Sparse<Real>> embedding(double onReal, double onImaginary) const;

  MeasuredSystem<SCHISMA_TPETRA_TYPES(Real)>& system_;
  long lookedAt_ = -1;
  Numbering numbering_;
  std::complex<double> diagonalPhase_ = 0;
  Teuchos::RCP<const DefaultMap> pairMap_;
  std::array<Teuchos::RCP<const Sparse<Real>>, 2> embeddings_;
};

}  // namespace Schisma

#endif
