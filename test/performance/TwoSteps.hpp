#ifndef TWOSTEPS_HPP
#define TWOSTEPS_HPP

#include <algorithm>
#include <array>
#include <memory>

#include "Schisma_MatrixMarketParser.hpp"
#include "Schisma_ModelProblem.hpp"

namespace Benchmark {

using Schisma::Gallery::ModelProblem;
using Schisma::Gallery::Row;

/// The next step has the same graph, and a wind or a wave speed that is larger by this factor.
constexpr double growthOfSkewPart = 1.02;

/// The rows of a Matrix Market file, sorted.
inline std::shared_ptr<std::vector<Row>> readRows(const std::string& path, bool& isComplex) {
  Schisma::Gallery::MatrixMarketParser parser(path);
  isComplex = isComplex || parser.shape().isComplex;
  auto rows = std::make_shared<std::vector<Row>>(parser.shape().rows);
  std::vector<Schisma::Gallery::Triplet> entries;
  do {
    parser.read(entries, 1 << 16);
    for (const auto& entry : entries)
      (*rows)[entry.row].emplace_back(entry.column, std::complex(entry.real, entry.imaginary));
  } while (!entries.empty());
  for (Row& row : *rows)
    std::sort(row.begin(), row.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  return rows;
}

/// The systems of a first and a next time step. `name` is a model problem, or the NAME of NAME.mtx and NAME.rhs.mtx if
/// `size` is 0.
inline std::array<ModelProblem, 2> twoSteps(const std::string& name, int size, double theta) {
  if (size > 0) {
    return {Schisma::Gallery::modelProblem(name, size, theta),
            Schisma::Gallery::modelProblem(name, size, growthOfSkewPart * theta)};
  }
  ModelProblem first;
  const auto rows = readRows(name + ".mtx", first.isComplex);
  const auto b = readRows(name + ".rhs.mtx", first.isComplex);
  first.rows = static_cast<long long>(rows->size());
  first.rightHandSide = [b](long long i) { return (*b)[i].empty() ? 0.0 : (*b)[i][0].second; };
  first.row = [rows](long long i, Row& row) { row.insert(row.end(), (*rows)[i].begin(), (*rows)[i].end()); };
  ModelProblem next = first;
  next.row = [rows](long long i, Row& row) {
    for (const auto& [j, value] : (*rows)[i]) {
      const Row& other = (*rows)[j];
      const auto at =
          std::partition_point(other.begin(), other.end(), [&](const auto& entry) { return entry.first < i; });
      const std::complex<double> mirror = at != other.end() && at->first == i ? std::conj(at->second) : 0.0;
      row.emplace_back(j, value + (growthOfSkewPart - 1) * (value - mirror) / 2.0);
    }
  };
  return {first, next};
}

}  // namespace Benchmark

#endif
