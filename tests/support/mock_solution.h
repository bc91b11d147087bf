/* A solution.nc with known contents, at sizes that would take a solver too long. */
#pragma once

#include <stddef.h>

/* Every field is `mean`, but for `mean + spike` in one cell of one frame and `mean - spike` in the
 * cell before it. Every quantity over time is zero, but for MOCK_BLIP in that frame. The duct is
 * 1 m high and 100 m long, and frames are a second apart. */
typedef struct mock_solution {
  size_t cells, frames, probes;
  double slope, mean, spike;
} mock_solution;

#define MOCK_BLIP 1e-15

void write_mock_solution(const char *path, mock_solution plan);
