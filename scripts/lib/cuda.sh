# shellcheck shell=bash
# Compiles Schisma for a GPU, against the headers of a Trilinos that has no CUDA libraries. Source this file.

# Debian builds no CUDA back end, but its headers are there: this copy of them makes CUDA Tpetra's default node.
make_cuda_headers() {
  local root=$1 headers=$2
  local turn_on='s@^/\* #undef (NAMES) \*/@#define \1@'
  rm -rf "$headers"
  mkdir -p "$headers"
  cp -r "$root"/usr/include/{kokkos,trilinos} "$headers"
  sed -i -E "/KOKKOS_ENABLE_ATOMICS_BYPASS/d
    ${turn_on/NAMES/KOKKOS_ENABLE_CUDA|KOKKOS_ENABLE_CUDA_CONSTEXPR|KOKKOS_ARCH_AMPERE|KOKKOS_ARCH_AMPERE80}" \
    "$headers/kokkos/KokkosCore_config.h"
  sed -i -E 's/(.*)_SERIAL(\.hpp>)/&\n\1_CUDA\2/' "$headers"/kokkos/KokkosCore_Config_{Fwd,Declare}Backend.hpp
  echo '#include <setup/Kokkos_Setup_Cuda.hpp>' >>"$headers/kokkos/KokkosCore_Config_SetupBackend.hpp"
  sed -i -E "${turn_on/NAMES/DESUL_ATOMICS_ENABLE_CUDA}" "$headers/kokkos/desul/atomics/Config.hpp"
  sed -i -E "/define HAVE_TPETRA_DEFAULTNODE_SERIALWRAPPERNODE/d; s/KokkosSerialWrapperNode/KokkosCudaWrapperNode/
    ${turn_on/NAMES/HAVE_TPETRA_(INST_)?CUDA|HAVE_TPETRA_DEFAULTNODE_CUDAWRAPPERNODE}" \
    "$headers"/trilinos/{TpetraCore_config.h,Tpetra_KokkosClassic_DefaultNode_config.h}
}

# compile_for_cuda CHECKOUT HEADERS DEFINITIONS SOURCE...: all in one piece, since the headers take most of the time.
compile_for_cuda() {
  local source=$1 headers=$2 definitions includes
  read -ra definitions <<<"$3"
  shift 3
  printf '#include "%s"\n' "$@" >"$headers/all.cpp"
  sed -E 's/#cmakedefine/#define/' "$source/cmake/Schisma_Config.hpp.in" >"$headers/Schisma_Config.hpp"
  mapfile -t includes < <(find "$source"/{src,packages} -type d -printf '-I%p\n'; mpicxx --showme:compile | tr ' ' '\n')
  ulimit -s unlimited # for the front end of nvcc
  nvcc -x cu -std=c++20 -arch=sm_80 --extended-lambda --expt-relaxed-constexpr -Werror cross-execution-space-call \
    -Xcudafe --diag_suppress=loop_not_reachable -isystem "$headers/kokkos" -isystem "$headers/trilinos" -I"$headers" "${includes[@]}" "${definitions[@]}" \
    -c "$headers/all.cpp" -o "$headers/all.o"
}
