#include "cli/check_result.h"

#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "cli/report.h"
#include "oracle/audit.h"
#include "store/result_file.h"

static bool compare(auditor *a, const result_size *size, const result_check *plan, problem *why) {
    uint64_t steps =
        plan->exhaustive ? audit_sector_count(size->facets, size->rows[COLUMN_EVENTS]) : plan->angles;
    phase_progress progress = progress_begin("check", plan->exhaustive ? "sectors" : "angles", steps);
    rng random = rng_stream(plan->seed, 0);
    bool same = true;
    for (uint64_t i = 0; same && i < steps; i++) {
        /* One angle in each of equal arcs. */
        double turn = ((double)i + rng_between(&random, 0, 1)) / (double)steps;
        same = plan->exhaustive ? audit_sector(a, (uint32_t)i, (uint32_t)steps, why)
                                : audit_angle(a, tan(M_PI * (turn - 0.5)), why);
        progress_advance(&progress, i + 1);
    }
    progress_end(&progress, same);
    return same;
}

static void print_totals(const char *path, const result_check *plan, sweep_content content,
                         audit_totals totals) {
    printf("%s: the digest holds, and nothing differs at %s angles%s\n", path,
           count_figure(totals.angles).text, plan->exhaustive ? ", which lie between every two events" : "");
    if (content & CONTENT_SUBDIVISION)
        printf("subdivision: %s sub-edges\n", count_figure(totals.sub_edges).text);
    if (content & CONTENT_BOUNDARY)
        printf("boundary: %s collision tests, %s faces\n", count_figure(totals.solid_tests).text,
               count_figure(totals.faces).text);
}

bool check_result(const char *path, const result_check *plan, problem *why) {
    result_file *file = NULL;
    bool same = result_open(&file, path, why) && result_verify(file, why);
    if (same) {
        const result_settings *settings = result_settings_of(file);
        history_source source = result_source(file);
        auditor *a = auditor_new(settings->solids, &source, settings->content);
        same = compare(a, result_size_of(file), plan, why);
        if (same)
            print_totals(path, plan, settings->content, audit_totals_of(a));
        else if (why->status == STATUS_NO)
            problem_prefix(why, "%s is wrong", path);
        auditor_free(a);
    }
    result_close(file);
    return same;
}
