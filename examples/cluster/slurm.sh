#!/usr/bin/env bash
# One shard of a campaign for each task of a Slurm job array. The folder must be shared by the nodes.
#
#   sbatch --array=1-16 --wait slurm.sh FOLDER [FLAGS OF ttac test]
#   ttac report FOLDER --out FOLDER
#
#SBATCH --job-name=ttac
#SBATCH --cpus-per-task=1
#SBATCH --requeue
set -euo pipefail

folder=$1
shift

shard="$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))/$SLURM_ARRAY_TASK_COUNT"
exec ttac test --jobs "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard" --out "$folder" "$@"
