#include <math.h>

#include "cli/commands.h"
#include "cli/slice_json.h"
#include "space/site.h"

bool slice_command(arguments *args, problem *why) {
    double degrees = NAN, t = NAN;
    bool as_json = false;
    const option options[] = {
        {"angle", "DEG", read_number, &degrees, "the angle in degrees, counter-clockwise"},
        {"t", "T", read_number, &t, "the angle as tan(angle / 2), read exactly"},
        {"json", NULL, read_flag, &as_json, "print the subdivision of every contact facet"},
        {0},
    };
    const usage u = {
        .synopsis = "RESULT.h5 (--angle DEG | --t T) --json",
        .about = "Replays a stored sweep to one angle.",
        .example = "apoly slice frame.h5 --t 0.375 --json",
        .least = 1,
        .most = 1,
        .options = options,
    };
    if (!options_parse(args, &u, why))
        return false;
    if (!isnan(degrees) == !isnan(t))
        return usage_problem(args, why, "give either --angle or --t");
    if (!as_json)
        return usage_problem(args, why, "give --json");
    t = isnan(t) ? t_of_degrees(degrees) : t;
    result_file *file = NULL;
    bool done = result_open(&file, args->at[0], why) && slice_json(file, t, why);
    result_close(file);
    return done;
}
