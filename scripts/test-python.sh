#!/usr/bin/env bash
# Builds the Python package, tests it, and lints and type-checks all of the project's Python.
# Its arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/python-tools.sh
export MYPY_CACHE_DIR=$PWD/target/mypy RUFF_NO_CACHE=true PYTHONDONTWRITEBYTECODE=1

cd huff-core/python
VIRTUAL_ENV=$python_tools maturin develop --quiet --locked
ruff check --config pyproject.toml . ../bench
ruff format --check --config pyproject.toml . ../bench
mypy --strict huff_core examples ../bench/peers.py
python -m mypy.stubtest huff_core
pytest -q -p no:cacheprovider "$@"
