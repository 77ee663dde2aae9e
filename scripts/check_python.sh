#!/usr/bin/env bash
# Installs the Python package as a user would, and tests it with the debug binary.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo test --no-run --quiet
venv=target/python-venv
python3 -m venv "$venv"
"$venv/bin/pip" install --quiet ./clients/python -r clients/python/tests/requirements.txt
PATH="$PWD/target/debug:$PATH" "$venv/bin/pytest" -q -p no:cacheprovider clients/python/tests "$@"
