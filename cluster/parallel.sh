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

# Every shard needs all of standard input. The folder is where all machines can see it.
input=/dev/null
if [[ " $* " == *" - "* ]]; then
    mkdir -p "$folder"
    input=$(mktemp "$folder/input.XXXXXX")
    trap 'rm -f "$input"' EXIT
    cat > "$input"
fi

# A task of the job array does just what is needed here: one shard, on one thread, if it is missing.
# parallel gets whole command lines, because in a template it would replace {} and {.} in arguments.
for index in $(seq "$total"); do
    printf '%q ' env "SLURM_ARRAY_TASK_ID=$index" SLURM_CPUS_PER_TASK=1 "RAINBOW_INPUT=$input" \
        bash "$(dirname "$0")/slurm-array.sh" "$@"
    echo
done | PARALLEL_SHELL=bash parallel --halt soon,fail=1
"${RAINBOW:-rainbow}" merge "$folder"/*.json
