#include "store/shipped_table.h"

#include <libgen.h>
#include <stdio.h>
#include <unistd.h>

#include "base/memory.h"

bool shipped_table_find(char out[SHIPPED_PATH_SIZE], const char *binary, const char *installed,
                        problem *why) {
    const char *const places[] = {"tables", installed};
    char resolved[PATH_MAX];
    const char *folder = realpath(binary, resolved) ? dirname(resolved) : ".";
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        snprintf(out, SHIPPED_PATH_SIZE, "%s/%s/factors.h5", folder, places[i]);
        if (access(out, F_OK) == 0)
            return true;
    }
    return problem_set(why, STATUS_BAD_INPUT,
                       "the shipped table %s is missing; make one with 'apoly table -o FILE.h5' and name it",
                       out);
}
