#include "Schisma_NumberedMatrix.hpp"

namespace Schisma {
namespace {

/// The `count` items at `items` on the device, where the host can read them.
template <class Device, class T>
auto hostCopyOf(const T* items, std::size_t count) {
  return toHost(Kokkos::View<const T*, Device, Kokkos::MemoryUnmanaged>(items, count));
}

template <class Entry>
Entry entryOf(double real, [[maybe_unused]] double imaginary) {
  if constexpr (std::is_same_v<Entry, double>) {
    return real;
  } else {
    return {real, imaginary};
  }
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
NumberedMatrix<Scalar, LO, GO, Node>::NumberedMatrix(MeasuredSystem<Scalar, LO, GO, Node>& system)
    : system_(system),
      equilibrator_(system.halo(), system.ranks(), system.entriesPerRank()),
      gather_(system.ranks(), system.halo().rows()) {
  const auto& A = system.rows().crs();
  this->layOut(A.getRowMap(), A.getDomainMap(), A.getRangeMap(), system.equationOrder());
  HostVector<int> own(system.halo().places());
  std::iota(own.begin(), own.end(), gather_.first());
  const auto numbers = toDevice<Device>("row numbers", own);
  system.halo().fetch(numbers.data());
  numberOfPlace_ = allocate<int, HostDevice>("row numbers", own.size());
  Kokkos::deep_copy(numberOfPlace_, numbers);
}

template <class Scalar, class LO, class GO, class Node>
void NumberedMatrix<Scalar, LO, GO, Node>::fill() {
  scaled_ = equilibrator_.scale(system_.rows().values(), /*balancesWeakRows=*/true);
  this->setScaling(equilibrator_.scalingIn({}));
}

template <class Scalar, class LO, class GO, class Node>
template <class Visit>
void NumberedMatrix<Scalar, LO, GO, Node>::forEntries(const Shape& shape, const Visit& visit) const {
  const ColumnHalo& halo = system_.halo();
  if (halo.rows() == 0) return;
  const std::size_t entries = Compat::localEntries(system_.rows().crs());
  const auto start = hostCopyOf<Device>(scaled_.matrix.start, halo.rows() + std::size_t{1});
  const auto columns = hostCopyOf<Device>(scaled_.matrix.columns, entries);
  const auto numbers = hostCopyOf<Device>(scaled_.matrix.values, entries * planesOf<Scalar>);
  const auto places = toHost(halo.placeOfColumn());
  const auto left = hostCopyOf<Device>(scaled_.left, halo.rows());
  const auto right = hostCopyOf<Device>(scaled_.right, halo.places());
  const ScaledRows<Real> onHost{{start.data(), columns.data(), numbers.data(), nullptr, planesOf<Scalar>},
                                places.data(),
                                left.data(),
                                right.data()};
  for (int i = 0; i < halo.rows(); ++i) {
    const int row = numberOfPlace_(i);
    bool hasDiagonal = false;
    onHost.forRow(i, [&](int j, const EntryValue& a) {
      hasDiagonal = hasDiagonal || j == i;
      if (!shape.isLowerTriangle || numberOfPlace_(j) <= row)
        visit(row, numberOfPlace_(j), entryOf<Entry>(a.real, a.imaginary));
    });
    if (shape.hasWholeDiagonal && !hasDiagonal) visit(row, row, Entry(0));
  }
}

// Each entry and its mirror get one random weight with opposite signs, so no rank needs the entries of another.
template <class Scalar, class LO, class GO, class Node>
bool NumberedMatrix<Scalar, LO, GO, Node>::isSymmetric() const {
  constexpr double assemblyRounding = 1e-10;
  std::complex<double> sum = 0;
  double squared = 0;
  forEntries({}, [&](int i, int j, Entry value) {
    if (i == j) return;
    const Entry term = (i < j ? 1 : -1) * hashedUniform(std::min(i, j), std::max(i, j)) * value;
    sum += term;
    squared += std::norm(term);
  });
  std::array totals{sum.real(), sum.imag(), squared};
  system_.ranks().sum(totals.data(), totals.size());
  return std::hypot(totals[0], totals[1]) <= assemblyRounding * std::sqrt(totals[2]);
}

template <class Scalar, class LO, class GO, class Node>
bool NumberedMatrix<Scalar, LO, GO, Node>::hasEmptyRow() const {
  const auto lengths = toHost(equilibrator_.lengths());
  return system_.ranks().any(std::count(lengths.data(), lengths.data() + system_.halo().rows(), 0) > 0);
}

template <class Scalar, class LO, class GO, class Node>
Triplets NumberedMatrix<Scalar, LO, GO, Node>::pattern(const Shape& shape) const {
  Triplets triplets{static_cast<int>(system_.globalRows()), {}, {}, shape.isLowerTriangle};
  system_.ranks().template together<MethodFailure>([&] {
    for (auto* list : {&triplets.rows, &triplets.columns})
      list->reserve(Compat::localEntries(system_.rows().crs()) + 1);
    forEntries(shape, [&](int i, int j, Entry /*value*/) {
      triplets.rows.push_back(i);
      triplets.columns.push_back(j);
    });
  });
  return triplets;
}

template <class Scalar, class LO, class GO, class Node>
auto NumberedMatrix<Scalar, LO, GO, Node>::values(const Shape& shape, double shift) -> const HostVector<Entry>& {
  system_.ranks().template together<MethodFailure>([&] {
    values_.clear();
    values_.reserve(Compat::localEntries(system_.rows().crs()));
    // The shift has the sign of the diagonal, so that it moves a definite matrix away from zero.
    forEntries(shape, [&](int i, int j, Entry value) {
      values_.push_back(i != j ? value : value + std::copysign(shift, std::real(value)));
    });
  });
  return values_;
}

template <class Scalar, class LO, class GO, class Node>
void NumberedMatrix<Scalar, LO, GO, Node>::solve(Factorisation<Entry>& factors, Block<Real> r, Block<Real> z,
                                                 bool adjoint) {
  // A^-H r = conj(A^-T conj(r))
  const double sign = adjoint ? -1 : 1;
  const std::ptrdiff_t imaginary = (r.planes - 1) * r.stride;
  const auto columnAt = [&](int j) { return vector_.data() + j * gather_.held(); };
  if (r.columns > columns_) {
    system_.ranks().template together<MethodFailure>([&] { vector_.resize(r.columns * gather_.held()); });
    columns_ = r.columns;
  }
  for (int j = 0; j < r.columns; ++j) {
    const auto given = hostCopyOf<Device>(r.column(j).data, imaginary + r.rows);
    Entry* const column = columnAt(j);
    for (int i = 0; i < r.rows; ++i) column[i] = entryOf<Entry>(given(i), sign * given(imaginary + i));
    gather_.gather(column);
  }
  factors.solve(vector_, r.columns, adjoint);
  for (int k = 0; k < z.width(); ++k) {
    Entry* const column = columnAt(k / z.planes);
    const bool isReal = k % z.planes == 0;
    if (isReal) gather_.scatter(column);
    const Kokkos::View<Real*, Device, Kokkos::MemoryUnmanaged> plane(z.plane(k), paddedRows(z.rows));
    const auto found = Kokkos::create_mirror_view(plane);
    for (int i = 0; i < z.rows; ++i)
      found(i) = static_cast<Real>(isReal ? std::real(column[i]) : sign * std::imag(column[i]));
    std::fill(found.data() + z.rows, found.data() + found.size(), Real(0));
    if constexpr (!isInHostMemory<Device>) Kokkos::deep_copy(plane, found);
  }
}

#define SCHISMA_INSTANTIATE(Scalar) template class NumberedMatrix<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
