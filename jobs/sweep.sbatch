#!/bin/bash
#SBATCH --job-name=apoly-sweep
#SBATCH --ntasks=16 --time=1:00:00
#SBATCH --signal=B:USR1@90 --requeue --open-mode=append
# Sweeps one scene on all ranks of the job.
# Usage, from the top of the checkout or with APOLY_JOBS naming this folder:
#     sbatch jobs/sweep.sbatch OBSTACLE ROBOT -o RESULT.h5 [SWEEP OPTIONS]
APOLY_JOBS=${APOLY_JOBS:-$SLURM_SUBMIT_DIR/jobs}
# shellcheck source=common.sh
source "$APOLY_JOBS/common.sh" || exit 2

run_and_requeue sweep "$@"
