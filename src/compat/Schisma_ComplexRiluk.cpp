// Ifpack2's RILUK for std::complex<double>, where Trilinos was built without it.
#include <Ifpack2_LocalFilter.hpp>
#include <Ifpack2_LocalFilter_def.hpp>
#include <Ifpack2_LocalSparseTriangularSolver.hpp>
#include <Ifpack2_LocalSparseTriangularSolver_def.hpp>
#include <Ifpack2_RILUK.hpp>
#include <Ifpack2_RILUK_def.hpp>

#if __has_include(<Ifpack2_Details_AdditiveSchwarzFilter.hpp>)
#define SCHISMA_HAVE_SCHWARZ_FILTER
#include <Ifpack2_Details_AdditiveSchwarzFilter.hpp>
#include <Ifpack2_Details_AdditiveSchwarzFilter_def.hpp>
#endif

#include "Schisma_Types.hpp"

namespace Ifpack2 {

using ComplexMatrix = Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(std::complex<double>)>;

template class LocalFilter<ComplexMatrix>;
template class LocalSparseTriangularSolver<ComplexMatrix>;
template class RILUK<ComplexMatrix>;

#ifdef SCHISMA_HAVE_SCHWARZ_FILTER
template Teuchos::RCP<const Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(std::complex<double>)>>
Details::AdditiveSchwarzFilter<ComplexMatrix>::getFilteredMatrix() const;
#endif

}  // namespace Ifpack2
