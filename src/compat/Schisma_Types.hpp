#ifndef SCHISMA_TYPES_HPP
#define SCHISMA_TYPES_HPP

#include <Kokkos_Core.hpp>
#include <Teuchos_ConfigDefs.hpp>
#include <Tpetra_Details_DefaultTypes.hpp>
#include <complex>
#include <type_traits>

namespace Schisma {

/// The libraries hold every class for Tpetra's default ordinals and node.
using DefaultLocal = Tpetra::Details::DefaultTypes::local_ordinal_type;
using DefaultGlobal = Tpetra::Details::DefaultTypes::global_ordinal_type;
using DefaultNode = Tpetra::Details::DefaultTypes::node_type;
using DefaultDevice = DefaultNode::device_type;

template <class Scalar>
struct ScalarInfo {
  using Real = Scalar;
  static constexpr int planes = 1;
};

template <class T>
struct ScalarInfo<std::complex<T>> {
  using Real = T;
  static constexpr int planes = 2;
};

template <class Scalar>
using RealOf = typename ScalarInfo<Scalar>::Real;

template <class Scalar>
constexpr int planesOf = ScalarInfo<Scalar>::planes;

}  // namespace Schisma

/// Calls MACRO(Scalar) for the scalars that this Trilinos has, or that Schisma adds to it.
#ifdef HAVE_TPETRA_INST_FLOAT
#define SCHISMA_FOR_REAL_SCALARS(MACRO) MACRO(float) MACRO(double)
#else
#define SCHISMA_FOR_REAL_SCALARS(MACRO) MACRO(double)
#endif

#if defined(HAVE_TPETRA_INST_COMPLEX_FLOAT) && defined(HAVE_TPETRA_INST_FLOAT)
#define SCHISMA_FOR_COMPLEX_SCALARS(MACRO) MACRO(std::complex<float>) MACRO(std::complex<double>)
#else
#define SCHISMA_FOR_COMPLEX_SCALARS(MACRO) MACRO(std::complex<double>)
#endif

/// A source file that depends on the scalar is compiled twice: for its own library and for Schisma::complex.
#ifdef SCHISMA_COMPILING_COMPLEX
#define SCHISMA_FOR_SCALARS SCHISMA_FOR_COMPLEX_SCALARS
#else
#define SCHISMA_FOR_SCALARS SCHISMA_FOR_REAL_SCALARS
#endif

#define SCHISMA_TPETRA_TYPES(Scalar) Scalar, ::Schisma::DefaultLocal, ::Schisma::DefaultGlobal, ::Schisma::DefaultNode

#endif
