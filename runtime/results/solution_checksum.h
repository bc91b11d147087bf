/* A checksum of the numbers in solution.nc. It is a sum, so it grows frame by frame. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* What one variable's values in one frame add. */
uint64_t tfm_checksum_part(int variable, size_t frame, const double *values, size_t count);

/* Of an open file's fixed variables and its first frames. The result is NetCDF's status. */
int tfm_checksum_stored(int file, size_t frames, uint64_t *checksum);
