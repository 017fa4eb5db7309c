#include <inttypes.h>

#include "cli/commands.h"
#include "cli/json.h"
#include "store/h5.h"

bool info_command(arguments *args, problem *why) {
    bool as_json = false;
    const option options[] = {{"json", NULL, read_flag, &as_json, "print one JSON object"}, {0}};
    const usage u = {
        .synopsis = "FILE.h5 [--json]",
        .about = "Describes a result, a shard or a table.",
        .example = "apoly info frame.h5 --json",
        .least = 1,
        .most = 1,
        .options = options,
    };
    h5_file *file = NULL;
    h5_header header;
    if (!options_parse(args, &u, why) || !h5_open(&file, &header, args->at[0], why))
        return false;
    h5_close(file);
    if (!as_json) {
        printf("%s, format %" PRIu64 ", digest %s\n", header.kind, header.format, header.digest.text);
        return true;
    }
    json j = {.file = stdout, .lined_depth = 1};
    json_begin_object(&j, NULL);
    json_text(&j, "kind", header.kind);
    json_unsigned(&j, "format", header.format);
    json_text(&j, "digest", header.digest.text);
    json_end_object(&j);
    return true;
}
