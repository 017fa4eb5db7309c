# shellcheck shell=bash disable=SC2034
# All that depends on the cluster. Edit this file, or name a file of overrides in APOLY_SITE.

# The program: that of this checkout or installed tree, or else the one on the path.
apoly=apoly
for candidate in "$APOLY_JOBS/../build/apoly" "$APOLY_JOBS/../../../bin/apoly"; do
    [[ ! -x $candidate ]] || apoly=$candidate
done

# How a job starts its ranks: (mpirun) or (srun --mpi=pmix).
launcher=(mpirun)

# Runs at the start of every job, for lines such as: module load openmpi hdf5 flint
site_environment() {
    :
}

# What jobs/submit passes to sbatch: for every job (account, partition), and for each kind.
sbatch_options=()
table_options=(--ntasks=2 --time=10)
sweep_options=(--ntasks=16 --time=1:00:00 --mem-per-cpu=1G)
shard_options=(--ntasks=1 --time=1:00:00 --mem-per-cpu=1G)
merge_options=(--ntasks=1 --time=1:00:00 --mem-per-cpu=2G)

# A job is told to stop this many seconds before its time limit, and is requeued at most this often.
stop_seconds=90
most_requeues=20
