/* Trends that were measured over time, from a historian's CSV file. */
#pragma once

#include "dsl/cli/analysis.h"
#include "dsl/tables/table.h"
#include "runtime/results/readout.h"

enum { TFM_MOST_MEASURED_TRENDS = 64 };

typedef struct tfm_measured_trend {
  const char *heading, *name; /* in the file, and as the case's results have it */
  const char *unit;           /* its SI unit, which lasts as long as the case's kernels */
  size_t count;               /* of its values within the run */
} tfm_measured_trend;

/* Only the rows that lie within the run, and have a value. */
typedef struct tfm_measured_history {
  tfm_records records;
  size_t time_count, trend_count;
  tfm_measured_trend trends[TFM_MOST_MEASURED_TRENDS];
  double *times, *values; /* row by row, in SI units, with NaN for a gap */
} tfm_measured_history;

/* Reads --history by --column and --history-start, and warns of all that it leaves out. Free it
 * whatever the status. */
tfm_status tfm_read_history(tfm_analysis *analysis, const tfm_readout *results,
                            tfm_measured_history *history, tfm_error *error);
void tfm_measured_history_free(tfm_measured_history *history);
