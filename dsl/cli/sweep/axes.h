/* The values that a sweep's runs take: every combination of its axes, the last changing fastest. */
#pragma once

#include "dsl/cli/command.h"

enum { TFM_MOST_RUNS = 100000 };

typedef struct tfm_axes {
  /* A column for each varied name. Run r takes values[r / repeats % the number of values] of each.
   * The columns of a --rows file share one axis, so they have the same `repeats`. */
  json_t *names;
  json_t *columns; /* {"values": [...], "repeats": n} */
  size_t runs;
} tfm_axes;

/* Reads --rows and then each --vary. Free the axes whatever the outcome. */
tfm_status tfm_axes_read(tfm_host *host, const tfm_arguments *arguments, tfm_axes *axes,
                         tfm_error *error);
void tfm_axes_free(tfm_axes *axes);

/* NULL past the last column. */
const char *tfm_axes_name(const tfm_axes *axes, size_t column);
const char *tfm_axes_value(const tfm_axes *axes, size_t run, size_t column);

/* Appends the texts that one --vary's "a,b,..." or "from:to:count" stands for: at least one, and
 * from a range at most TFM_MOST_RUNS. Overwrites `text`. An error's message does not name the
 * option. */
tfm_status tfm_expand_values(tfm_host *host, char *text, json_t *values, tfm_error *error);
