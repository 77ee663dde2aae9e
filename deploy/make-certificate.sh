#!/usr/bin/env bash
# Writes a self-signed learner.crt and learner.key into the current directory.
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: $0 HOST...  (each name or address that actors will dial)" >&2
  exit 2
fi
if [ -e learner.key ]; then
  echo "learner.key exists; remove it to replace the certificate that the actors trust" >&2
  exit 1
fi

names=
for host; do
  if [[ $host =~ ^[0-9.]+$|: ]]; then names+=",IP:$host"; else names+=",DNS:$host"; fi
done

# OpenSSL marks a self-signed certificate as a CA's by default, which rustls refuses from a server.
# MSYS_NO_PATHCONV keeps Git Bash from taking the subject for a path.
MSYS_NO_PATHCONV=1 openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes \
  -days 3650 -subj /CN=deckhand -keyout learner.key -out learner.crt \
  -addext "subjectAltName=${names#,}" -addext basicConstraints=critical,CA:FALSE
