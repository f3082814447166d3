// The members of Teuchos's BLAS and LAPACK wrappers that complex Belos calls, where Trilinos was built without them.
#include <Teuchos_BLAS.hpp>
#include <Teuchos_BLAS_wrappers.hpp>
#include <Teuchos_LAPACK.hpp>
#include <Teuchos_LAPACK_wrappers.hpp>

namespace Teuchos {

using Complex = std::complex<double>;
using ComplexBlas = BLAS<int, Complex>;

void ComplexBlas::AXPY(const int& n, const Complex alpha, const Complex* x, const int& xStep, Complex* y,
                       const int& yStep) const {
  ZAXPY_F77(&n, &alpha, x, &xStep, y, &yStep);
}

// Fortran compilers disagree on how to return a complex number, so this takes Teuchos's own loop.
Complex ComplexBlas::DOT(const int& n, const Complex* x, const int& xStep, const Complex* y, const int& yStep) const {
  return DefaultBLASImpl<int, Complex>().DOT(n, x, xStep, y, yStep);
}

int ComplexBlas::IAMAX(const int& n, const Complex* x, const int& step) const { return IZAMAX_F77(&n, x, &step); }

double ComplexBlas::NRM2(const int& n, const Complex* x, const int& step) const { return ZNRM2_F77(&n, x, &step); }

void ComplexBlas::ROT(const int& n, Complex* x, const int& xStep, Complex* y, const int& yStep, double* cosine,
                      Complex* sine) const {
  ZROT_F77(&n, x, &xStep, y, &yStep, cosine, sine);
}

void ComplexBlas::ROTG(Complex* a, Complex* b, double* cosine, Complex* sine) const { ZROTG_F77(a, b, cosine, sine); }

void ComplexBlas::TRSM(ESide side, EUplo triangle, ETransp mode, EDiag diagonal, const int& m, const int& n,
                       const Complex alpha, const Complex* a, const int& aStride, Complex* b,
                       const int& bStride) const {
  ZTRSM_F77(&ESideChar[side], &EUploChar[triangle], &ETranspChar[mode], &EDiagChar[diagonal], &m, &n, &alpha, a,
            &aStride, b, &bStride);
}

void LAPACK<int, Complex>::PTEQR(const char& vectors, const int& n, double* diagonal, double* offDiagonal, Complex* z,
                                 const int& zStride, double* work, int* info) const {
  ZPTEQR_F77(&vectors, &n, diagonal, offDiagonal, z, &zStride, work, info);
}

}  // namespace Teuchos
