#!/usr/bin/env bash
# Splits a campaign over GNU parallel's jobs, and merges the parts. Run it again to resume.
#
#   parallel.sh SHARDS FOLDER [FLAGS OF ttac test]
#
# For more machines, put `--sshloginfile hosts --workdir .` in $PARALLEL. They need ttac, the checker and this folder.
set -euo pipefail

if (($# < 2)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: parallel.sh SHARDS FOLDER [FLAGS OF ttac test]" >&2
    exit 2
fi
shards=$1
folder=$2
shift 2

# A shard that prints a summary and has status 1 found a failure, which belongs in the report. Any other status but 0
# means that the shard did not run, and what the folder holds may then be an earlier run's.
# shellcheck disable=SC2016
shard='summary=$(ttac test "$@"); status=$?; [ $status = 0 ] || { [ $status = 1 ] && [ -n "$summary" ]; }'
if ! seq "$shards" | parallel --will-cite --halt soon,fail=1 --quote \
    sh -c "$shard" sh --jobs 1 --shard "{}/$shards" --out "$folder" "$@" >&2; then
    echo "error: a shard did not run to its end, so there is no report" >&2
    exit 2
fi

# The folder may also hold the logs of another split.
logs=("$folder/campaign.jsonl")
((shards == 1)) || logs=("$folder"/campaign-*-of-"$shards".jsonl)
ttac report "${logs[@]}" --out "$folder"
