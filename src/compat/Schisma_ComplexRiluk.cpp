// Ifpack2's RILUK for std::complex<double>, where Trilinos was built without it.
#include <Ifpack2_LocalFilter.hpp>
#include <Ifpack2_LocalFilter_def.hpp>
#include <Ifpack2_LocalSparseTriangularSolver.hpp>
#include <Ifpack2_LocalSparseTriangularSolver_def.hpp>
#include <Ifpack2_RILUK.hpp>
#include <Ifpack2_RILUK_def.hpp>

#include "Schisma_Types.hpp"

namespace Ifpack2 {

using ComplexMatrix = Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(std::complex<double>)>;

template class LocalFilter<ComplexMatrix>;
template class LocalSparseTriangularSolver<ComplexMatrix>;
template class RILUK<ComplexMatrix>;

}  // namespace Ifpack2
