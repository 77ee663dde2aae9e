#!/bin/bash
# Asks this container's /healthz. In bash, because slim base images have no HTTP client.
set -eu
exec 3<>"/dev/tcp/127.0.0.1/${DECKHAND_HTTP##*:}"
printf 'GET /healthz HTTP/1.0\r\n\r\n' >&3
read -r -t 3 _ status _ <&3
[ "$status" = 200 ]
