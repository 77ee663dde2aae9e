#!/usr/bin/env bash
# The whole trial: installs its tools, makes the stand-in images, and runs trial.py. Needs root.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/tools.sh

use_debian debootstrap:debootstrap
use_compose
use_dotnet 9
deploy/trial/stand-ins.sh "$@"
deploy/trial/trial.py
