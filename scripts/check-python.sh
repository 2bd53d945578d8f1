#!/usr/bin/env bash
# Checks the Python client's types, and tests it and its examples against the built command.
set -euo pipefail
cd "$(dirname "$0")/.."
export PYTHONDONTWRITEBYTECODE=1

mypy --strict --python-version 3.8 --cache-dir /dev/null python/roadspan.py examples/python/simulation.py &
types=$!
"${PYTHON:-python3}" scripts/python/test_client.py "$@"
wait "$types"
