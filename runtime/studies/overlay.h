/* Several runs in one report. */
#pragma once

#include <stddef.h>
#include <twofluid/status.h>

enum { TFM_MOST_OVERLAID = 8 };

/* Writes report.html, report.csv and summary.json into `path`, and changes nothing in `runs`. The
 * page opens in `units`, or with NULL in the first run's. */
tfm_status tfm_overlay(const char *const *runs, size_t count, const char *path, const char *units,
                       tfm_error *error);
