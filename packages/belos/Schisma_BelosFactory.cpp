#include "Schisma_BelosFactory.hpp"

#include "BelosHSSSolMgr.hpp"
#include "BelosOrthodirSolMgr.hpp"
#include "Schisma_ParameterTable.hpp"

namespace Schisma {

template <class Scalar, class MV, class OP>
Teuchos::RCP<Belos::SolverManager<Scalar, MV, OP>> BelosFactory<Scalar, MV, OP>::getSolver(
    const std::string& name, const Teuchos::RCP<Teuchos::ParameterList>& list) {
  if (sameName(name, "HSS")) return Teuchos::rcp(new Belos::HSSSolMgr<Scalar, MV, OP>(Teuchos::null, list));
  if (sameName(name, "ORTHODIR")) return Teuchos::rcp(new Belos::OrthodirSolMgr<Scalar, MV, OP>(Teuchos::null, list));
  return Teuchos::null;
}

template <class Scalar, class MV, class OP>
bool BelosFactory<Scalar, MV, OP>::isSupported(const std::string& name) const {
  return sameName(name, "HSS") || sameName(name, "ORTHODIR");
}

#define SCHISMA_INSTANTIATE(Scalar) template class BelosFactory<Scalar>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
