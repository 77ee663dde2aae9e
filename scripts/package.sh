#!/usr/bin/env bash
# Usage: package.sh BINARY NAME. Makes target/package/NAME, a folder that needs no checkout, tries
# it, and archives it beside itself.
set -euo pipefail
binary=${1:?the binary to pack} name=${2:?the name of the archive}
root=$(cd "$(dirname "$0")/.." && pwd)
folder="$root/target/package/$name"

rm -rf "$folder"
mkdir -p "$folder/models"
cp -R "$binary" "$root"/{docs,README.md,CHANGELOG.md,CONTRIBUTING.md,LICENSE} "$folder"
git -C "$root" ls-files -z clients | tar -C "$root" --null -T - -cf - | tar -C "$folder" -xf -
cp "$root"/models/*.safetensors "$folder/models"
cd "$folder"
python3 "$root/scripts/check_binary.py" "$(basename "$binary")"

cd ..
if [[ $binary = *.exe ]]; then
  # The machine that builds it has Visual C++'s runtime, so running it there proves nothing.
  if grep -qaiE '(vcruntime|msvcp)[0-9_]+\.dll' "$name"/*.exe; then
    echo "$binary needs Visual C++'s runtime; build it with -C target-feature=+crt-static" >&2
    exit 1
  fi
  python3 -m zipfile --create "$name.zip" "$name"
else
  tar -czf "$name.tar.gz" "$name"
fi
