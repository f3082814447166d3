#include "Schisma_Estimators.hpp"

#include <algorithm>

#include "Schisma_Types.hpp"

namespace Schisma {
namespace {

/// Turns the extreme eigenvalues that each step finds into an Estimate, and says when to stop.
class Recorder {
 public:
  /// An eigenvalue below `noise` times the largest cannot be told from zero.
  Recorder(const EstimatorSettings& settings, double noise) : settings_(settings), noise_(noise) {}

  /// What the start vector alone tells.
  void recordStart(double quotient) { update(quotient, quotient); }

  /// `low` and `high` belong to the shifted matrix.
  void record(double low, double high, double previousStepLength = 0, double stepLength = 0) {
    const double before = estimate_.gamma;
    update(low, high);
    const int index = static_cast<int>(estimate_.steps.size()) + 1;
    // l1 lN = Gamma - shift / stepA + shift^2: Theorems 5 and 7, whose last term is misprinted as the shift.
    estimate_.steps.push_back({index, previousStepLength, stepLength, low * high, 1 / (low + high), 1 / high, 1 / low,
                               estimate_.lambdaMin + estimate_.lambdaMax, estimate_.lambdaMax, estimate_.lambdaMin,
                               estimate_.gamma});
    // The estimates rise before they fall, so one small change may be only the turning point.
    const bool isCalm = index > 1 && std::abs(estimate_.gamma - before) < settings_.tolerance * before;
    calmSteps_ = isCalm ? calmSteps_ + 1 : 0;
    if (calmSteps_ == 2) stop(EstimatorStop::Tolerance);
  }

  void stop(EstimatorStop reason) {
    if (estimate_.stop == EstimatorStop::Iterations) estimate_.stop = reason;
  }

  bool goesOn() const {
    return estimate_.stop == EstimatorStop::Iterations &&
           static_cast<int>(estimate_.steps.size()) < settings_.iterations;
  }

  Estimate result() && { return std::move(estimate_); }

 private:
  void update(double low, double high) {
    estimate_.lambdaMin = low - settings_.shift;
    estimate_.lambdaMax = high - settings_.shift;
    const double size = std::max(estimate_.lambdaMax, -estimate_.lambdaMin);
    const double floor = noise_ * (size + settings_.shift);
    if (estimate_.lambdaMin < -floor) stop(EstimatorStop::Indefinite);
    const double smallest = std::max(std::abs(estimate_.lambdaMin), floor);
    estimate_.gamma = size > 0 ? std::sqrt(smallest) * std::sqrt(size) : 1;
  }

  EstimatorSettings settings_;
  double noise_;
  Estimate estimate_;
  int calmSteps_ = 0;
};

/// Steepest descent or minimal gradient. The gradient is rescaled in every step, which changes no step length.
template <class T, class Device>
void runGradient(const HalfSystem<T>& system, bool minimal, Space<T, Device>& space, Block<T> g,
                 InnerProduct<T> product, Recorder& recorder) {
  const auto w = space.borrow();  // M g
  BlockStorage<T, Device> storage;
  Block<T> dual = g;  // P g
  Block<T> u = w;     // P^-1 M g
  if (product.matrix != nullptr) {
    const Block<T> both = storage.block(g.rows, 2, g.planes);
    dual = both.column(0);
    u = both.column(1);
  }
  double before = 0;
  double unit = 1;  // by which the gradient has been divided beyond that, to keep its powers in range
  for (int n = 0;; ++n) {
    system.multiply(g, w);
    if (product.matrix != nullptr) {
      product.matrix->multiply(g, dual);  // a recurrence of its own would drift away from g
      product.solve(space, w, u);
    }
    // `weight` is g^H g or g^H M g; after the rescaling its root couples two steps, as Gamma's second term does.
    const auto [weight, moment] = minimal ? space.dots(g, u, w) : space.dots(dual, w, g);
    requireFinite(weight + moment);
    const double coupling = unit * std::sqrt(std::abs(weight));
    if (n > 0 && coupling <= invarianceThreshold<T> * before) {
      return recorder.stop(EstimatorStop::Invariant);
    }
    if (!(weight > 0)) {  // only minimal gradient gets here, and has no step to make
      const auto [gg, gw] = space.dots(dual, w, g);
      recorder.record(gw / gg, std::max(before, std::sqrt(moment / gg)));
      return recorder.stop(moment > 0 ? EstimatorStop::Indefinite : EstimatorStop::Invariant);
    }
    const double inverseLength = moment / weight;
    if (n == 0) {
      recorder.recordStart(inverseLength);
    } else {
      // 1 / stepY and 1 / stepZ are the eigenvalues of [before, coupling; coupling, inverseLength].
      const double mean = (before + inverseLength) / 2;
      const double spread = std::hypot((before - inverseLength) / 2, coupling);
      recorder.record(mean - spread, mean + spread, 1 / before, 1 / inverseLength);
    }
    if (!recorder.goesOn()) return;
    unit = inverseLength > 0 ? inverseLength : 1;
    const double scale = 1 / (unit * std::sqrt(weight));
    space.update(g, -scale, u, scale * inverseLength);

    before = inverseLength;
  }
}

template <class T, class Device>
void runLanczos(const HalfSystem<T>& system, Space<T, Device>& space, Block<T> start, InnerProduct<T> product,
                Recorder& recorder) {
  Lanczos<T, Device> lanczos(system, space, start, product);
  bool canGoOn = lanczos.step();
  recorder.recordStart(lanczos.ritz().largest());
  while (canGoOn && recorder.goesOn()) {
    canGoOn = lanczos.step();
    recorder.record(lanczos.ritz().smallest(), lanczos.ritz().largest());
  }
  if (!canGoOn) recorder.stop(EstimatorStop::Invariant);
}

}  // namespace

template <class T, class Device>
Estimate estimateGamma(const HalfSystem<T>& shifted, const EstimatorSettings& settings, Space<T, Device>& space,
                       Block<T> start, InnerProduct<T> product) {
  Recorder recorder(settings, invarianceThreshold<T>);
  if (settings.method == EstimatorMethod::Lanczos) {
    runLanczos(shifted, space, start, product, recorder);
  } else {
    runGradient(shifted, settings.method == EstimatorMethod::MinimalGradient, space, start, product, recorder);
  }
  return std::move(recorder).result();
}

#define SCHISMA_INSTANTIATE(Real)                                                                                 \
  template Estimate estimateGamma(const HalfSystem<Real>&, const EstimatorSettings&, Space<Real, DefaultDevice>&, \
                                  Block<Real>, InnerProduct<Real>);
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
