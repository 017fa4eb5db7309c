/* Where the shipped table is. */
#ifndef STORE_SHIPPED_TABLE_H
#define STORE_SHIPPED_TABLE_H

#include <limits.h>

#include "base/problem.h"

enum { SHIPPED_PATH_SIZE = 2 * PATH_MAX };

/* Looks from the folder of `binary`, the program or the library: in tables/, as in a build tree, and then in
 * `installed`. */
bool shipped_table_find(char out[SHIPPED_PATH_SIZE], const char *binary, const char *installed, problem *why);

#endif
