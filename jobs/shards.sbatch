#!/bin/bash
#SBATCH --job-name=apoly-shard
#SBATCH --ntasks=1 --time=1:00:00
#SBATCH --signal=B:USR1@90 --requeue --open-mode=append
# Task I of the array writes FOLDER/shard-I.h5. N is explicit so that any tasks can be submitted again.
# Usage, from the top of the checkout or with APOLY_JOBS naming this folder:
#     sbatch --array=0-(N-1) jobs/shards.sbatch N FOLDER OBSTACLE ROBOT [SWEEP OPTIONS]
APOLY_JOBS=${APOLY_JOBS:-$SLURM_SUBMIT_DIR/jobs}
# shellcheck source=common.sh
source "$APOLY_JOBS/common.sh" || exit 2

(($# >= 4)) || fail "Expected N FOLDER OBSTACLE ROBOT [SWEEP OPTIONS]."
index=${SLURM_ARRAY_TASK_ID:?submit this with --array}
mkdir -p -- "$2"
run_and_requeue sweep --shard "$index/$1" -o "$2/shard-$index.h5" "${@:3}"
