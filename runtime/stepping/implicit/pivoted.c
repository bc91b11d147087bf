#include "runtime/stepping/implicit/pivoted.h"

#include <lapack.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

static double *entry_of(const tfm_pivoted *factors, ptrdiff_t row, ptrdiff_t column) {
  return factors->entries + column * factors->height + factors->lower + factors->upper + row -
         column;
}

static void copy(const tfm_pivoted *factors, const tfm_blocks *blocks) {
  const ptrdiff_t fields = blocks->fields;
  memset(factors->entries, 0, (size_t)factors->size * (size_t)factors->height * sizeof(double));
  for (ptrdiff_t point = 0; point < blocks->points; point++)
    for (ptrdiff_t own = point * fields, row = own; row < own + fields; row++) {
      const ptrdiff_t first = MAX(MAX(row - factors->lower, 0), own - blocks->lower * fields),
                      end = MIN(MIN(row + factors->upper + 1, factors->size),
                                own + (blocks->upper + 1) * fields);
      for (ptrdiff_t column = first; column < end; column++)
        *entry_of(factors, row, column) = *tfm_blocks_entry(blocks, point, row - own, column - own);
    }
}

tfm_status tfm_pivoted_factor(tfm_pivoted *factors, const tfm_blocks *blocks, ptrdiff_t lower,
                              ptrdiff_t upper) {
  if (!factors->entries || !factors->pivots || lower != factors->lower || upper != factors->upper) {
    const ptrdiff_t size = blocks->points * blocks->fields, height = 2 * lower + upper + 1;
    tfm_pivoted_release(factors);
    *factors = (tfm_pivoted){(int)size, (int)lower, (int)upper, (int)height, NULL, NULL};
    factors->entries = malloc((size_t)(size * height) * sizeof(double));
    factors->pivots = malloc((size_t)size * sizeof(int));
    if (!factors->entries || !factors->pivots) return TFM_MACHINE_FAULT;
  }
  copy(factors, blocks);
  int fault = 0;
  LAPACK_dgbtrf(&factors->size, &factors->size, &factors->lower, &factors->upper, factors->entries,
                &factors->height, factors->pivots, &fault);
  return fault == 0 ? TFM_OK : TFM_BREAKDOWN;
}

void tfm_pivoted_release(tfm_pivoted *factors) {
  free(factors->entries);
  free(factors->pivots);
}

void tfm_pivoted_solve(const tfm_pivoted *factors, double *values) {
  const int one = 1;
  int fault = 0;
  LAPACK_dgbtrs("N", &factors->size, &factors->lower, &factors->upper, &one, factors->entries,
                &factors->height, factors->pivots, values, &factors->size, &fault);
}
