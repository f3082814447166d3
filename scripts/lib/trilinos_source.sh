# shellcheck shell=bash
# A Trilinos as users build their own: from source, static, threaded, with complex and float. Source this file, as root.

# fetch_source PACKAGE SUITE FOLDER: unpacks Debian's source package into FOLDER/source, with apt lists of its own.
fetch_source() {
  local package=$1 suite=$2 folder=$3
  [ -d "$folder/source" ] && return
  rm -rf "$folder/apt"
  mkdir -p "$folder/apt/lists/partial"
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(debian_mirror) $suite main" \
    >"$folder/apt/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$folder/apt/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$folder/apt/lists" -o "Dir::Cache=$folder/apt")
  "${apt[@]}" update
  (cd "$folder/apt" && "${apt[@]}" source "$package")
  mv "$folder/apt/$package"-*/ "$folder/source"
}

# Only the packages that Schisma needs, for one node, which is not Serial.
trilinos_options=(-DCMAKE_CXX_STANDARD=17 -DTPL_ENABLE_MPI=ON -DTrilinos_ENABLE_{Tpetra,Belos,Ifpack2}"=ON"
  -DTrilinos_ENABLE_{Fortran,ALL_OPTIONAL_PACKAGES,TESTS,TpetraTSQR}"=OFF" -DTrilinos_ASSERT_MISSING_PACKAGES=OFF
  -DTrilinos_ENABLE_EXPLICIT_INSTANTIATION=ON -DTpetra_INST_SERIAL=OFF
  -DKokkosKernels_INST_{EXECSPACE_SERIAL,OFFSET_INT}"=OFF")

# Installs into FOLDER/prefix. TriBITS's defaults stay: no -fPIC.
build_trilinos() {
  local folder=$1
  [ -f "$folder/.complete" ] && return
  local more_scalars=ON
  if [ -n "${SCHISMA_DOUBLE_ONLY:-}" ]; then more_scalars=OFF; fi
  fetch_source trilinos "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" "$folder"
  cmake -S "$folder/source" -B "$folder/build" -G Ninja -Wno-dev -DCMAKE_INSTALL_PREFIX="$folder/prefix" \
    "${trilinos_options[@]}" -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -DCMAKE_BUILD_TYPE=RELEASE \
    -DCMAKE_CXX_FLAGS_RELEASE_OVERRIDE='-O2 -DNDEBUG' -DBUILD_SHARED_LIBS=OFF -DTrilinos_ENABLE_OpenMP=ON \
    -DTpetra_INST_OPENMP=ON -DTrilinos_ENABLE_{FLOAT,COMPLEX_DOUBLE}="$more_scalars" -DTrilinos_ENABLE_COMPLEX_FLOAT=OFF \
    >"$folder/configure.log"
  cmake --build "$folder/build" --parallel "$(nproc)" --target install
  touch "$folder/.complete"
}
