#include "runtime/stepping/implicit/blocks.h"

#include "runtime/core/loops.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

/* A diagonal block of I - gamma J has a determinant of about 1 or more, in any units. */
static const double LEAST_DETERMINANT = 1e-5;

/* Pivots that are as good as each other are not swapped, which the processor then foresees. */
static const double BETTER_PIVOT = 4;

#define LANES 2
#include "runtime/stepping/implicit/blocks_lanes.h"
#undef LANES
#define LANES 4
#include "runtime/stepping/implicit/blocks_lanes.h"
#undef LANES
#define LANES 8
#include "runtime/stepping/implicit/blocks_lanes.h"

/* Zeros lie before the first row, and on both sides of `work`, so that the loops need no ends. */
bool tfm_blocks_resize(tfm_blocks *blocks, ptrdiff_t lower, ptrdiff_t upper) {
  const ptrdiff_t fields = blocks->fields;
  blocks->lower = MAX(lower, 1), blocks->upper = MAX(upper, 1);
  blocks->lanes = fields <= 2 ? 2 : fields <= 4 ? 4 : MAX(fields, 8);
  blocks->stride = (blocks->lower + 1 + blocks->upper) * fields * blocks->lanes;
  const ptrdiff_t rows = blocks->lower + blocks->points;
  tfm_array_destroy(blocks->storage);
  blocks->storage =
      tfm_array_create((size_t)(rows * blocks->stride + (rows + blocks->upper) * blocks->lanes));
  if (!blocks->storage) return false;
  blocks->entries = blocks->storage + blocks->lower * blocks->stride;
  blocks->work = blocks->storage + rows * blocks->stride + blocks->lower * blocks->lanes;
  return true;
}

void tfm_blocks_release(tfm_blocks *blocks) {
  tfm_array_destroy(blocks->storage);
}

void tfm_blocks_reset(const tfm_blocks *blocks, ptrdiff_t begin, ptrdiff_t end) {
  const ptrdiff_t stride = blocks->stride;
  memset(blocks->entries + begin * stride, 0, (size_t)((end - begin) * stride) * sizeof(double));
  for (ptrdiff_t field = 0; field < blocks->fields; field++) {
    double *diagonal = tfm_blocks_entry(blocks, 0, field, field);
    for (ptrdiff_t point = begin; point < end; point++)
      diagonal[point * stride] = 1;
  }
}

/* With the number of fields as a constant, a block stays in registers. */
#define FOR_EACH_SIZE(CASE)                                                                        \
  CASE(2, 2) CASE(3, 4) CASE(4, 4) CASE(5, 8) CASE(6, 8) CASE(7, 8) CASE(8, 8)

/* The usual width of the compact Jacobian gets loops of its own. */
static bool is_usual(const tfm_blocks *blocks, ptrdiff_t fields) {
  return blocks->fields == fields && blocks->lower == 2 && blocks->upper == 1;
}

static inline __attribute__((always_inline)) tfm_blocks usual(tfm_blocks blocks) {
  blocks.lower = 2, blocks.upper = 1;
  return blocks;
}

TFM_WIDEST static bool factor(const tfm_blocks *blocks) {
  if (is_usual(blocks, 2)) return factor_2(usual(*blocks), 2);
  if (is_usual(blocks, 4)) return factor_4(usual(*blocks), 4);
#define FACTOR(count, lanes)                                                                       \
  if (blocks->fields == (count)) return factor_##lanes(*blocks, count);
  FOR_EACH_SIZE(FACTOR)
  return false;
}

TFM_WIDEST static void solve(const tfm_blocks *blocks, double *values) {
#define SOLVE(count, lanes)                                                                        \
  if (blocks->fields == (count)) solve_##lanes(*blocks, count, values);
  if (is_usual(blocks, 2)) {
    solve_2(usual(*blocks), 2, values);
  } else if (is_usual(blocks, 4)) {
    solve_4(usual(*blocks), 4, values);
  } else {
    FOR_EACH_SIZE(SOLVE)
  }
}

bool tfm_blocks_factor(const tfm_blocks *blocks) {
  return factor(blocks);
}

void tfm_blocks_solve(const tfm_blocks *blocks, double *values) {
  solve(blocks, values);
}
