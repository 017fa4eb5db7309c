#include "cli/summary.h"

#include <inttypes.h>
#include <stdio.h>

#include "cli/report.h"
#include "store/result_file.h"

bool print_summary(const char *path, double seconds, problem *why) {
    result_file *file = NULL;
    if (!result_open_any(&file, path, why))
        return false;
    const result_settings *settings = result_settings_of(file);
    const result_size *size = result_size_of(file);
    component_set set = {0};
    bool ok = !result_has_components(settings) || result_read_components(&set, file, why);
    if (ok) {
        printf("%s: ", path);
        if (settings->shard.count > 0)
            printf("shard %" PRIu64 "/%" PRIu64 ", ", settings->shard.index, settings->shard.count);
        printf("%s facets, %s events", count_figure(size->facets).text,
               count_figure(size->rows[COLUMN_EVENTS]).text);
        if (set.components.count > 0)
            printf(", %s free component%s", count_figure(set.components.count).text,
                   set.components.count == 1 ? "" : "s");
        printf("; %s in %s\n", bytes_figure((double)result_size_bytes(size)).text,
               seconds_figure(seconds).text);
    }
    components_clear(&set);
    result_close(file);
    return ok;
}
