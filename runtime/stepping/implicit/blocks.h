/* A band matrix of small square blocks, one row of them for each point of a duct, and its LU
 * factors. Each column of a block is one vector of the processor. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { TFM_MOST_BLOCK_FIELDS = 8 };

typedef struct tfm_blocks {
  ptrdiff_t points, fields;
  ptrdiff_t lower, upper; /* blocks on each side of the diagonal */
  ptrdiff_t lanes;        /* a column's length, with its padding */
  ptrdiff_t stride;       /* from one row of blocks to the next */
  double *entries, *work, *storage;
} tfm_blocks;

/* Gives it room for `lower` and `upper` blocks, with any entries. False without memory. */
bool tfm_blocks_resize(tfm_blocks *blocks, ptrdiff_t lower, ptrdiff_t upper);
void tfm_blocks_release(tfm_blocks *blocks);

/* `column` counts the fields from the first of the row's own point, and so may be negative. */
static inline double *tfm_blocks_entry(const tfm_blocks *blocks, ptrdiff_t point, ptrdiff_t field,
                                       ptrdiff_t column) {
  return blocks->entries + point * blocks->stride +
         (blocks->lower * blocks->fields + column) * blocks->lanes + field;
}

/* Makes the rows of the points from `begin` up to `end` those of the identity. */
void tfm_blocks_reset(const tfm_blocks *blocks, ptrdiff_t begin, ptrdiff_t end);

/* In place, for 2 to TFM_MOST_BLOCK_FIELDS fields. It pivots only within a diagonal block, and
 * gives false if one of those is nearly singular. The entries are then spoilt. */
bool tfm_blocks_factor(const tfm_blocks *blocks);

/* In place. The fields of a point lie side by side. */
void tfm_blocks_solve(const tfm_blocks *blocks, double *values);
