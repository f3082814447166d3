#ifndef SCHISMA_STATIONARYITERATION_HPP
#define SCHISMA_STATIONARYITERATION_HPP

#include "Schisma_HssMethod.hpp"
#include "Schisma_OuterIteration.hpp"

namespace Schisma {

/// The paper's iteration: each run is its two half-steps on the true residual.
template <class Scalar, class LO, class GO, class Node>
class StationaryIteration : public OuterIteration<Tpetra::MultiVector<Scalar, LO, GO, Node>> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  explicit StationaryIteration(HssMethod<Scalar, LO, GO, Node>& method) : method_(method) {}

  std::vector<double> begin(const MultiVector& residuals, const ActiveColumns& active) override {
    auto& space = method_.space();
    active_ = active;
    residual_ = residualStorage_.block(space.rows(), active.size(), space.planes());
    correction_ = correctionStorage_.block(space.rows(), active.size(), space.planes());
    for (int j = 0; j < active.size(); ++j) {
      method_.layout().load(residuals, active.indices[j], {Side::Residual}, 1 / active.norms[j], residual_.column(j));
    }
    // The residual may leap and then fall slowly. What exact HSS reduces in every step is this correction.
    method_.sweep().hermitianHalfStep(residual_, correction_);
    std::vector<double> norms = active.norms;
    for (int j = 0; j < active.size(); ++j)
      norms[j] *= std::sqrt(space.dot(correction_.column(j), correction_.column(j)));
    return norms;
  }

  bool step(std::vector<double>& reductions) override {
    method_.sweep().skewHalfStep(residual_, correction_);
    reductions.assign(active_.size(), 1);
    return false;
  }

  void finish(MultiVector& solution) override {
    for (int j = 0; j < active_.size(); ++j) {
      method_.layout().store(correction_.column(j), {Side::Solution},
                             active_.norms[j] * method_.split().scaling.rotation, Scalar(1), solution,
                             active_.indices[j]);
    }
  }

  bool stabilise() override { return method_.stabilise(); }
  bool isOutsideGuarantee() override { return method_.isOutsideGuarantee(); }

 private:
  HssMethod<Scalar, LO, GO, Node>& method_;
  ActiveColumns active_;
  BlockStorage<RealOf<Scalar>, typename Node::device_type> residualStorage_, correctionStorage_;
  Block<RealOf<Scalar>> residual_, correction_;
};

}  // namespace Schisma

#endif
