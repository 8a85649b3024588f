#!/bin/bash
# Builds the Dockerfile and runs the image's own command, as its own user, on a read-only root.
# For Debian without a Docker engine: needs root, buildah, debootstrap and iproute2.
# SIRDASH_DATA may name a folder to mount at /data. BASE_ROOT may name a debootstrap tree to reuse.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
buildah=(buildah --storage-driver vfs --root "$work/store" --runroot "$work/run")

base_root=${BASE_ROOT:-$work/base}
if [ ! -d "$base_root" ]; then
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' | sed -n 1p)
    debootstrap --variant=minbase --include=python3,python3-venv,ca-certificates bookworm "$base_root" "$mirror" >/dev/null
fi
base=$("${buildah[@]}" from scratch)
"${buildah[@]}" add --quiet "$base" "$base_root" /
# Trust what this machine trusts, as a network may inspect TLS.
"${buildah[@]}" add --quiet "$base" /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
"${buildah[@]}" config --env PIP_CERT=/etc/ssl/certs/ca-certificates.crt --env PATH=/usr/sbin:/usr/bin:/sbin:/bin "$base"
"${buildah[@]}" commit --quiet --rm "$base" sirdash-base

"${buildah[@]}" bud --isolation chroot --pull-never --format docker --build-arg BASE=localhost/sirdash-base -t sirdash .
"${buildah[@]}" inspect --type image sirdash >"$work/image.json"
root=$("${buildah[@]}" mount "$("${buildah[@]}" from --pull-never sirdash)")

# The command listens on every interface, so it gets a network of its own that has only loopback.
unshare --mount --net bash -euc '
    ip link set lo up
    mount --bind "$1" "$1"
    mount -t tmpfs -o mode=1777 shm "$1/dev/shm"
    mount --bind /dev/null "$1/dev/null"
    if [ -d "${SIRDASH_DATA:-}" ]; then mount --bind -o ro "$SIRDASH_DATA" "$1/data"; fi
    mount -o remount,bind,ro "$1"
    python3 deploy/probe_image.py "$1" "$2"
' bash "$root" "$work/image.json"
