#!/usr/bin/env bash
# Checks the deployment files without building or starting anything. Installs what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."

tools="$PWD/target/deploy-tools"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$tools"
PATH="$PATH:$tools/usr/bin"

# Each command, with its Debian package.
for tool in docker-compose:docker-compose kubectl:kubernetes-client shellcheck:shellcheck; do
  command -v "${tool%:*}" >/dev/null && continue
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends "${tool#*:}"
done
if ! command -v promtool >/dev/null; then
  # Unpacked, because installing the package would start a server.
  apt-get update -qq
  (cd "$scratch" && apt-get download -qq prometheus && dpkg --extract prometheus_*.deb "$tools")
fi
python3 -m venv "$tools/venv"
"$tools/venv/bin/pip" install --quiet --disable-pip-version-check 'kubernetes-validate>=1.33'

shellcheck deploy/*.sh deploy/trial/*.sh

# This checks the rule files too.
promtool check config --lint-fatal deploy/prometheus/prometheus.yml
promtool test rules deploy/prometheus/alerts.test.yml
python3 -m json.tool deploy/grafana/dashboards/deckhand.json >/dev/null

docker-compose -f docker-compose.yml config --quiet
docker-compose -f docker-compose.yml -f deploy/compose.gpu.yml config --quiet
docker-compose -f docker-compose.yml -f deploy/compose.real-games.yml config --quiet
DECKHAND_TOKEN=example LAN_ADDRESS=127.0.0.2 \
  docker-compose -f docker-compose.yml -f deploy/compose.lan.yml config --quiet

# In a copy, so that a real token is not overwritten.
cp -r deploy "$scratch"
echo example >"$scratch/deploy/kubernetes/base/token"
cd "$scratch"
for variant in base gpu real-games; do
  kubectl kustomize "deploy/kubernetes/$variant" >"$variant.yaml"
done
"$tools/venv/bin/kubernetes-validate" --strict -k 1.33 base.yaml gpu.yaml real-games.yaml | tee report
# A misspelt kind or apiVersion has no schema, and is only warned about.
if grep -q '^WARN' report; then exit 1; fi
echo "The deployment files pass."
