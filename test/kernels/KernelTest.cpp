// The kernels against plain loops. It needs Kokkos alone, so that it also builds for back ends that Trilinos lacks.
#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>
#include <set>

#include "Schisma_ScalingKernels.hpp"
#include "Schisma_SignedForest.hpp"
#include "StepCheck.hpp"
#include "TriangleCheck.hpp"

namespace {

using namespace KernelTest;

template <class T>
void checkVectorKernels(int rows, int count, std::mt19937& random) {
  const Vectors<T> basis(rows, count, 1, random);
  const Vectors<T> y(rows, 1, 1, random);
  const auto plane = [&](int k) { return basis.block.plane(k); };
  std::vector<double> sums(count);
  localDots<Device>(rows, count, plane, y.block.data, sums.data());
  combinePlanes<Device>(
      rows, count, plane, [](int k) { return k + 1.0; }, 0.5, y.block.data);
  const Column combined = y.read(0);
  const double tolerance = 2000 * std::numeric_limits<T>::epsilon();
  bool agrees = true;
  for (int i = 0; i < rows; ++i) {
    double expected = 0.5 * y.host[0][i].real();
    for (int k = 0; k < count; ++k) {
      expected += (k + 1) * basis.host[k][i].real();
      sums[k] -= basis.host[k][i].real() * y.host[0][i].real();
    }
    agrees = agrees && std::abs(combined[i] - expected) < tolerance;
  }
  check(agrees, "linear combination");
  check(std::all_of(sums.begin(), sums.end(), [&](double left) { return std::abs(left) < tolerance; }), "dot products");
}

struct IdentityMap {
  KOKKOS_INLINE_FUNCTION static long long getGlobalElement(int i) { return i; }
};

/// On [4, -1, 0; 3, 0, 0; 0, 0, -2]: a row with a diagonal, a row without one, and an isolated row of the wrong sign.
void checkScaling() {
  const std::vector<std::size_t> start{0, 2, 3, 4};
  const std::vector<int> columns{0, 1, 0, 2};
  const std::vector<int> identity{0, 1, 2};
  const auto deviceStart = toDevice<Device>("start", start);
  const auto deviceColumns = toDevice<Device>("columns", columns);
  const auto values = toDevice<Device>("values", std::vector<double>{4, -1, 3, -2});
  const CellReader<double, Device> reader{{slice({3, start.data(), columns.data(), identity.data()}), HostTail()},
                                          {deviceStart.data(), deviceColumns.data(), values.data()}};
  BlockStorage<double, Device> storage;
  const Block<double> work = storage.block(3, 5, 1);
  const auto at = [&](int plane, int i) {
    return toHost(Kokkos::View<double*, Device, Kokkos::MemoryUnmanaged>(work.plane(plane), 3))(i);
  };
  const RowSurvey<double> survey{3, work.plane(0), work.plane(1)};
  surveyRows<Device>(reader.matrix, toDevice<Device>("diagonal", identity).data(), survey);
  const SurveySummary summary = summarize<Device>(survey);
  check(summary.largestEntry == 4 && summary.coupledVote == 1 && summary.vote == 0, "survey");
  check(!hasImaginaryPart<Device>(reader.matrix, 4) && !hasNonFinite<Device>(values.data(), 4), "real and finite");
  const auto isFixed = allocate<bool, Device>("fixed", 3);
  markFixedRows<Device>(survey, isFixed.data());
  fillPlane<Device>(3, 2.0, work.plane(2));
  zeroWhere(isFixed, work.plane(2));
  check(at(2, 0) == 2 && at(2, 1) == 2 && at(2, 2) == 0, "fixed rows");
  check(localCappedDot<Device>(3, work.plane(2), survey.diagonal, 1.5) == 6, "capped dot product");
  hermitianColumnNorms(reader, 4, work.plane(2));
  check(std::abs(at(2, 0) - std::sqrt(17.0)) < 1e-14 && at(2, 1) == 1, "column norms");
  check(inverseRoots<Device>(survey, survey.diagonal, work.plane(3)), "odd rows are noticed");
  schurDiagonal(reader, survey, RowNumbers<double>{work.plane(3)}, work.plane(2));
  check(mendFactors<Device>(survey, work.plane(2), 4, 1, true, work.plane(4), work.plane(3)), "a row is rescaled");
  check(at(3, 0) == 0.5 && std::abs(at(3, 1) - 1 / 1.5) < 1e-15 && at(4, 2) < 0, "scaling factors");
  const auto extremes = scaledExtremes<Device>(survey, 1, work.plane(4), work.plane(3));
  check(extremes[0] == 0 && std::abs(extremes[1] - 1) < 1e-15, "scaled diagonal");

  SlicedMatrix<float, Device> hermitian;
  SlicedMatrix<float, Device> skew;
  fillPlane<Device>(3, 1.0, work.plane(0));
  fillHalves(reader, CellSplitter<double>{{work.plane(0)}, {work.plane(0)}}, false, hermitian, skew,
             RowSums<double>{work.plane(1), work.plane(2)});
  check(largestIn<Device>(work.plane(1), 3) == 5 && largestIn<Device>(work.plane(2), 3) == 2, "row sums");
  fillHashed<Device>(IdentityMap(), 3, 7, work.plane(0));
  packItems<Device>(toDevice<Device>("items", std::vector<int>{2}), work.plane(0), 1, 0, 1, work.plane(1));
  check(at(1, 0) == hashedUniform(2, 7), "hashing and packing");
}

void checkStorage(std::mt19937& random) {
  const HostSlices stencil = Sample(3700, 1, Shape::Stencil, random).sliced();
  check(stencil.gatherOffsets.size() <= std::size_t{4} * sliceRows, "a stencil needs almost no indices");
  // Counted in cells, the place of a gather would overflow an int below the limit on the entries.
  const HostSlices mesh = Sample(3700, 1, Shape::Scattered, random).sliced();
  check(static_cast<std::size_t>(mesh.slotColumn.back() + 1) * sliceRows == mesh.gatherOffsets.size(),
        "gathers are counted in slots");
  const Sample dense(3700, 1, Shape::DenseRow, random);
  check(dense.sliced().direct.size() < 3 * dense.columns.size(), "one dense row does not widen the slices");
  check(dense.inStrips().direct.size() < 2 * dense.columns.size(), "one dense row does not widen the strips");
  const Sample scattered(3700, 1, Shape::Scattered, random);
  check(Sample(3700, 1, Shape::Stencil, random).laidOut(isRegular) && !scattered.laidOut(isRegular),
        "a stencil is told from a mesh");
  const HostStrips strips = scattered.inStrips();
  std::size_t padding = 0;
  for (std::size_t at = 0; at < strips.direct.size(); ++at)
    padding += static_cast<std::size_t>((strips.direct[at] & strips.mirror[at]) == absentPlace);
  check(6 * padding < strips.direct.size(), "strips have little padding");

  // Blocks in which only the diagonals are unsymmetric, as in the convection of a velocity.
  Sample velocity(3000, 1, Shape::Blocks3, random);
  check(velocity.inStrips().nodeSize == 3 && Sample(3000, 1, Shape::Blocks4, random).inStrips().nodeSize == 4 &&
            strips.nodeSize == 1,
        "node sizes");
  const std::size_t fullBytes = StepCheck<float, float>{velocity, 1, random, "full blocks"}.inStrips();
  velocity.setValues([](int i, int j) { return i % 3 == j % 3 ? std::sin(i + 2 * j) : 0; });
  check(2 * StepCheck<float, float>{velocity, 1, random, "diagonal blocks"}.inStrips() < fullBytes,
        "diagonal blocks are stored as such");
}

/// Rows whose columns are too far off for 16 bits, and constant coefficients, which share their values.
void checkLargeMatrices(std::mt19937& random) {
  checkSteps<float, float>(Sample(140000, 1, Shape::Scattered, random), 1, random, "far columns");
  Sample constant(20000, 1, Shape::Stencil, random);
  constant.setValues([](int i, int j) { return i - j + 3 > 0 ? 0.5 : -1.0; });
  const std::size_t bytes = StepCheck<float, float>{constant, 1, random, "constant coefficients", true}.inSlices();
  // A device fills each slice on its own, and so has nothing to share.
  if (runsOnHost<Device>)
    check(2 * bytes < (constant.values.size() - constant.n) * sizeof(float), "constant coefficients are shared");
}

/// Threads must lay out what one thread does, and each entry must be used once even if its row repeats it.
void checkTasks(std::mt19937& random) {
  for (const Shape shape : {Shape::Stencil, Shape::Scattered, Shape::DenseRow, Shape::Unsorted, Shape::Blocks3}) {
    const Sample sample(1500, 1, shape, random);
    const TaskLimits usual = std::exchange(taskLimits(), TaskLimits{1, 1});
    const HostSlices slices = sample.sliced();
    const HostStrips strips = sample.inStrips();
    const HostVector<int> order = sample.order();
    check(std::set(order.begin(), order.end()).size() == static_cast<std::size_t>(sample.n), "each row has a turn");
    for (const int threads : {2, 7, 40}) {
      taskLimits().threads = threads;
      const std::string name = std::to_string(threads) + " tasks, shape " + std::to_string(static_cast<int>(shape));
      check(sample.order() == order, "the same order, " + name);
      checkSteps<float, float>(sample, 1, random, name);
      if (shape == Shape::Unsorted || shape == Shape::DenseRow) continue;
      check(sample.sliced().slotColumn == slices.slotColumn && sample.sliced().mirror == slices.mirror &&
                sample.inStrips().offsets == strips.offsets && sample.inStrips().start == strips.start,
            "the same layout, " + name);
    }
    taskLimits() = usual;
  }
  bool passedOn = false;
  try {
    forTasks(3, [](int k) { return k == 1 ? throw std::bad_alloc() : void(); });
  } catch (const std::bad_alloc&) {
    passedOn = true;
  }
  check(passedOn, "an exception leaves a task");
}

/// Tasks join rows in a random order, by signs that are known. Rows that are equal modulo `groups` belong together.
void checkSignedForest(std::mt19937& random) {
  constexpr int rows = 200'000;
  constexpr int groups = 5;
  constexpr int tasks = 8;
  std::vector<int> signs(rows);
  std::vector<std::pair<int, int>> pairs;
  for (int row = 0; row < rows; ++row) {
    signs[row] = random() % 2 == 0 ? 1 : -1;
    if (row >= groups) pairs.emplace_back(row, row - groups);
    if (row % 3 == 0) pairs.emplace_back(row, random() % (rows / groups) * groups + row % groups);
  }
  std::shuffle(pairs.begin(), pairs.end(), random);
  SignedForest forest(rows);
  std::atomic<int> wrong = 0;
  forTasks(tasks, [&](int k) {
    for (std::size_t at = k; at < pairs.size(); at += tasks) {
      const auto [a, b] = pairs[at];
      if (!forest.join(a, b, signs[a] != signs[b])) ++wrong;
    }
  });
  for (int row = 0; row < rows; ++row) {
    const auto [root, sign] = forest.rootOf(row);
    if (root != row % groups || sign != signs[row] * signs[root]) ++wrong;
  }
  check(wrong == 0, "groups and signs");
  check(!forest.join(groups, 2 * groups, signs[groups] == signs[std::size_t{2} * groups]),
        "a contradiction is noticed");
}

/// Arrays come and go at random. Each must keep what was written to it, and all must be given back.
void checkPages(std::mt19937& random) {
  const std::size_t before = pagedBytes();
  bool isKept = true;
  {
    std::vector<HostVector<int>> arrays(20);
    for (int round = 0; round < 150; ++round) {
      const int k = static_cast<int>(random() % arrays.size());
      isKept = isKept && std::all_of(arrays[k].begin(), arrays[k].end(), [&](int item) { return item == k + 1; });
      arrays[k] = HostVector<int>(round == 70 ? 17'000'000 : random() % (round % 8 == 0 ? 2'000'000 : 200'000), k + 1);
    }
  }
  check(isKept && pagedBytes() == before, "paged arrays");
  if (std::getenv("SCHISMA_HUGE_PAGES") == nullptr) return;
  const HostVector<int> large(1'000'000);
  check(pagedBytes() == 0, "huge pages can be turned off");
}

void checkAll(std::mt19937& random) {
  for (int unit = 0; unit <= static_cast<int>(widestVectorUnit()); ++unit) {
    activeVectorUnit() = static_cast<VectorUnit>(unit);
    for (const Shape shape : {Shape::Stencil, Shape::Scattered, Shape::DenseRow, Shape::Unsorted, Shape::Blocks2,
                              Shape::Blocks3, Shape::Blocks4}) {
      for (const int rows : {1, 12, 15, 16, 333, 4500}) {
        for (const int planes : {1, 2}) {
          const Sample sample(rows, planes, shape, random);
          const std::string name = "unit " + std::to_string(unit) + ", shape " +
                                   std::to_string(static_cast<int>(shape)) + ", " + std::to_string(rows) + " rows, " +
                                   std::to_string(planes) + " planes";
          checkSteps<float, float>(sample, 7, random, name);
          checkSteps<float, double>(sample, 3, random, name);
          checkSteps<double, double>(sample, 1, random, name);
        }
      }
    }
    checkTailInStrips<float>(random);
    checkTailInStrips<double>(random);
    checkTriangles(random);
    for (int count = 1; count < 10; ++count) {
      checkVectorKernels<float>(777 * count, count, random);
      checkVectorKernels<double>(777 * count, count, random);
    }
  }
  hostActsAsDevice() = true;
  for (const int count : {1, 5, 32, 33, 70}) checkVectorKernels<float>(777, count, random);
  checkTriangles(random);
  hostActsAsDevice() = false;
  checkScaling();
  checkStorage(random);
  checkLargeMatrices(random);
  checkTasks(random);
  checkSignedForest(random);
  checkPages(random);
}

}  // namespace

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard scope(argc, argv);
  const std::string mode = argc > 1 ? argv[1] : "";
  if (mode == "read-device-memory") {  // to show that DeviceGuard.cpp works
    const auto array = toDevice<Device>("guarded", std::vector<int>(100'000));
    return array.data()[50'000];
  }
  std::mt19937 random(1);
  mode == "pages" ? checkPages(random) : checkAll(random);
  std::printf("%s with %d threads: %d checks held and %d did not\n", Kokkos::DefaultExecutionSpace::name(),
              Kokkos::DefaultExecutionSpace().concurrency(), passed, failed);
  return failed == 0 ? 0 : 1;
}
