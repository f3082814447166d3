#!/usr/bin/env bash
# race.sh PULSE: prints the seconds and iterations of each solver at three Courant numbers.
set -euo pipefail
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
for courant in 1 4 16; do
  echo "Courant number $courant"
  for solver in HSS KLU2 {GMRES,BiCGStab}-{Jacobi,SSOR,ILU0,ILU1}; do
    if output=$(timeout 20 "$1" --solver="$solver" --level=9 --courant="$courant" --steps=10 --max-error=1 2>&1); then
      echo "  $(paste -sd, <<<"$output")"
    else
      echo "  solver $solver,failed"
    fi
  done
done
