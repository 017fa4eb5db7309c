#include <ctype.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/file.h"
#include "cli/commands.h"
#include "cli/mesh_options.h"
#include "cli/report.h"
#include "cli/shipped.h"
#include "cli/summary.h"
#include "cli/sweep_run.h"
#include "cluster/cluster.h"
#include "store/table_file.h"

typedef struct {
    const char *paths[2], *output, *table;
    mesh_flags meshes;
    bool by_gcd, subdivision_only, skip_buried, stats;
    shard_row shard;
} sweep_request;

static bool read_identity(void *by_gcd, const char *text, problem *why) {
    *(bool *)by_gcd = strcmp(text, "gcd") == 0;
    return *(bool *)by_gcd || strcmp(text, "table") == 0 ||
           problem_set(why, STATUS_BAD_INPUT, "'%s' is neither 'table' nor 'gcd'", text);
}

static bool read_shard(void *out, const char *text, problem *why) {
    shard_row *shard = out;
    char *slash;
    shard->index = strtoull(text, &slash, 10);
    return (isdigit((unsigned char)*text) && *slash == '/' && read_unsigned(&shard->count, slash + 1, why) &&
            shard->index < shard->count && shard->count <= UINT32_MAX) ||
           problem_set(why, STATUS_BAD_INPUT, "'%s' is not I/N with 0 <= I < N < 2^32", text);
}

static bool parse(sweep_request *r, arguments *args, problem *why) {
    const option options[] = {
        {"output", "RESULT.h5", read_text, &r->output, "the result to write"},
        {"subdivision-only", NULL, read_flag, &r->subdivision_only,
         "subdivide the facets, but do not find the free space"},
        {"skip-buried", NULL, read_flag, &r->skip_buried,
         "find the free space, but skip and do not store what is buried"},
        {"identity", "table|gcd", read_identity, &r->by_gcd, "how to detect degeneracy (default table)"},
        {"table", "FILE", read_text, &r->table, "use this factor table in place of the shipped one"},
        {"shard", "I/N", read_shard, &r->shard, "sweep only part I of N, counted from 0, for 'apoly merge'"},
        time_limit_option(),
        {"stats", NULL, read_flag, &r->stats, "print counters, times and memory, as 'label: number' lines"},
        {0}};
    const usage u = {
        .synopsis = "OBSTACLE ROBOT -o RESULT.h5 [OPTIONS]",
        .about =
            "Finds where the robot fits among the obstacle, at every angle about z. Runs alone or under\n"
            "mpirun or srun. Finished work is saved in RESULT.h5.saved, and after a stop or a crash the\n"
            "same command resumes, on any number of ranks. SIGUSR1 stops it like --time-limit.",
        .example = "apoly sweep examples/frame.obj examples/simple.obj -o frame.h5\n"
                   "mpirun -n 2 apoly sweep examples/knot.obj examples/drone.obj -o knot.h5",
        .least = 2,
        .most = 2,
        .options = options,
        .more_options = mesh_flags_init(&r->meshes, 2),
    };
    if (!options_parse(args, &u, why) || !require_output(args, r->output, why))
        return false;
    r->paths[OBSTACLE] = args->at[0];
    r->paths[ROBOT] = args->at[1];
    if (r->subdivision_only && r->skip_buried)
        return usage_problem(args, why, "--subdivision-only and --skip-buried exclude each other");
    if (r->by_gcd && r->table)
        return usage_problem(args, why, "--identity gcd uses no --table");
    return true;
}

static bool load_table(factor_table **out, const sweep_request *r, problem *why) {
    const char *path = r->table;
    if (!default_to_shipped_table(&path, why))
        return false;
    if (file_same(path, r->output))
        return problem_set(why, STATUS_BAD_INPUT, "the output would replace the table %s", path);
    return table_load(out, path, why);
}

/* Collective. Only rank 0 reads files. */
static bool share_inputs(mesh solids[2], factor_table **table, const sweep_request *r, problem *why) {
    bool leads = cluster_rank() == 0;
    if (!cluster_agree(!leads || (load_solids(solids, r->paths, &r->meshes, why) &&
                                  (r->by_gcd || load_table(table, r, why))),
                       why))
        return false;
    cluster_broadcast(solids, 2 * sizeof *solids);
    for (mesh *m = solids; m < solids + 2; m++) {
        m->vertices = cluster_replicate(m->vertices, m->vertex_count * sizeof *m->vertices);
        m->triangles = cluster_replicate(m->triangles, m->triangle_count * sizeof *m->triangles);
    }
    if (!r->by_gcd) {
        size_t size = leads ? table_size(*table) : 0;
        cluster_broadcast(&size, sizeof size);
        *table = cluster_replicate(*table, size);
    }
    return true;
}

static bool open_job(sweep_run *run, const factor_table *table, const sweep_request *r, problem *why) {
    digest method = table ? table_digest(table) : (digest){0};
    digest_add(&method, APOLY_VERSION, sizeof APOLY_VERSION);
    if (r->shard.count > 0)
        run->settings.shard.key = method;
    digest key = result_settings_digest(&run->settings);
    digest_add(&key, &method, sizeof method);

    const char *portable = getenv("APOLY_PORTABLE");
    job_options options = {.table = table,
                           .content = run->settings.content,
                           .portable = portable && strcmp(portable, "1") == 0,
                           .time_identities = r->stats};
    return open_saved_work(&run->work, r->output, key, why) &&
           cluster_agree(job_open(&run->job, run->settings.solids, &options, why), why);
}

/* Collective. */
static bool report(const sweep_run *run, const sweep_request *r, double seconds, problem *why) {
    const char *costs = getenv("APOLY_BLOCK_COSTS");
    bool ok = cluster_rank() != 0 ||
              (print_summary(r->output, seconds, why) && (!costs || sweep_write_costs(run, costs, why)));
    if (r->stats)
        sweep_print_stats(run);
    return cluster_agree(ok, why);
}

bool sweep_command(arguments *args, problem *why) {
    double began = clock_seconds();
    sweep_request r = {0};
    if (!cluster_agree(parse(&r, args, why), why))
        return false;
    sweep_run run = {
        .output = r.output,
        .settings = {.content = r.subdivision_only ? CONTENT_SUBDIVISION
                                : r.skip_buried    ? CONTENT_BOUNDARY
                                                   : CONTENT_BOTH,
                     .perturbation = r.meshes.common.perturbation,
                     .seed = r.meshes.common.seed,
                     .shard = r.shard},
        .step_began = began,
    };
    factor_table *table = NULL;
    bool ok = share_inputs(run.settings.solids, &table, &r, why) && open_job(&run, table, &r, why);
    sweep_end_step(&run, STEP_LOAD);
    ok = ok && sweep_blocks(&run, why);
    job_close(run.job);
    table_free(table);
    history_batch_clear(&run.batch);

    ok = ok && sweep_write(&run, why);
    sweep_end_step(&run, STEP_FINISH);
    saved_work_close(run.work, ok);
    sweep_end_step(&run, STEP_CLEAN);
    ok = ok && report(&run, &r, clock_seconds() - began, why);
    ARRAY_FREE(run.held.records);
    free(run.blocks);
    mesh_clear(&run.settings.solids[OBSTACLE]);
    mesh_clear(&run.settings.solids[ROBOT]);
    return ok;
}
