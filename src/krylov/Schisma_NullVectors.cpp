#include "Schisma_NullVectors.hpp"

#include "Schisma_Phase.hpp"
#include "Schisma_RowTerms.hpp"
#include "Schisma_SparseAlgebra.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

/// Whether each entry of a product is within the rounding of its terms. A norm would let strong rows hide the others.
template <class Device, class Vector>
bool isRoundingOfTerms(const Vector& product, const Vector& terms) {
  using Real = RealOf<typename Vector::scalar_type>;
  constexpr int planes = planesOf<typename Vector::scalar_type>;
  constexpr double rounding = 100 * std::numeric_limits<Real>::epsilon();
  const auto* const sums = reinterpret_cast<const Real*>(product.getLocalViewDevice(Tpetra::Access::ReadOnly).data());
  const auto* const sizes = reinterpret_cast<const Real*>(terms.getLocalViewDevice(Tpetra::Access::ReadOnly).data());
  const double misses = largestOf<Device>(
      planes * static_cast<int>(product.getLocalLength()), 0,
      KOKKOS_LAMBDA(int k) { return absolute(sums[k]) <= rounding * sizes[k - k % planes] ? 0.0 : 1.0; });
  return !Ranks(product.getMap()->getComm()).any(misses > 0);
}

template <class Device>
bool allRowsFloat(const Array<bool, Device>& floats, const Ranks& ranks) {
  return !ranks.any(largestOf<Device>(
                        static_cast<int>(floats.size()), 0, KOKKOS_LAMBDA(int i) { return floats(i) ? 0.0 : 1.0; }) >
                    0);
}

template <class Scalar, class LO, class GO, class Node>
NullVectors<Scalar, LO, GO, Node>::NullVectors(const MatrixRows<Scalar, LO, GO, Node>& rows,
                                               const Equilibration<Scalar, LO, GO, Node>& equilibration,
                                               Candidates candidates) {
  using Device = typename Node::device_type;
  const Phase phase("look for null vectors");
  const auto& A = rows.crs();
  const auto map = A.getRowMap();
  if (allRowsFloat<Device>(equilibration.floats(), Ranks(map->getComm()))) {
    const auto constant = Teuchos::rcp(new MeshHints::Vectors(map, 1, false));
    constant->putScalar(1);
    candidates.emplace_back(constant);
  }
  if (candidates.empty() || !map->isSameAs(*A.getDomainMap()) || !map->isSameAs(*A.getRangeMap())) return;

  const Vector zero(map);
  Vector product(map);
  for (const auto& given : candidates) {
    const auto vectors = copyAs<Scalar>(*vectorsOn(map, *given));
    for (std::size_t j = 0; j < vectors->getNumVectors(); ++j) {
      const auto v = vectors->getVector(j);
      // For a scaled symmetric pattern, the terms of A^H v are about those of A v.
      const auto terms = RowTerms<Scalar, LO, GO, Node>(rows, *v, zero).sums();
      for (const Teuchos::ETransp mode : {Teuchos::NO_TRANS, Teuchos::CONJ_TRANS}) {
        A.apply(*v, product, mode);
        if (isRoundingOfTerms<Device>(product, *terms)) extend(mode == Teuchos::NO_TRANS ? right_ : left_, *v);
      }
    }
  }
}

template <class Scalar, class LO, class GO, class Node>
double NullVectors<Scalar, LO, GO, Node>::project(const Basis& basis, Vector& vector) {
  double removed = 0;
  // A second pass takes the rounding of the first, which may be large beside what is left.
  for (int pass = 0; pass < 2; ++pass) {
    for (const auto& v : basis) {
      const Scalar along = v->dot(vector);
      vector.update(-along, *v, Scalar(1));
      removed = std::hypot(removed, std::abs(along));
    }
  }
  return removed;
}

template <class Scalar, class LO, class GO, class Node>
void NullVectors<Scalar, LO, GO, Node>::extend(Basis& basis, const Vector& vector) {
  constexpr double leastNewShare = 1e-3;  // less would magnify the rounding in it
  const auto v = Teuchos::rcp(new Vector(vector, Teuchos::Copy));
  const double known = project(basis, *v);
  const double norm = columnNorms(*v)[0];
  if (!(norm > leastNewShare * known) || std::isinf(norm)) return;
  v->scale(Scalar(static_cast<RealOf<Scalar>>(1 / norm)));
  basis.push_back(v);
}

template <class Scalar, class LO, class GO, class Node>
std::vector<double> NullVectors<Scalar, LO, GO, Node>::makeCompatible(MultiVector& b) const {
  std::vector<double> outside(b.getNumVectors());
  for (std::size_t j = 0; j < outside.size(); ++j) outside[j] = project(left_, *b.getVectorNonConst(j));
  const std::vector<double> inside = columnNorms(b);
  for (std::size_t j = 0; j < outside.size(); ++j) {
    if (inside[j] <= std::numeric_limits<RealOf<Scalar>>::epsilon() * outside[j])
      b.getVectorNonConst(j)->putScalar(Scalar(0));
  }
  return outside;
}

template <class Scalar, class LO, class GO, class Node>
void NullVectors<Scalar, LO, GO, Node>::removeFrom(MultiVector& x) const {
  for (std::size_t j = 0; j < x.getNumVectors(); ++j) project(right_, *x.getVectorNonConst(j));
}

#define SCHISMA_INSTANTIATE(Scalar) template class NullVectors<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
