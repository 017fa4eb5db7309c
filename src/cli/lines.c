#include "cli/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"

enum { LONGEST_LINE = 65535 };

typedef struct {
    int descriptor;
    const char *name;
} input;

/* Moves the unread bytes to the front and reads more. A last line gets its newline. */
static bool refill(input in, char *buffer, size_t *begin, size_t *end, bool *more, problem *why) {
    *end -= *begin;
    memmove(buffer, buffer + *begin, *end);
    *begin = 0;
    if (*end > LONGEST_LINE)
        return problem_set(why, STATUS_BAD_INPUT, "%s has a line of more than %d bytes", in.name,
                           LONGEST_LINE);
    if (fflush(stdout) != 0)
        return file_problem(why, "write", "standard output");
    ssize_t size = read(in.descriptor, buffer + *end, LONGEST_LINE + 1 - *end);
    if (size < 0)
        return errno == EINTR || file_problem(why, "read", in.name);
    *end += (size_t)size;
    *more = size > 0;
    if (!*more)
        buffer[(*end)++] = '\n';
    return true;
}

static bool answer_lines(input in, answerer *answer, void *context, problem *why) {
    char buffer[LONGEST_LINE + 1];
    size_t begin = 0, end = 0, number = 0;
    for (bool more = true; more;) {
        if (!refill(in, buffer, &begin, &end, &more, why))
            return false;
        for (char *newline; (newline = memchr(buffer + begin, '\n', end - begin));) {
            const char *line = buffer + begin;
            *newline = '\0';
            begin = (size_t)(newline + 1 - buffer);
            number++;
            bool ok = line + strlen(line) == newline || problem_set(why, STATUS_BAD_INPUT, "it is not text");
            if (!ok || (line[strspn(line, " \t\r")] && !answer(context, line, why)))
                return problem_prefix(why, "line %zu of %s", number, in.name);
        }
    }
    return true;
}

bool answer_file(const char *path, answerer *answer, void *context, problem *why) {
    if (strcmp(path, "-") == 0)
        return answer_lines((input){STDIN_FILENO, "standard input"}, answer, context, why);
    input in = {open(path, O_RDONLY), path};
    if (in.descriptor < 0)
        return file_problem(why, "read", path);
    bool ok = answer_lines(in, answer, context, why);
    close(in.descriptor);
    return ok;
}

bool answer_operands(char *const *operands, int count, answerer *answer, void *context, problem *why) {
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = strcmp(operands[i], "-") == 0 ? answer_file("-", answer, context, why)
                                           : answer(context, operands[i], why);
    return ok;
}
