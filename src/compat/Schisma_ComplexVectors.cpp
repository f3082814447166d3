// Tpetra's vectors for std::complex<double>, where Trilinos was built without them.
#include <Tpetra_DistObject.hpp>
#include <Tpetra_DistObject_def.hpp>
#include <Tpetra_MultiVector_def.hpp>
#include <Tpetra_Vector_def.hpp>

#include "Schisma_Types.hpp"

namespace Tpetra {

using Complex = std::complex<double>;
using LO = Schisma::DefaultLocal;
using GO = Schisma::DefaultGlobal;
using Node = Schisma::DefaultNode;

TPETRA_DISTOBJECT_INSTANT(Complex, LO, GO, Node)
TPETRA_MULTIVECTOR_INSTANT(Complex, LO, GO, Node)
TPETRA_VECTOR_INSTANT(Complex, LO, GO, Node)

}  // namespace Tpetra
