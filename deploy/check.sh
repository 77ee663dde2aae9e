#!/usr/bin/env bash
# Checks the deployment files without building an image or running a container. Needs Docker's
# client, and installs the rest.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/tools.sh

PATH="$PATH:$tools/prometheus/usr/bin"
if ! command -v promtool >/dev/null; then
  # Unpacked, because installing the package would start a server.
  mkdir -p "$tools/prometheus"
  apt-get update -qq
  (cd "$tools/prometheus" && apt-get download -qq prometheus && dpkg --extract ./*.deb . && rm ./*.deb)
fi
# This checks the rule files too.
promtool check config --lint-fatal deploy/prometheus/prometheus.yml
promtool test rules deploy/prometheus/alerts.test.yml
python3 -m json.tool deploy/grafana/dashboards/deckhand.json >/dev/null

use_compose
deploy/check_compose.py

deploy/check_kubernetes.sh
echo "The deployment files pass."
