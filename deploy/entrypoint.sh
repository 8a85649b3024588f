#!/bin/sh
# With a read-only root, shared memory is the one place to write. numba reads its cache only from a
# folder that it could also write to, so the compiled kernels are copied there.
set -eu
export TMPDIR=/dev/shm XDG_CACHE_HOME=/dev/shm/cache NUMBA_CACHE_DIR=/dev/shm/kernels
mkdir -p "$NUMBA_CACHE_DIR"
cp -R /opt/sirdash/kernels/. "$NUMBA_CACHE_DIR"
if [ -z "${SIRDASH_DATA:-}" ] && [ -f /data/UID_ISO_FIPS_LookUp_Table.csv ]; then
    export SIRDASH_DATA=/data
fi
exec "$@"
