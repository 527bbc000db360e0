#!/usr/bin/env bash
# Runs N shards with GNU parallel, one on each core, and merges them:
#
#   parallel.sh N FOLDER trees big.dot --method inclusion-exclusion
#
# Running it again does only the shards that FOLDER lacks. RAINBOW names the binary, and PARALLEL
# holds options for GNU parallel.
set -euo pipefail

if (($# < 4)); then
    echo "usage: parallel.sh N FOLDER COMMAND FILE [FLAGS...]" >&2
    exit 2
fi
total=$1 folder=$2

# A task of the job array does just what is needed here: one shard, on one thread, if it is missing.
seq "$total" | parallel --quote --halt soon,fail=1 -I '{shard}' \
    env 'SLURM_ARRAY_TASK_ID={shard}' SLURM_CPUS_PER_TASK=1 \
    bash "$(dirname "$0")/slurm-array.sh" "$@"
"${RAINBOW:-rainbow}" merge "$folder"/*.json
