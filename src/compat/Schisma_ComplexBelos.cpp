#include "Schisma_ComplexBelos.hpp"

#include <BelosBiCGStabSolMgr.hpp>
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosFixedPointSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTFQMRSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>

#include "Schisma_Types.hpp"

namespace Schisma::Compat {
namespace {

using Scalar = std::complex<double>;
using MV = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;
using OP = Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>;

template <class Solver>
void add(const char* name) {
  Belos::Impl::registerSolverSubclassForTypes<Solver, Scalar, MV, OP>(name);
}

}  // namespace

void registerComplexBelos() {
  add<Belos::BiCGStabSolMgr<Scalar, MV, OP>>("BICGSTAB");
  add<Belos::BlockGmresSolMgr<Scalar, MV, OP>>("BLOCK GMRES");
  add<Belos::FixedPointSolMgr<Scalar, MV, OP>>("FIXED POINT");
  add<Belos::PseudoBlockCGSolMgr<Scalar, MV, OP>>("PSEUDOBLOCK CG");
  add<Belos::PseudoBlockGmresSolMgr<Scalar, MV, OP>>("PSEUDOBLOCK GMRES");
  add<Belos::TFQMRSolMgr<Scalar, MV, OP>>("TFQMR");
}

}  // namespace Schisma::Compat
