/* As much of solution.nc as a page can hold. Its size has a bound, whatever the run's. */
#pragma once

#include "runtime/report/peaks.h"

#include <jansson.h>
#include <twofluid/status.h>

enum { TFM_DIGEST_PROBES = 16 };

/* A coordinate, or a variable over time, which has a column for each probe if it is probed. */
typedef struct tfm_digest_line {
  int variable;
  size_t columns;
  bool over_time;
  double *values; /* column after column */
  tfm_peaks peaks[TFM_DIGEST_PROBES];
} tfm_digest_line;

/* A variable over time and distance, as rows of points. The values are differences from `offset`,
 * so that single precision resolves a small wave on a large mean. */
typedef struct tfm_digest_field {
  int variable;
  const int *gathered; /* or else a variable over time for each point, while the file is read */
  size_t size, points;
  double offset;
  float *shown; /* each row's last frame */
  /* The extremes of all the row's frames; NULL when a row is one frame. */
  float *least, *greatest;
} tfm_digest_field;

typedef struct tfm_digest {
  /* The file's sizes, and its `fittings`, and in `fields` and `lines` each variable's name and
   * attributes. */
  json_t *layout;
  /* Row 0 is the first frame; each later one holds `stride` frames, or what is left. */
  size_t rows, stride;
  double *row_times;
  size_t field_count, line_count;
  tfm_digest_field *fields;
  tfm_digest_line *lines;
  /* A network's own fields have a point for each duct, and its first ducts have digests too. */
  size_t duct_count;
  struct tfm_digest *ducts;
} tfm_digest;

/* Reads the file once, front to back. It takes its share of a page that holds so many `runs`. Free
 * the digest whatever the status. */
tfm_status tfm_digest_read(const char *path, size_t runs, tfm_digest *digest, tfm_error *error);
void tfm_digest_free(tfm_digest *digest);
