#!/usr/bin/env bash
# Applies the manifests to an API server of its own, on loopback. There is no node, so no pod runs.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/tools.sh
use_conda kubernetes kubernetes-server=1.34 kubernetes-client=1.34 etcd
use_debian openssl:openssl

scratch=$(mktemp -d)
servers=()
clean_up() {
  # They hold nothing worth a graceful exit, for which the API server takes up to a minute.
  [ ${#servers[@]} = 0 ] || { kill -KILL "${servers[@]}"; wait "${servers[@]}"; } 2>/dev/null || true
  rm -rf "$scratch"
}
trap clean_up EXIT

# In a copy, so that a real token is not overwritten.
cp -r deploy "$scratch"
cd "$scratch"
echo example >deploy/kubernetes/base/token

read -r etcd_port peer_port api_port < <(python3 -c '
import socket
held = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
print(*(one.getsockname()[1] for one in held))')
etcd_url="http://127.0.0.1:$etcd_port" peer_url="http://127.0.0.1:$peer_port"
token=$(openssl rand -hex 16)
echo "$token,admin,admin,system:masters" >tokens.csv
openssl genrsa -out accounts.key 2048 2>/dev/null

etcd --data-dir etcd --listen-client-urls "$etcd_url" --advertise-client-urls "$etcd_url" \
  --listen-peer-urls "$peer_url" --initial-advertise-peer-urls "$peer_url" \
  --initial-cluster "default=$peer_url" >etcd.log 2>&1 &
servers+=($!)
# The reconciler of endpoints would refuse a loopback address.
kube-apiserver --etcd-servers "$etcd_url" --bind-address 127.0.0.1 --secure-port "$api_port" \
  --advertise-address 127.0.0.1 --endpoint-reconciler-type none --cert-dir certificates \
  --token-auth-file tokens.csv --authorization-mode RBAC --service-cluster-ip-range 10.96.0.0/24 \
  --service-account-issuer deckhand --service-account-key-file accounts.key \
  --service-account-signing-key-file accounts.key >api.log 2>&1 &
servers+=($!)

# Never the user's own cluster.
kube() {
  kubectl --kubeconfig /dev/null --cache-dir cache --server "https://127.0.0.1:$api_port" \
    --certificate-authority certificates/apiserver.crt --token "$token" --warnings-as-errors "$@"
}

deadline=$((SECONDS + 180))
until kube get --raw /readyz >/dev/null 2>&1; do
  if [ $SECONDS -gt $deadline ] || ! kill -0 "${servers[0]}" || ! kill -0 "${servers[1]}"; then
    tail -n 20 etcd.log api.log >&2
    exit 1
  fi
  sleep 1
done

kube create namespace deckhand
# Only pods are refused; what would make such pods draws a warning.
kube label namespace deckhand pod-security.kubernetes.io/{enforce,warn}=restricted

# Each over the one before, as when a user changes to another.
for variant in deploy/kubernetes/*/; do
  kube apply --validate=strict --kustomize "$variant" >/dev/null
  echo "$variant is accepted"
done

# is_refused EDIT REASON: shows that the server does look at what it is given.
is_refused() {
  kube kustomize deploy/kubernetes/base | sed "$1" >spoilt.yaml
  if kube apply --validate=strict --filename spoilt.yaml >reply 2>&1 || ! grep -q "$2" reply; then
    echo "After $1, expected a refusal with '$2':" >&2
    cat reply >&2
    exit 1
  fi
}
is_refused 's/runAsNonRoot: true/runAsNonRoot: false/' 'would violate PodSecurity'
is_refused 's/livenessProbe/livenesProbe/' 'unknown field'
