# shellcheck shell=bash
# Sourced from the top of the checkout. It puts Python's build and test tools first in PATH, in an
# environment of their own. It needs Python 3.11 or later; on Debian: apt-get install python3-venv

python_tools=${HUFF_PYTHON_TOOLS:-$PWD/target/python-tools}
if ! cmp -s huff-core/python/requirements-dev.txt "$python_tools/requirements.txt"; then
  python3 -m venv "$python_tools"
  "$python_tools/bin/pip" install --quiet --requirement huff-core/python/requirements-dev.txt
  cp huff-core/python/requirements-dev.txt "$python_tools/requirements.txt"
fi
PATH=$python_tools/bin:$PATH
