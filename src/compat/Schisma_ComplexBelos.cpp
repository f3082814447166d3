#include "Schisma_ComplexBelos.hpp"

#include <BelosBlockGmresSolMgr.hpp>
#include <BelosFixedPointSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>

#include "Schisma_Types.hpp"

// Tpetra's MvDot(x, y) conjugates x. BiCGStab and TFQMR pass their shadow residual as y, and need that conjugated, so
// they go astray even on a diagonal matrix. Here they are compiled with it in first place. The classes get other names,
// or a program's own copies of Belos's would replace them. All else that they include has been included above.
#define BiCGStabIter ComplexBiCGStabIter
#define BiCGStabSolMgr ComplexBiCGStabSolMgr
#define MvDot(x, y, dots) MvDot(&(y) == Rhat_.get() ? (y) : (x), &(y) == Rhat_.get() ? (x) : (y), dots)
#include <BelosBiCGStabSolMgr.hpp>
#undef MvDot

#define TFQMRIter ComplexTFQMRIter
#define TFQMRSolMgr ComplexTFQMRSolMgr
#define MvDot(x, shadow, dots) MvDot(shadow, x, dots)
#include <BelosTFQMRSolMgr.hpp>
#undef MvDot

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
