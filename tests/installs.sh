#!/usr/bin/env bash
# Install the last commit from a wheel and from a git URL, and run the demo with each in an empty folder.
# The wheel gets the lowest versions that pyproject.toml allows, and the git install the newest.
#     tests/installs.sh [PYTHON_FOR_THE_WHEEL [PYTHON_FOR_GIT]]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
chmod 755 "$work"

"${1:-python3}" -m venv "$work/wheel"
"$work/wheel/bin/pip" wheel --quiet --quiet --no-deps --wheel-dir "$work" "git+file://$root"
git -C "$root" show HEAD:pyproject.toml |
    sed -n '/^dependencies/,/^]/s/^ *"\([^>]*\)>=\([0-9.]*\).*/\1==\2/p' >"$work/lowest.txt"
"$work/wheel/bin/pip" install --quiet --quiet "$work"/spreadcurves-*.whl --requirement "$work/lowest.txt"
"${2:-python3}" -m venv "$work/git"
"$work/git/bin/pip" install --quiet --quiet "git+file://$root"

for kind in wheel git; do
    chmod -R a-w "$work/$kind"
    mkdir "$work/$kind-run"
    cd "$work/$kind-run"
    touch started
    SPREADCURVES_CACHE=$work/cache "$work/$kind/bin/spreadcurves" --cores all demo >log 2>&1 || { tail -n 40 log >&2; exit 1; }
    test -s results/demo/report.html
    "$work/$kind/bin/python" "$root/tests/installed_readers.py"
    # Root may write even to a read-only install, so check that nothing did.
    test -z "$(find "$work/$kind" -type f -newer started -not -name '*.pyc' -print -quit)"
    "$work/$kind/bin/python" -c "import sys, spreadcurves as sc; print('$kind:', sys.version.split()[0], sc.load('results/demo/fits/M3.nc'))"
done
echo "Both installs ran the demo. Logs: $work"
