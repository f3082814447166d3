#ifndef SCHISMA_FIELDS_HPP
#define SCHISMA_FIELDS_HPP

#include "Schisma_HostRows.hpp"
#include "Schisma_MeasuredSystem.hpp"

namespace Schisma {

/// The fields of a flow, A = [F G; D C]: the pressure, and each component of the velocity.
struct FlowFields {
  static constexpr int pressure = -1;

  HostVector<int> ofRow;      ///< `pressure`, or a number for the component
  bool isStabilised = false;  ///< whether C is not zero
  bool isEnclosed = false;    ///< whether a constant pressure is in the null space
};

/// Finds them once for a system. The pressure is the field whose constant A turns into zero in nearly every row. The
/// candidates are the user's labels, else the rows without a diagonal, else the components of the nodes.
template <class Real>
class Fields {
 public:
  /// Collective. Throws std::invalid_argument if the labels are bad.
  explicit Fields(MeasuredSystem<SCHISMA_TPETRA_TYPES(Real)>& system);

  /// Nothing if no field is a pressure.
  const std::optional<FlowFields>& flow() const { return flow_; }

 private:
  std::optional<FlowFields> flow_;
};

/// Collective, and cheap unless the survey leaves room for a pressure.
template <class Scalar, class LO, class GO, class Node>
bool hasPressure(MeasuredSystem<Scalar, LO, GO, Node>& system) {
  if constexpr (planesOf<Scalar> == 1) {
    const Survey& survey = system.survey();
    const bool hasRoom = survey.isSaddlePoint() || survey.hasVectorNodes || !system.options().hints.labels.is_null();
    return hasRoom && !system.options().isCoarseLevel && system.template found<Fields<Scalar>>().flow();
  } else {
    return false;
  }
}

}  // namespace Schisma

#endif
