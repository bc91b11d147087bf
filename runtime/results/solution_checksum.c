#include "runtime/results/solution_layout.h"

#include "runtime/core/error.h"

#include <netcdf.h>
#include <stdbool.h>
#include <stdlib.h>
#include <xxhash.h>

enum { MOST_DIMENSIONS = 2, MOST_WIDTH = 1 << 28 };

uint64_t tfm_checksum_part(int variable, size_t frame, const double *values, size_t count) {
  return XXH64(values, count * sizeof *values, (uint64_t)frame << 16U | (uint64_t)variable);
}

/* `count` is the shape of one frame of a variable, or the whole shape of a fixed one. */
static int find_shape(int file, int variable, bool *over_time, size_t count[MOST_DIMENSIONS]) {
  int rank = 0, time = 0, dimensions[MOST_DIMENSIONS];
  TFM_NC_TRY(nc_inq_varndims(file, variable, &rank));
  if (rank < 1 || rank > MOST_DIMENSIONS) return NC_EMAXDIMS;
  TFM_NC_TRY(nc_inq_vardimid(file, variable, dimensions));
  TFM_NC_TRY(nc_inq_unlimdim(file, &time));
  *over_time = dimensions[0] == time;
  count[0] = count[1] = 1;
  for (int i = *over_time; i < rank; i++)
    TFM_NC_TRY(nc_inq_dimlen(file, dimensions[i], count + i));
  return count[0] * count[1] <= MOST_WIDTH ? NC_NOERR : NC_EDIMSIZE;
}

static int add_part(int file, int variable, size_t frame, bool of_frames, uint64_t *checksum) {
  bool over_time = false;
  size_t count[MOST_DIMENSIONS];
  TFM_NC_TRY(find_shape(file, variable, &over_time, count));
  if (over_time != of_frames) return NC_NOERR;
  const size_t start[] = {frame, 0}, width = count[0] * count[1];
  double *values = calloc(width + 1, sizeof *values);
  const int code = values ? nc_get_vara_double(file, variable, start, count, values) : NC_ENOMEM;
  if (code == NC_NOERR) *checksum += tfm_checksum_part(variable, frame, values, width);
  free(values);
  return code;
}

int tfm_checksum_stored(int file, size_t frames, uint64_t *checksum) {
  int variables = 0;
  TFM_NC_TRY(nc_inq_nvars(file, &variables));
  *checksum = 0;
  for (int variable = 0; variable < variables; variable++)
    TFM_NC_TRY(add_part(file, variable, 0, false, checksum));
  for (size_t frame = 0; frame < frames; frame++)
    for (int variable = 0; variable < variables; variable++)
      TFM_NC_TRY(add_part(file, variable, frame, true, checksum));
  return NC_NOERR;
}
