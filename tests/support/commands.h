/* What the tests of the commands share: a small case, and look-ups in the scratch folder. */
#pragma once

#include "tests/support/outputs.h"

/* Writes a closed channel, 2 m by 0.1 m in 20 cells, with densities 800 and 1000, g = 10 and a mean
 * hold-up of the param `fill`. The param `tilt` sets it sloshing. `time` is on line 9. */
const char *write_tank(const char *name);

/* The caller frees it. */
char *read_scratch(const char *name);

/* "" if the key holds no string. */
const char *text_at(const json_t *object, const char *key);

/* Runs a program, which must exit with `status` and say `message` on standard error. */
#define EXPECT(status, message, ...) expect_outcome(RUN(__VA_ARGS__), status, message)
