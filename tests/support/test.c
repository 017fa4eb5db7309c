#include "support/test.h"

void assert_done(bool done, const problem *why) {
    if (!done)
        fail_msg("%s", why->message);
}
