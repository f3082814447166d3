#include "Schisma_PetscScalar.hpp"

#include <algorithm>
#include <cmath>

namespace Schisma::Gallery {
namespace {

/// A number of IEEE 754, as far as it lies in a word of `width` bits.
struct FloatFields {
  FloatFields(std::uint64_t word, int width, int exponentBits) : room(width - 1 - exponentBits) {
    const auto stored = static_cast<int>(word >> room & ((1U << exponentBits) - 1));
    exponent = stored - ((1 << (exponentBits - 1)) - 1);
    fraction = word & ((std::uint64_t{1} << room) - 1);
    isZero = stored == 0 && fraction == 0;
  }

  int digits() const { return fraction == 0 ? 0 : room - __builtin_ctzll(fraction); }
  /// About the bits that it takes to write down.
  double complexity() const { return digits() + std::log2(1.0 + std::abs(exponent)); }

  int room;  ///< for the fraction
  int exponent;
  std::uint64_t fraction;
  bool isZero;
};

}  // namespace

double fromQuadruple(Halves bits) {
  const FloatFields number(bits.first, 64, 15);
  const double rest = std::ldexp(static_cast<double>(bits.second), -64);
  const double size =
      std::ldexp(1 + std::ldexp(static_cast<double>(number.fraction) + rest, -number.room), number.exponent);
  return bits.first >> 63U != 0 ? -size : size;
}

// The same bytes are one wide real number, or the two narrow parts of a complex one.
bool lookUsual(const std::set<Halves>& values, int bytes) {
  const int width = 4 * bytes, narrowBits = bytes == 8 ? 8 : 11, wideBits = bytes == 8 ? 11 : 15;
  const double exponents = 1 << narrowBits;
  double forPairs = 0, simplerAsPairs = 0;
  int withSecondHalf = 0, endingAtHalf = 0, count = 0;
  for (const auto& [first, second] : values) {
    const FloatFields real(first, width, narrowBits), imaginary(second, width, narrowBits),
        wide(first, width, wideBits);
    if (real.isZero && imaginary.isZero) continue;
    ++count;
    if (imaginary.isZero) {
      endingAtHalf += static_cast<int>(wide.digits() > wide.room - 4);
      simplerAsPairs += wide.complexity() - real.complexity();
      continue;
    }
    // The end of a wide fraction is noise, and reads as any exponent. An imaginary part's lies near the real part's.
    // This is the logarithm of the ratio of those two likelihoods.
    const double spread = exponents / 50;
    const int apart = real.isZero ? 0 : std::abs(imaginary.exponent - real.exponent);
    forPairs += std::log(exponents / (2 * spread)) - apart / spread;
    ++withSecondHalf;
  }
  const bool isWideUsual = bytes == 8;
  if (withSecondHalf > 0) return (forPairs < 0) == isWideUsual;
  // Without imaginary parts, only the digits tell. Rounded narrow numbers fill the first half and end there.
  if (2 * endingAtHalf > count) return !isWideUsual;
  return isWideUsual ? simplerAsPairs <= count / 4.0 : simplerAsPairs >= -count;
}

}  // namespace Schisma::Gallery
