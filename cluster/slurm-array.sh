#!/usr/bin/env bash
# One shard for each task of a Slurm job array:
#
#   sbatch --array=1-N slurm-array.sh N FOLDER trees big.dot --method inclusion-exclusion
#   rainbow merge FOLDER/*.json
#
# Submitting it again runs only the shards that FOLDER lacks. RAINBOW names the binary.
#
#SBATCH --job-name=rainbow
#SBATCH --ntasks=1
#SBATCH --output=rainbow-%A-%a.log
set -euo pipefail

if (($# < 4)) || [[ -z ${SLURM_ARRAY_TASK_ID-} ]]; then
    echo "usage: sbatch --array=1-N slurm-array.sh N FOLDER COMMAND FILE [FLAGS...]" >&2
    exit 2
fi
index=$SLURM_ARRAY_TASK_ID total=$1 folder=$2
shift 2

# A checksum in the file's name keeps the shards of another job from passing for this one's.
describe_job() {
    for argument in "$total" "$@"; do
        printf '%s\0' "$argument"
        if [[ -f $argument ]]; then cat -- "$argument"; fi
    done
}
job=$(describe_job "$@" | cksum | cut -d ' ' -f 1)
shard=$folder/$index-of-$total-$job.json
[[ -s $shard ]] && exit
mkdir -p "$folder"
# The file gets its name only when it is whole, so a killed task leaves nothing to mistake for one.
"${RAINBOW:-rainbow}" "$@" --shard "$index/$total" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    > "$shard.part"
mv "$shard.part" "$shard"
