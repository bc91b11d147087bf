/* Drawing a folder's report.html. */
#pragma once

#include "runtime/results/summary.h"

tfm_status tfm_summary_draw(const tfm_folder *folder, const json_t *summary, tfm_error *error);

/* Draws the page again from a folder's summary. It opens in `units`, or with NULL in the case's. */
tfm_status tfm_redraw(const char *path, const char *units, tfm_error *error);
