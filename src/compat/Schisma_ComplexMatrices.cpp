// Tpetra's matrices for std::complex<double>, where Trilinos was built without them.
#include <Trilinos_version.h>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_CrsMatrix_def.hpp>
#include <Tpetra_Details_getDiagCopyWithoutOffsets_def.hpp>
#include <Tpetra_Details_packCrsMatrix_def.hpp>
#include <Tpetra_Details_unpackCrsMatrixAndCombine_def.hpp>
#include <Tpetra_LocalCrsMatrixOperator_def.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>
#include <Tpetra_RowMatrixTransposer_def.hpp>
#include <Tpetra_RowMatrix_def.hpp>

#if TRILINOS_MAJOR_VERSION >= 14
#include <Tpetra_BlockCrsMatrix_def.hpp>
#include <Tpetra_BlockMultiVector_def.hpp>
#endif

#if TRILINOS_MAJOR_VERSION >= 17
#include <Tpetra_computeRowAndColumnOneNorms.hpp>
#include <Tpetra_computeRowAndColumnOneNorms_def.hpp>
#endif

#include "Schisma_Types.hpp"

namespace Tpetra {

using Complex = std::complex<double>;
using LO = Schisma::DefaultLocal;
using GO = Schisma::DefaultGlobal;
using Node = Schisma::DefaultNode;

// TPETRA_CRSMATRIX_INSTANT leaves a symbol undefined.
template class CrsMatrix<Complex, LO, GO, Node>;
TPETRA_ROWMATRIX_INSTANT(Complex, LO, GO, Node)
TPETRA_LOCALCRSMATRIXOPERATOR_INSTANT(Complex, Node)
TPETRA_ROWMATRIXTRANSPOSER_INSTANT(Complex, LO, GO, Node)
TPETRA_DETAILS_PACKCRSMATRIX_INSTANT(Complex, LO, GO, Node)
TPETRA_DETAILS_UNPACKCRSMATRIXANDCOMBINE_INSTANT(Complex, LO, GO, Node)
TPETRA_DETAILS_GETDIAGCOPYWITHOUTOFFSETS_INSTANT(Complex, LO, GO, Node)

#if TRILINOS_MAJOR_VERSION >= 14
template class BlockCrsMatrix<Complex, LO, GO, Node>;
template class BlockMultiVector<Complex, LO, GO, Node>;
#endif

#if TRILINOS_MAJOR_VERSION >= 17
TPETRA_COMPUTEROWANDCOLUMNONENORMS_INSTANT(Complex, LO, GO, Node)
#endif

}  // namespace Tpetra
