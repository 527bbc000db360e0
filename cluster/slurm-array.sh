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

# Standard input can be read only once, and both the checksum and the count need it.
input=${RAINBOW_INPUT-/dev/null}
if [[ -z ${RAINBOW_INPUT-} && " $* " == *" - "* ]]; then
    input=$(mktemp)
    trap 'rm -f "$input"' EXIT
    cat > "$input"
fi

# The limits on time and threads do not change a shard, so they are no part of the job.
job=() threads=(--threads "${SLURM_CPUS_PER_TASK:-1}") previous=
for argument; do
    [[ $argument == --threads || $argument == --threads=* ]] && threads=()
    case $previous/$argument in
        --time-limit/* | --threads/*) ;;
        *) [[ $argument =~ ^--(time-limit|threads)(=|$) ]] || job+=("$argument") ;;
    esac
    previous=$argument
done

# A checksum in the file's name keeps the shards of another job from passing for this one's.
shard_of() {
    local checksum
    checksum=$(for argument in "$total" "$@"; do
        printf '%s\0' "$argument"
        if [[ $argument == - ]]; then
            cat -- "$input"
        elif [[ -f $argument ]]; then
            cat -- "$argument"
        fi
    done | cksum | cut -d ' ' -f 1)
    printf '%s' "$folder/$index-of-$total-$checksum.json"
}
shard=$(shard_of "${job[@]}")
if [[ ! -s $shard ]] && ((${#job[@]} < $#)); then
    # A folder filled by an earlier release has the limits in its checksums.
    with_limits=$(shard_of "$@")
    if [[ -s $with_limits ]]; then mv "$with_limits" "$shard"; fi
fi
[[ -s $shard ]] && exit
mkdir -p "$folder"
# The file gets its name only when it is whole, so a killed task leaves nothing to mistake for one.
"${RAINBOW:-rainbow}" "$@" --shard "$index/$total" ${threads[@]+"${threads[@]}"} \
    < "$input" > "$shard.part"
mv "$shard.part" "$shard"
