/* The dimensions, variables, attributes and checksum of solution.nc. An int result is a NetCDF
 * status. */
#pragma once

#include "runtime/results/files.h"
#include "runtime/results/frame.h"

#include <stdint.h>

typedef struct tfm_solution {
  const tfm_folder *folder;
  const tfm_case *setup;
  const tfm_contents *contents;
  bool open;
  int id, *trends, *fields, *probes; /* the variables, once they are found; one allocation */
  size_t frames;
  uint64_t checksum; /* of all that has been written */
} tfm_solution;

/* Lays out a new file, and writes the variables that do not change. */
int tfm_layout_define(const tfm_solution *solution, tfm_solver *solver);

/* Finds the variables over time and counts the frames. Fails if a shape is not the case's. */
int tfm_layout_find(tfm_solution *solution);

bool tfm_layout_has_origin(const tfm_solution *solution);

/* The checksum of the numbers is a sum, so it grows frame by frame. This is what one variable's
 * values in one frame add. */
uint64_t tfm_checksum_part(int variable, size_t frame, const double *values, size_t count);

/* Of an open file's fixed variables and its first frames. */
int tfm_checksum_stored(int file, size_t frames, uint64_t *checksum);
