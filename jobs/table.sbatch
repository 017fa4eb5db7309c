#!/bin/bash
#SBATCH --job-name=apoly-table
#SBATCH --ntasks=2 --time=10
#SBATCH --signal=B:USR1@90 --requeue --open-mode=append
# Builds and verifies the factor table.
# Usage, from the top of the checkout or with APOLY_JOBS naming this folder:
#     sbatch jobs/table.sbatch -o TABLE.h5
APOLY_JOBS=${APOLY_JOBS:-$SLURM_SUBMIT_DIR/jobs}
# shellcheck source=common.sh
source "$APOLY_JOBS/common.sh" || exit 2

run_and_requeue table "$@"
