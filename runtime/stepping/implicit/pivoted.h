/* LAPACK's factors of a band of blocks, with pivots from any row. They take several times as long
 * as the blocks' own, but serve any matrix that is not singular. */
#pragma once

#include "runtime/stepping/implicit/blocks.h"

#include <twofluid/status.h>

typedef struct tfm_pivoted {
  int size, lower, upper, height;
  double *entries; /* as LAPACK stores a band */
  int *pivots;
} tfm_pivoted;

/* `lower` and `upper` count the diagonals that have entries. TFM_BREAKDOWN if it is singular, and
 * TFM_MACHINE_FAULT without memory. */
tfm_status tfm_pivoted_factor(tfm_pivoted *factors, const tfm_blocks *blocks, ptrdiff_t lower,
                              ptrdiff_t upper);
void tfm_pivoted_release(tfm_pivoted *factors);

void tfm_pivoted_solve(const tfm_pivoted *factors, double *values);
