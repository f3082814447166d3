#!/usr/bin/env bash
# quick.sh FOLDER HSS_PAPER: the paper's experiments at small sizes. Skipped where there is no matplotlib.
set -euo pipefail
# shellcheck source=scripts/lib/setup.sh
source "$(dirname "$0")/../../scripts/lib/setup.sh"

python -c 'import matplotlib' 2>/dev/null || exit 77
python "$checkout/test/paper/draw.py" "$1" "$2" "$checkout/example" quick
