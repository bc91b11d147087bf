/* Fills one digest from solution.nc: that of a duct, or of what a network has of its own. The
 * functions are called in this order, and give NetCDF's codes. */
#pragma once

#include "runtime/report/digest.h"

typedef struct tfm_reader {
  int file;
  char *reading; /* the item being read, for the message if that fails */
  tfm_digest *digest;
  const char *duct; /* its name, in a network */
  bool is_network;
  /* The reader sets the rest. */
  int time_dimension, cell_dimension, face_dimension, probe_dimension, time_variable;
  json_t *fields, *lines; /* of the layout */
  size_t cells, frames, probes, point_limit, most_variables;
  double *slab, *row;
  size_t *ends[2]; /* of the buckets of unequal cells, and of their faces */
} tfm_reader;

typedef struct tfm_resolution {
  size_t rows, stride, slab_frames;
  size_t points, history_points; /* the most along a duct, and over time */
} tfm_resolution;

static inline size_t tfm_divide_up(size_t a, size_t b) {
  return (a + b - 1) / b;
}

int tfm_reader_open(tfm_reader *in, size_t most_variables);
int tfm_reader_add(tfm_reader *in, int variable);

/* Adds a field that has a point for each of these variables over time. The list must last. */
int tfm_reader_gather(tfm_reader *in, const char *name, const int *variables, size_t count);

int tfm_reader_begin(tfm_reader *in, const tfm_resolution *resolution);
int tfm_reader_read(tfm_reader *in, size_t first, size_t frames);
int tfm_reader_finish(tfm_reader *in);

/* Whatever the others gave. */
void tfm_reader_close(tfm_reader *in);
