#ifndef TIMELOOP_HPP
#define TIMELOOP_HPP

#include <cmath>
#include <map>
#include <string>

#include "Schisma_ByteFile.hpp"
#include "Schisma_Compat.hpp"
#include "Schisma_NumpyArray.hpp"
#include "Schisma_Partition.hpp"
#include "Schisma_ZipArchive.hpp"

namespace Benchmark {

/// The arrays of a file of time_loops.py.
class LoopFile {
 public:
  explicit LoopFile(const std::string& path) {
    Schisma::Gallery::ByteFile file(path);
    for (auto& [name, bytes] : Schisma::Gallery::unzip(file))
      arrays_.emplace(name.substr(0, name.find('.')), Schisma::Gallery::NumpyArray(std::move(bytes), path));
  }

  const Schisma::Gallery::NumpyArray& operator[](const std::string& name) const { return arrays_.at(name); }

 private:
  std::map<std::string, Schisma::Gallery::NumpyArray> arrays_;
};

/// Such a loop on partitioned rows. It refills one matrix, as an application does.
template <class Scalar>
class TimeLoop {
 public:
  using Matrix = Schisma::Gallery::Matrix<Scalar>;
  using Vectors = Schisma::Gallery::Vectors<Scalar>;

  TimeLoop(const LoopFile& file, const Teuchos::RCP<const Teuchos::Comm<int>>& comm)
      : theta_(file["theta"].numberAt(0).real()) {
    const auto inRuns = Teuchos::rcp(new Schisma::Gallery::Map(file["start"].size(), 0, comm));
    const auto map = Schisma::Driver::partition(*read(file, "mass", inRuns)->getCrsGraph());
    mass_ = read(file, "mass", map);
    fixed_ = read(file, "fixed", map);
    varying_ = read(file, "varying", map);
    A_ = read(file, "mass", map);
    for (auto [vector, name] : {std::pair{&x_, "start"}, {&source_, "source"}, {&b_, "source"}}) {
      *vector = Teuchos::rcp(new Vectors(map, 1));
      for (int i = 0; i < Schisma::Compat::localRows(*map); ++i)
        (*vector)->replaceLocalValue(i, 0, scalarOf(file[name].numberAt(map->getGlobalElement(i))));
    }
  }

  /// Gives A and b the values of this step, which starts from x.
  void advanceTo(int step) {
    const auto valuesOf = [](const auto& matrix) { return matrix->getLocalMatrixDevice().values; };
    const auto mass = valuesOf(mass_), fixed = valuesOf(fixed_), varying = valuesOf(varying_);
    const double weight = std::sin(0.08 * step);
    A_->resumeFill();
    {
      const auto values = valuesOf(A_);
      Kokkos::parallel_for(
          values.size(), KOKKOS_LAMBDA(std::size_t k) { values(k) = mass(k) + fixed(k) + weight * varying(k); });
    }
    A_->fillComplete();
    Tpetra::deep_copy(*b_, *source_);
    mass_->apply(*x_, *b_, Teuchos::NO_TRANS, 1 / theta_, 1);
    A_->apply(*x_, *b_, Teuchos::NO_TRANS, 1 - 1 / theta_, 1);
  }

  const Teuchos::RCP<Matrix>& A() const { return A_; }
  const Matrix& mass() const { return *mass_; }
  const Teuchos::RCP<Vectors>& x() const { return x_; }
  const Teuchos::RCP<Vectors>& b() const { return b_; }

 private:
  static Scalar scalarOf(std::complex<double> number) {
    if constexpr (std::is_same_v<Scalar, double>) {
      return number.real();
    } else {
      return number;
    }
  }

  static Teuchos::RCP<Matrix> read(const LoopFile& file, const std::string& part,
                                   const Teuchos::RCP<const Schisma::Gallery::Map>& map) {
    const auto &start = file["indptr"], &indices = file["indices"], &values = file[part];
    std::vector<std::size_t> lengths(Schisma::Compat::localRows(*map));
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      const auto row = map->getGlobalElement(static_cast<int>(i));
      lengths[i] = start.integerAt(row + 1) - start.integerAt(row);
    }
    const auto matrix = Teuchos::rcp(new Matrix(map, Teuchos::ArrayView<const std::size_t>(lengths)));
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      const auto row = map->getGlobalElement(static_cast<int>(i));
      std::vector<Schisma::DefaultGlobal> columns;
      std::vector<Scalar> entries;
      for (auto at = start.integerAt(row); at < start.integerAt(row + 1); ++at) {
        columns.push_back(indices.integerAt(at));
        entries.push_back(scalarOf(values.numberAt(at)));
      }
      matrix->insertGlobalValues(row, columns, entries);
    }
    matrix->fillComplete();
    return matrix;
  }

  double theta_;
  Teuchos::RCP<Matrix> mass_, fixed_, varying_, A_;
  Teuchos::RCP<Vectors> x_, source_, b_;
};

}  // namespace Benchmark

#endif
