#!/usr/bin/env bash
# Builds a wheel from the last commit, installs it in a fresh virtual environment, and runs the tests of the functions
# and the graphs against it, outside the checkout. They include a paper's example and Sioux Falls' ranking of roads.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH
/usr/bin/python3 -m venv --system-site-packages env
env/bin/pip wheel --no-build-isolation --no-index --no-deps --wheel-dir wheels "git+file://$root"
env/bin/pip install --no-index wheels/*.whl
env/bin/flowrel -e 'assert reliability(bridge(updown(1, 0.9)), 1) == 0.97848'
env/bin/python -B -m pytest -q "$root"/tests/python/test_{functions,graphs}.py
