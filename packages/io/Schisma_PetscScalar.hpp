#ifndef SCHISMA_PETSCSCALAR_HPP
#define SCHISMA_PETSCSCALAR_HPP

#include <array>
#include <cstdint>
#include <set>
#include <string_view>
#include <utility>

namespace Schisma::Gallery {

/// A scalar that PETSc can be built with. Its files do not say which they hold.
struct PetscScalar {
  std::string_view name;  ///< its value of --petsc-scalar
  int realBytes;
  bool isComplex;

  int bytes() const { return isComplex ? 2 * realBytes : realBytes; }
};

/// Of two with one size, the usual one comes first.
inline constexpr std::array<PetscScalar, 6> petscScalars{{{"single", 4, false},
                                                          {"double", 8, false},
                                                          {"complex-single", 4, true},
                                                          {"complex-double", 8, true},
                                                          {"quadruple", 16, false},
                                                          {"complex-quadruple", 16, true}}};

/// The bits of a value's first and second half.
using Halves = std::pair<std::uint64_t, std::uint64_t>;

/// The double nearest to a number of IEEE 754's quadruple precision.
double fromQuadruple(Halves bits);

/// Whether these different values, of 8 or 16 bytes, look clearly more like the usual scalar of that size than like the
/// other one.
bool lookUsual(const std::set<Halves>& values, int bytes);

}  // namespace Schisma::Gallery

#endif
