/* Questions that come as operands, or one a line from standard input. */
#ifndef CLI_LINES_H
#define CLI_LINES_H

#include "base/problem.h"

/* Prints the answer to one question. */
typedef bool answerer(void *context, const char *text, problem *why);

/* Answers each operand, and for "-" each line that is not blank, until one fails. Answers are flushed before
 * any wait for input, so another program can take turns with this one through pipes. */
bool answer_operands(char *const *operands, int count, answerer *answer, void *context, problem *why);

/* The same for the lines of a file, which is standard input for "-". */
bool answer_file(const char *path, answerer *answer, void *context, problem *why);

#endif
