#include "Schisma_Fields.hpp"

#include "Schisma_Nodes.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {
namespace {

constexpr int mostLabels = 64;
/// Beside the sizes of its terms, a smaller sum is the rounding of the assembly, even in single precision.
constexpr double vanishingSum = 1e-5;
/// A constant pressure shows only at an open boundary, and a constant velocity at every wall.
constexpr double mostRowsThatFeelPressure = 0.25;
constexpr double leastContrastToVelocity = 10;

/// What A makes of the vector that is 1 on a field and 0 elsewhere, in counts of rows.
struct Response {
  double ownRows = 0, weakRows = 0;
  double ownNonzero = 0;
  double otherRows = 0, otherNonzero = 0;  ///< of those that are coupled to the field

  void add(const Response& more) {
    for (const auto count : {&Response::ownRows, &Response::weakRows, &Response::ownNonzero, &Response::otherRows,
                             &Response::otherNonzero}) {
      this->*count += more.*count;
    }
  }
  double felt() const { return ownNonzero / ownRows + otherNonzero / otherRows; }
};

template <class Real>
HostVector<int> weakRowsOf(const HostRows<Real>& matrix) {
  HostVector<int> isWeak(matrix.places(), 0);
  forRows(matrix.rows(), [&](int i) {
    double diagonal = 0;
    double sum = 0;
    matrix.forRow(i, [&](int j, double value) { (j == i ? diagonal : sum) += std::abs(value); });
    isWeak[i] = static_cast<int>(sum > 0 && diagonal <= 1e-12 * sum);
  });
  matrix.fetch(isWeak);
  return isWeak;
}

template <class Real>
HostVector<int> usersLabels(const HostRows<Real>& matrix, const MeshHints::Vectors& given) {
  const auto labels = vectorsOn(matrix.map(), given);
  const auto view = labels->getLocalViewHost(Tpetra::Access::ReadOnly);
  HostVector<int> kinds(matrix.places(), 0);
  matrix.ranks().together([&] {
    for (int i = 0; i < matrix.rows(); ++i) {
      if (!(view(i, 0) >= 0 && view(i, 0) < mostLabels && view(i, 0) == std::floor(view(i, 0)))) {
        throw std::invalid_argument("\"Field Labels\" must be integers from 0 to " + std::to_string(mostLabels - 1) +
                                    ", but that of unknown " + std::to_string(matrix.index(i)) + " is not.");
      }
      kinds[i] = static_cast<int>(view(i, 0));
    }
  });
  matrix.fetch(kinds);
  return kinds;
}

template <class Real>
std::vector<Response> responsesIn(RowRange part, std::size_t count, const HostVector<int>& kinds,
                                  const HostVector<int>& isWeak, const HostRows<Real>& matrix) {
  std::vector<Response> responses(count);
  std::vector<std::array<double, 2>> sums(count);  // of the values, and of their sizes
  for (int i = part.begin; i < part.end; ++i) {
    if (matrix.isIsolated(i)) continue;
    std::fill(sums.begin(), sums.end(), std::array<double, 2>{});
    matrix.forRow(i, [&](int j, double value) {
      sums[kinds[j]][0] += value;
      sums[kinds[j]][1] += std::abs(value);
    });
    responses[kinds[i]].ownRows += 1;
    responses[kinds[i]].weakRows += isWeak[i];
    for (int kind = 0; kind < static_cast<int>(sums.size()); ++kind) {
      const bool isNonzero = std::abs(sums[kind][0]) > vanishingSum * sums[kind][1];
      if (kind == kinds[i]) {
        responses[kind].ownNonzero += static_cast<int>(isNonzero && isWeak[i] == 0);
      } else if (sums[kind][1] > 0) {
        responses[kind].otherRows += 1;
        responses[kind].otherNonzero += static_cast<int>(isNonzero);
      }
    }
  }
  return responses;
}

template <class Real>
std::vector<Response> responsesTo(const HostVector<int>& kinds, const HostVector<int>& isWeak,
                                  const HostRows<Real>& matrix) {
  const double highest = matrix.ranks().largest(kinds.empty() ? 0 : *std::max_element(kinds.begin(), kinds.end()));
  std::vector<Response> responses(static_cast<std::size_t>(highest) + 1);
  const auto ofPart = [&](RowRange part) { return responsesIn(part, responses.size(), kinds, isWeak, matrix); };
  for (const std::vector<Response>& found : resultsOfParts(matrix.rows(), ofPart)) {
    for (std::size_t kind = 0; kind < found.size(); ++kind) responses[kind].add(found[kind]);
  }
  matrix.ranks().sum(&responses[0].ownRows, static_cast<int>(responses.size() * sizeof(Response) / sizeof(double)));
  return responses;
}

/// The kind that is felt least; negative if no two are coupled.
int likeliestPressure(const std::vector<Response>& responses) {
  int best = -1;
  for (int kind = 0; kind < static_cast<int>(responses.size()); ++kind) {
    const Response& response = responses[kind];
    if (response.ownRows == 0 || response.otherRows == 0) continue;
    if (2 * response.weakRows > response.ownRows) return kind;
    if (best < 0 || response.felt() < responses[best].felt()) best = kind;
  }
  return best;
}

bool actsAsPressure(const std::vector<Response>& responses, int kind) {
  const Response& found = responses[kind];
  const auto isAsQuiet = [&](const Response& other) {
    return &other != &found && other.ownRows > 0 && other.ownNonzero <= leastContrastToVelocity * found.ownNonzero;
  };
  return found.otherNonzero <= mostRowsThatFeelPressure * found.otherRows && found.otherRows >= found.ownRows &&
         std::none_of(responses.begin(), responses.end(), isAsQuiet);
}

}  // namespace

template <class Real>
Fields<Real>::Fields(MeasuredSystem<SCHISMA_TPETRA_TYPES(Real)>& system) {
  const Phase phase("find the fields");
  const HostRows<Real> matrix(system.rows());
  const auto& labels = system.options().hints.labels;
  const HostVector<int> isWeak = weakRowsOf(matrix);
  HostVector<int> kinds;
  if (!labels.is_null()) {
    kinds = usersLabels(matrix, *labels);
  } else if (system.survey().isSaddlePoint()) {
    kinds = isWeak;
  }
  const Nodes nodes = findNodes(matrix, kinds);
  if (labels.is_null() && !system.survey().isSaddlePoint()) kinds = nodes.components;

  const std::vector<Response> responses = responsesTo(kinds, isWeak, matrix);
  const int pressure = likeliestPressure(responses);
  if (pressure < 0 || (labels.is_null() && !actsAsPressure(responses, pressure))) return;
  const Response& found = responses[pressure];
  flow_ = FlowFields{HostVector<int>(matrix.rows()), 2 * found.weakRows <= found.ownRows, found.felt() == 0};
  for (int i = 0; i < matrix.rows(); ++i)
    flow_->ofRow[i] = kinds[i] == pressure ? FlowFields::pressure : kinds[i] * nodes.size + nodes.components[i];
}

#define SCHISMA_INSTANTIATE(Real) template class Fields<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
