#!/usr/bin/env bash
# consume.sh install|fetch|deb BUILD_FOLDER [CMAKE_OPTION...]
# Builds an application outside the checkout against Schisma, got in one of three ways, and has it solve a system.
set -euo pipefail
way=$1 build=$2
shift 2
checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/application"
cp "$checkout"/test/packaging/application/* "$checkout"/example/{from_xml.cpp,stratimikos.cpp,Transport.hpp} \
  "$work/application"

case $way in
install)
  cmake --install "$build" --prefix "$work/first" >/dev/null
  mv "$work/first" "$work/prefix"
  prefix=$work/prefix
  ;;
deb)
  command -v dpkg-shlibdeps >/dev/null || exit 77
  # The package depends on Debian's Trilinos, so it means nothing for a build against another.
  trilinos=$(sed -n 's/^Trilinos_DIR:[A-Z]*=//p' "$build/CMakeCache.txt")
  dpkg-query --search "$(realpath "$trilinos/TrilinosConfig.cmake")" >/dev/null 2>&1 || exit 77
  cpack --config "$build/CPackConfig.cmake" -B "$work/package" >/dev/null
  depends=$(dpkg-deb --field "$work"/package/*.deb Depends)
  for package in trilinos-all-dev libptscotch-dev libscotch-dev libopenmpi-dev libtrilinos-tpetra; do
    grep -q "$package" <<<"$depends" || { echo "The package does not depend on $package: $depends"; exit 1; }
  done
  dpkg-deb --extract "$work"/package/*.deb "$work/root"
  prefix=$work/root/usr
  ;;
fetch)
  command -v git >/dev/null || exit 77
  mkdir "$work/repository"
  cp -r "$checkout"/{CMakeLists.txt,README.md,LICENSE,cmake,src,packages,docs,example} "$work/repository"
  git -C "$work/repository" init -q -b main
  git -C "$work/repository" add .
  git -C "$work/repository" -c user.name=test -c user.email=test@example.org commit -q -m "The working tree"
  # Only the parts that every Trilinos has, which is also the test that the others are optional.
  set -- "$@" "-DSCHISMA_URL=file://$work/repository" -DSchisma_ENABLE_MueLu=OFF -DSchisma_ENABLE_Stratimikos=OFF \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DCMAKE_BUILD_TYPE=None
  prefix=
  ;;
esac

cd "$work"
cmake -S application -B built "-DCMAKE_PREFIX_PATH=$prefix" "$@" >/dev/null
cmake --build built --parallel 2 --target application
for list in solver preconditioner; do built/from_xml "$checkout/example/$list.xml"; done
if [ -x built/stratimikos ]; then built/stratimikos "$checkout/example/stratimikos_solver.xml"; fi
if [ -x built/complex_solve ]; then built/complex_solve; fi

if [ -n "$prefix" ]; then
  built/hidden "$checkout/example/solver.xml"
  "$prefix/bin/hss-solve" --size=8
  libraries=$(ldd "$prefix/bin/hss-solve" built/from_xml)
  if grep -F "$build" <<<"$libraries" || grep -rF "$checkout" "$prefix/lib/cmake"; then
    echo "The installed package leads back to the build tree."
    exit 1
  fi
  if grep -rE 'LINK_LIBRARIES.*[":;]schisma_' "$prefix/lib/cmake"; then
    echo "An installed target links a name that only the build tree has."
    exit 1
  fi
else
  if built/from_xml "$checkout/example/multigrid.xml" 2>message; then exit 1; fi
  grep "Trilinos with MueLu" message
fi
