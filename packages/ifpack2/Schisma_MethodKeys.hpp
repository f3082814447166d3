#ifndef SCHISMA_METHODKEYS_HPP
#define SCHISMA_METHODKEYS_HPP

#include "Schisma_MethodSettings.hpp"

namespace Schisma {

class ParameterTable;

/// Binds the keys that the solver and the preconditioner "HSS Auto" share: all of the settings but `hss`. The hints for
/// multigrid also take objects of the `Scalar`, whose real parts are then copied.
template <class Scalar>
void declareMethodKeys(ParameterTable& table, MethodSettings& settings);

/// The sublists among those.
ParameterTable tableOf(IluSettings& settings);
template <class Scalar>
ParameterTable tableOf(MultigridSettings& settings);

}  // namespace Schisma

#endif
