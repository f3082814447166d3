#include "Schisma_Gmres.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "Schisma_Types.hpp"

namespace Schisma {

template <class T, class Device>
void Gmres<T, Device>::Column::append(std::vector<Complex> projections, double below) {
  constexpr double rounding = 8 * std::numeric_limits<T>::epsilon();
  double length = below;
  for (const Complex value : projections) length = std::hypot(length, std::abs(value));
  for (std::size_t k = 0; k < sines.size(); ++k) {
    const Complex upper = std::conj(cosines[k]) * projections[k] + sines[k] * projections[k + 1];
    projections[k + 1] = cosines[k] * projections[k + 1] - sines[k] * projections[k];
    projections[k] = upper;
  }
  const double pivot = std::hypot(std::abs(projections.back()), below);
  // A product that adds nothing new, or is not finite, is left out.
  isClosed = !(pivot > rounding * length && std::isfinite(length));
  if (isClosed) return;
  cosines.push_back(projections.back() / pivot);
  sines.push_back(below / pivot);
  projections.back() = pivot;
  triangle.push_back(std::move(projections));
  const Complex last = rightHandSide.back();
  rightHandSide.back() = std::conj(cosines.back()) * last;
  rightHandSide.push_back(-sines.back() * last);
  isClosed = below <= rounding * length || std::abs(rightHandSide.back()) <= rounding;
}

template <class T, class Device>
std::vector<std::complex<double>> Gmres<T, Device>::Column::solve() const {
  std::vector<Complex> y(rightHandSide.begin(), rightHandSide.end() - 1);
  for (std::size_t k = y.size(); k-- > 0;) {
    y[k] /= triangle[k][k].real();
    for (std::size_t i = 0; i < k; ++i) y[i] -= triangle[k][i] * y[k];
  }
  for (Complex& value : y) value *= firstNorm;
  return y;
}

template <class T, class Device>
Block<T> Gmres<T, Device>::newBlock() {
  const std::size_t index = basis_.size() + directions_.size();
  if (index == storage_.size()) storage_.emplace_back();
  return storage_[index].block(space_.rows(), static_cast<int>(columns_.size()), space_.planes());
}

template <class T, class Device>
Block<T> Gmres<T, Device>::firstVector(int columns) {
  columns_.assign(columns, Column());
  basis_.clear();
  directions_.clear();
  largestGrowth_ = 0;
  basis_.push_back(newBlock());
  return basis_[0];
}

template <class T, class Device>
std::vector<double> Gmres<T, Device>::norms(Block<T> block) {
  std::vector<double> result(block.columns);
  for (int j = 0; j < block.columns; ++j) result[j] = space_.localDot(block.column(j), block.column(j));
  space_.ranks().sum(result.data(), block.columns);
  for (double& value : result) value = std::sqrt(value);
  return result;
}

template <class T, class Device>
void Gmres<T, Device>::normalise(Block<T> block, const std::vector<double>& lengths) {
  for (int j = 0; j < block.columns; ++j) {
    if (columns_[j].isClosed) {
      space_.fill(block.column(j), 0);
    } else {
      space_.assign(block.column(j), 1 / lengths[j], block.column(j));
    }
  }
}

template <class T, class Device>
void Gmres<T, Device>::begin() {
  const std::vector<double> lengths = norms(basis_[0]);
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    columns_[j].firstNorm = lengths[j];
    columns_[j].isClosed = !(lengths[j] > 0 && std::isfinite(lengths[j]));
  }
  normalise(basis_[0], lengths);
}

template <class T, class Device>
void Gmres<T, Device>::orthogonalise(std::vector<Complex>& total) {
  const Block<T> w = basis_.back();
  const std::size_t count = directions_.size();
  std::vector<Complex> taken(total.size());
  for (int j = 0; j < w.columns; ++j) {
    space_.localProjections(basis_.data(), size(), j, w.column(j), &taken[j * count]);
  }
  space_.ranks().sum(reinterpret_cast<double*>(taken.data()), 2 * static_cast<int>(taken.size()));
  for (std::size_t k = 0; k < taken.size(); ++k) {
    total[k] += taken[k];
    taken[k] = -taken[k];
  }
  for (int j = 0; j < w.columns; ++j) space_.expand(basis_.data(), size(), j, &taken[j * count], 1, w.column(j));
}

template <class T, class Device>
void Gmres<T, Device>::step(const Advance& advance) {
  const Block<T> v = basis_.back();
  directions_.push_back(newBlock());
  basis_.push_back(newBlock());
  advance(v, directions_.back(), basis_.back());

  const std::size_t count = directions_.size();
  std::vector<Complex> projections(count * columns_.size());
  orthogonalise(projections);
  std::vector<double> below = norms(basis_.back());
  bool cancelled = false;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    double length = below[j];
    for (std::size_t k = 0; k < count; ++k) length = std::hypot(length, std::abs(projections[j * count + k]));
    largestGrowth_ = std::isnan(length) ? std::numeric_limits<double>::infinity() : std::max(largestGrowth_, length);
    cancelled = cancelled || below[j] < 0.1 * length;
  }
  if (cancelled) {
    orthogonalise(projections);
    below = norms(basis_.back());
  }
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const Complex* first = &projections[j * count];
    if (!columns_[j].isClosed) columns_[j].append({first, first + count}, below[j]);
  }
  normalise(basis_.back(), below);
}

template <class T, class Device>
Block<T> Gmres<T, Device>::correction() {
  const Block<T> result = basis_[0];
  for (int j = 0; j < result.columns; ++j) {
    const std::vector<Complex> y = columns_[j].solve();
    if (y.empty()) space_.fill(result.column(j), 0);
    space_.expand(directions_.data(), static_cast<int>(y.size()), j, y.data(), 0, result.column(j));
  }
  return result;
}

template <class T, class Device>
void Gmres<T, Device>::rememberCorrection() {
  const Block<T> last = basis_[0];
  if (remembered_.size() < memory_.size())
    remembered_.push_back(memory_[remembered_.size()].block(last.rows, last.columns, last.planes));
  std::rotate(remembered_.begin(), remembered_.end() - 1, remembered_.end());
  const std::vector<double> lengths = norms(last);
  for (int j = 0; j < last.columns; ++j) {
    space_.assign(remembered_[0].column(j), lengths[j] > 0 ? 1 / lengths[j] : 0, last.column(j));
  }
}

template <class T, class Device>
bool Gmres<T, Device>::canGoOn() const {
  return std::any_of(columns_.begin(), columns_.end(), [](const Column& column) { return !column.isClosed; });
}

template class Gmres<float, DefaultDevice>;
template class Gmres<double, DefaultDevice>;

}  // namespace Schisma
