#!/usr/bin/env bash
# One shard of a campaign for each task of a Slurm job array. The folder must be shared by the nodes.
#
#   sbatch --array=1-16 --wait slurm.sh FOLDER [FLAGS OF ttac test]
#   ttac report FOLDER --out FOLDER
#
# The first array decides the split, which is noted in FOLDER/slurm-array. A later one, such as --array=3,7, resumes
# those tasks of it.
#
#SBATCH --job-name=ttac
#SBATCH --cpus-per-task=1
#SBATCH --requeue
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 2
}

(($# >= 1)) || fail "usage: sbatch --array=1-N slurm.sh FOLDER [FLAGS OF ttac test]"
folder=$1
shift
split=$folder/slurm-array

if [[ ! -e $split ]]; then
    first=$SLURM_ARRAY_TASK_MIN
    count=$SLURM_ARRAY_TASK_COUNT
    logs=("$folder"/campaign-*-of-*.jsonl)
    if [[ -e ${logs[0]} && ${logs[0]} != *-of-$count.jsonl ]]; then
        # The campaign was started without this note.
        count=${logs[0]##*-of-}
        count=${count%.jsonl}
        ((first == 0)) || first=1
    elif ((${SLURM_ARRAY_TASK_MAX:-first + count - 1} != first + count - 1)); then
        fail "the first array of a campaign must have no gaps, as --array=1-16"
    fi
    # Of the tasks that start together, the first to make the link wins, and none sees half a file.
    mkdir -p "$folder"
    draft=$(mktemp "$split.XXXXXX")
    echo "$first $count" >"$draft"
    ln "$draft" "$split" 2>/dev/null || mv -n "$draft" "$split"
    rm -f "$draft"
fi

read -r first count <"$split"
shard=$((SLURM_ARRAY_TASK_ID - first + 1))
((shard >= 1 && shard <= count)) ||
    fail "this campaign's tasks are $first-$((first + count - 1)); another split needs another folder"
exec ttac test --jobs "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard/$count" --out "$folder" "$@"
