# shellcheck shell=bash
# Trilinos 13.2 with the SYCL node, on the CPU: a device with its own memory and asynchronous kernels. Source this file,
# as root.
# shellcheck source=scripts/lib/trilinos_source.sh
source "$(dirname "${BASH_SOURCE[0]}")/trilinos_source.sh"

# Installs Intel's compiler and OpenCL runtime into FOLDER/compiler, and sets the environment and sycl_options for them.
use_sycl() {
  # Later compilers have dropped parts of SYCL that Kokkos 3.4 uses.
  local compiler=$1/compiler version=2022.0.1
  if [ ! -x "$compiler/bin/icpx" ]; then
    command -v micromamba >/dev/null || { echo "Put micromamba on the PATH: it installs the SYCL compiler." >&2 && return 1; }
    micromamba create -q -y -p "$compiler" --override-channels -c conda-forge \
      {dpcpp_impl_linux-64,intel-opencl-rt}="$version"
  fi
  export PATH=$PATH:$compiler/bin OCL_ICD_VENDORS=$compiler/etc/OpenCL/vendors SYCL_DEVICE_FILTER=opencl:cpu
  # The runtime compiles a kernel at its first launch, and may keep the result.
  export SYCL_CACHE_PERSISTENT=1 SYCL_CACHE_DIR=$1/kernel-cache
  # It makes faulty code for processors that are newer than itself. Without vectors it compiles three times as fast.
  export CL_CONFIG_CPU_TARGET_ARCH=core-avx2 CL_CONFIG_USE_VECTORIZER=False
  # To preprocess, icpx would compile for the device once more.
  export CCACHE_DEPEND=1
  sycl_options=(-G Ninja -Wno-dev -DCMAKE_BUILD_TYPE=RELEASE -DCMAKE_CXX_COMPILER="$compiler/bin/icpx"
    -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -DBUILD_SHARED_LIBS=ON -DCMAKE_CXX_FLAGS_RELEASE='-O1 -DNDEBUG'
    -DCMAKE_CXX_FLAGS="--gcc-toolchain=/usr -fsycl-device-code-split=per_kernel -fno-sycl-early-optimizations \
      -Qunused-arguments -Wno-deprecated-declarations -DOMPI_SKIP_MPICXX $(mpicxx --showme:compile)"
    -DCMAKE_CXX_STANDARD_LIBRARIES="$(mpicc --showme:link)"
    -DCMAKE_{EXE,SHARED,MODULE}_LINKER_FLAGS="-Wl,-rpath,$compiler/lib,--allow-shlib-undefined")
}

complete_sycl_port() {
  sed -i 's/sycl::ONEAPI/sycl::ext::oneapi/g' "$1"/packages/kokkos/core/src/{impl/*_Fence,setup/*_SYCL}.hpp
  # Teams have no vector lanes yet, without which a product with several columns is zero.
  sed -i 's/use_teams = .*kk_is_gpu.*/use_teams = false;/' "$1"/packages/kokkos-kernels/src/sparse/impl/*_spmv_impl.hpp
  # Ifpack2 instantiates nothing for this node. What it has for HIP serves.
  sed -i 's/INST_HIP/INST_SYCL/; s/HIPWrapper/SYCLWrapper/' "$1"/packages/ifpack2/src/{CMakeLists.txt,*_HIP.tmpl}
  # So do Tpetra's products of matrices, with the algorithm that runs on the host.
  sed -i 's/HIP/SYCL/g; s/SPGEMM_KK_MEMORY/SPGEMM_DEBUG/' "$1"/packages/tpetra/core/ext/TpetraExt_MatrixMatrix_HIP.hpp
}

# As it comes, the node shares its memory with the host, and Kokkos 3.4 waits for each kernel. Either would hide faults.
make_device_strict() {
  local kokkos=$1/packages/kokkos/core/src tpetra=$1/packages/tpetra
  sed -i 's/SYCLSharedUSMSpace/SYCLDeviceUSMSpace/' "$tpetra"/{CMakeLists.txt,classic/NodeAPI/*_Wrapper.?pp}
  sed -i '/^    q.submit(\[functor, policy\]/,/^  }/{/space.fence/d}' "$kokkos/SYCL/Kokkos_SYCL_Parallel_Range.hpp"
  # A kernel that still runs must keep its place in the queue, its functor and its memory.
  sed -i -e 's/{d, exception_handler}/{d, exception_handler, sycl::property::queue::in_order()}/' \
    -e '/::reserve(size_t n) {/a\  fence(*m_q);' -e '/std::cout << SYCL::SYCLDevice/d' "$kokkos/SYCL/Kokkos_SYCL_Instance.cpp"
  sed -i '/^void sycl_deallocate/,/{$/s/{$/{ sycl::queue(queue).wait();/' "$kokkos/SYCL/Kokkos_SYCL_Space.cpp"
}

# The compiler takes minutes for a file with many kernels. This empties those that no test calls: matrices of integers,
# assembly, and Ifpack2's block methods. Their symbols stay undefined, which a shared library allows.
skip_unused_classes() {
  local tpetra=$1/build/packages/tpetra/core/src ifpack2=$1/build/packages/ifpack2/src source=$1/source/packages/tpetra/core
  sed -i 's/INSTANTIATE_SLGN(/INSTANTIATE_SLGN_NO_ORDINAL_SCALAR(/' "$source"/{ext/TpetraExt_M*,inout/Tpetra_MatrixIO}.cpp
  truncate -s 0 "$source"/ext/TpetraExt_TripleMatrixMultiply.cpp "$tpetra"/Tpetra_{FE*,computeRow*,leftAnd*}_SYCL.cpp \
    "$tpetra"/Tpetra_*{Matrix,Transposer,Combine,Offsets}_{LONG_LONG,INT}_INT_LONG_LONG_SYCL.cpp \
    "$tpetra"/Tpetra_LocalCrsMatrixOperator_{LONG_LONG,INT}_SYCL.cpp \
    "$ifpack2"/Ifpack2_{*Container*,Block*,Bordered*,*Chebyshev*,*Residual,*RBILUK,Hiptmair,*Partitioner}_HIP.cpp
}

# Installs into FOLDER/prefix.
build_sycl_trilinos() {
  local folder=$1
  [ -f "$folder/.complete" ] && return
  if [ ! -d "$folder/source" ]; then
    fetch_source trilinos bookworm "$folder"
    complete_sycl_port "$folder/source"
    make_device_strict "$folder/source"
  fi
  cmake -S "$folder/source" -B "$folder/build" "${sycl_options[@]}" "${trilinos_options[@]}" \
    -DCMAKE_INSTALL_PREFIX="$folder/prefix" -DCMAKE_C_COMPILER=mpicc -DKokkos_ENABLE_SYCL=ON -DTpetra_INST_SYCL=ON \
    -DCMAKE_CXX_FLAGS_RELEASE_OVERRIDE='-O1 -DNDEBUG -fp-model=precise' -DCMAKE_CXX_USE_RESPONSE_FILE_FOR_OBJECTS=ON >"$folder/configure.log"
  skip_unused_classes "$folder"
  cmake --build "$folder/build" --parallel "$(nproc)" --target install -- -k 0
  touch "$folder/.complete"
}
