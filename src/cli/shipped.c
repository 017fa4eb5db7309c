#include "cli/shipped.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/memory.h"

bool default_to_shipped_table(const char **path, problem *why) {
    static const char *const places[] = {"tables", INSTALLED_TABLES};
    static char found[2 * PATH_MAX];
    if (*path)
        return true;
    char program[PATH_MAX];
    const char *folder = realpath("/proc/self/exe", program) ? dirname(program) : ".";
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        snprintf(found, sizeof found, "%s/%s/%s", folder, places[i], SHIPPED_TABLE);
        if (access(found, F_OK) == 0) {
            *path = found;
            return true;
        }
    }
    return problem_set(why, STATUS_BAD_INPUT,
                       "the shipped table %s is missing; make one with 'apoly table -o FILE.h5' and name it",
                       found);
}
