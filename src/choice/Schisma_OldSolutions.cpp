#include "Schisma_OldSolutions.hpp"

#include "Schisma_Phase.hpp"
#include "Schisma_TransferKernels.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {
namespace {

/// On the benchmark's loops, twice as many gain a third of a digit more.
constexpr std::size_t mostOldSteps = 10;

}  // namespace

// Cholesky on the normal equations, from the newest step back. A residual that the newer ones span is passed over.
template <class Scalar, class LO, class GO, class Node>
auto OldSolutions<Scalar, LO, GO, Node>::fit() const -> std::pair<std::vector<Complex>, double> {
  constexpr double roundingOfSquares = 1e-13;
  const std::size_t count = steps_.size() - 1;
  // The older steps come first, and the newest last.
  const auto product = [&](std::size_t i, std::size_t j) {
    const std::size_t a = i == count ? 0 : i + 1, b = j == count ? 0 : j + 1;
    return a >= b ? steps_[b].products[a - b] : std::conj(steps_[a].products[b - a]);
  };
  std::vector<std::vector<Complex>> upper(count, std::vector<Complex>(count + 1));
  double left = product(count, count).real();
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<Complex> row(count + 1);
    for (std::size_t j = i; j <= count; ++j) {
      row[j] = product(i, j);
      for (std::size_t k = 0; k < i; ++k) row[j] -= std::conj(upper[k][i]) * upper[k][j];
    }
    if (!(row[i].real() > roundingOfSquares)) continue;
    for (std::size_t j = i; j <= count; ++j) upper[i][j] = row[j] / std::sqrt(row[i].real());
    left -= std::norm(upper[i][count]);
  }
  std::vector<Complex> factors(count);
  for (std::size_t i = count; i-- > 0;) {
    if (upper[i][i] == 0.0) continue;
    factors[i] = upper[i][count];
    for (std::size_t j = i + 1; j < count; ++j) factors[i] -= upper[i][j] * factors[j];
    factors[i] /= upper[i][i];
  }
  return {factors, std::sqrt(std::max(left, roundingOfSquares))};
}

template <class Scalar, class LO, class GO, class Node>
bool OldSolutions<Scalar, LO, GO, Node>::improve(const MultiVector& residual, double norm, MultiVector& guess,
                                                 const Forecast& method, double price) {
  using Real = RealOf<Scalar>;
  const Phase phase("fit old solutions");
  if (range_.is_null() || !range_->isSameAs(*residual.getMap()) || !domain_->isSameAs(*guess.getMap())) {
    steps_.clear();
    isOpen_ = false;
    range_ = residual.getMap();
    domain_ = guess.getMap();
    residuals_.emplace(Ranks(range_->getComm()), static_cast<int>(residual.getLocalLength()), planesOf<Scalar>);
    corrections_.emplace(Ranks(domain_->getComm()), static_cast<int>(guess.getLocalLength()), planesOf<Scalar>);
  }
  if (!std::exchange(isOpen_, true)) {
    steps_.push_front(steps_.size() > mostOldSteps ? std::move(steps_.back()) : Step());
    steps_.resize(std::min(steps_.size(), mostOldSteps + 1));
  }
  Step& newest = steps_.front();
  newest.norm = norm;
  newest.residual = newest.storage[0].block(residuals_->rows(), 1, planesOf<Scalar>);
  loadColumn<Device>(reinterpret_cast<const Real*>(residual.getLocalViewDevice(Tpetra::Access::ReadOnly).data()),
                     RowWeights<Real>(), 1 / norm, newest.residual);
  std::vector<Block<double>> blocks;
  for (const Step& step : steps_) blocks.push_back(step.residual);
  const auto count = static_cast<int>(blocks.size());
  newest.products.resize(count);
  residuals_->localProjections(blocks.data(), count, 0, newest.residual, newest.products.data());
  residuals_->ranks().sum(reinterpret_cast<double*>(newest.products.data()), 2 * count);

  const auto [factors, left] = fit();
  if (!(std::round(-std::log10(left) * method.iterations / Forecast::digits) * method.perIteration > price))
    return false;
  for (int k = 0; k < count; ++k) blocks[k] = steps_[k].correction;
  newest.correction = newest.storage[1].block(corrections_->rows(), 1, planesOf<Scalar>);
  corrections_->expand(blocks.data() + 1, count - 1, 0, factors.data(), 0, newest.correction);
  storeColumn<Device>(newest.correction, RowWeights<Real>(), norm, 1,
                      reinterpret_cast<Real*>(guess.getLocalViewDevice(Tpetra::Access::ReadWrite).data()));
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void OldSolutions<Scalar, LO, GO, Node>::add(const MultiVector& solution, const MultiVector& guess) {
  using Real = RealOf<Scalar>;
  if (!std::exchange(isOpen_, false)) return;
  const Phase phase("keep the solution");
  Step& newest = steps_.front();
  newest.correction = newest.storage[1].block(corrections_->rows(), 1, planesOf<Scalar>);
  const auto before = corrections_->borrow();
  for (const auto& [from, to] :
       {std::pair<const MultiVector*, Block<double>>{&solution, newest.correction}, {&guess, before}}) {
    loadColumn<Device>(reinterpret_cast<const Real*>(from->getLocalViewDevice(Tpetra::Access::ReadOnly).data()),
                       RowWeights<Real>(), 1, to);
  }
  corrections_->update(newest.correction, -1 / newest.norm, before, 1 / newest.norm);
}

#define SCHISMA_INSTANTIATE(Scalar) template class OldSolutions<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
