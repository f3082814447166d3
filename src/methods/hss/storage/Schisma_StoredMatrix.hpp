#ifndef SCHISMA_STOREDMATRIX_HPP
#define SCHISMA_STOREDMATRIX_HPP

#include <cstddef>

namespace Schisma {

/// The matrix diagonal * I + real + i * imaginary, in slices or in strips. A real matrix leaves `imaginary` empty.
template <class Pattern, class Values>
struct StoredMatrix {
  Pattern pattern;
  double diagonal = 0;
  bool isComplex = false;
  std::size_t bytesRead = 0;  ///< by one product
  Values real, imaginary;

  void reserveFor(const Pattern& newPattern, bool complex) {
    pattern = newPattern;
    isComplex = complex;
    real.reserveFor(pattern);
    if (complex) {
      imaginary.reserveFor(pattern);
    } else {
      imaginary = {};
    }
  }
};

}  // namespace Schisma

#endif
