#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include "base/problem.h"

/* Prints one line about a result or shard that was just written. */
bool print_summary(const char *path, double seconds, problem *why);

#endif
