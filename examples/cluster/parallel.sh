#!/usr/bin/env bash
# Splits a campaign over GNU parallel's jobs, and merges the parts. Run it again to resume.
#
#   parallel.sh SHARDS FOLDER [FLAGS OF ttac test]
#
# For more machines, put `--sshloginfile hosts --workdir .` in $PARALLEL. They need ttac, the checker and this folder.
set -euo pipefail

shards=$1
folder=$2
shift 2

# A shard that finds a failure has status 1, which must not keep the others from the report.
seq "$shards" | parallel --will-cite --quote ttac test --jobs 1 --shard "{}/$shards" --out "$folder" "$@" >&2 || true
ttac report "$folder" --out "$folder"
