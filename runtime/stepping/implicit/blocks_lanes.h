/* The loops of blocks.c for columns of LANES values. It includes this once for each width.
 *
 * The factors keep the blocks below the diagonal as elimination leaves them, the inverse of the
 * diagonal one, and that inverse times each block above. */
#ifndef NAMED
#define PASTED(name, lanes) name##_##lanes
#define WITH_LANES(name, lanes) PASTED(name, lanes)
#define NAMED(name) WITH_LANES(name, LANES)
#define INLINE static inline __attribute__((always_inline))
#ifdef TFM_SANITIZE /* whose checks in unrolled loops take most of a minute to compile */
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 8")
#endif
#define COLUMN NAMED(column)
/* With two fields a solution only waits from point to point. The blocks below then have the
 * inverse as a factor too, which halves that wait. */
#define DIVIDES_WHOLE_ROW (LANES == 2)
#endif

typedef double COLUMN __attribute__((vector_size(LANES * sizeof(double)), may_alias));

/* Two sums side by side are done sooner than one. */
INLINE void NAMED(multiply)(COLUMN *product, const COLUMN *block, const COLUMN *by, int fields) {
  COLUMN even = block[0] * (*by)[0], odd = block[1] * (*by)[1];
  UNROLLED for (int field = 2; field < fields; field++) {
    if (field % 2 == 0)
      even += block[field] * (*by)[field];
    else
      odd += block[field] * (*by)[field];
  }
  *product = even + odd;
}

INLINE void NAMED(subtract)(COLUMN *from, const COLUMN *block, const COLUMN *by, int fields) {
  COLUMN product;
  NAMED(multiply)(&product, block, by, fields);
  *from -= product;
}

INLINE void NAMED(swap)(COLUMN *one, COLUMN *other) {
  const COLUMN kept = *one;
  *one = *other;
  *other = kept;
}

/* Gauss and Jordan's elimination, by columns. The rows of the faces come first, and so take the
 * pressure as their pivot where that is stiff. The masses' rows then gain no large entry, and a
 * solution keeps the masses to round-off. Gives the determinant, but for its sign. For two fields
 * the inverse is still to be divided by that, so that other work need not wait for the division. */
INLINE double NAMED(invert)(COLUMN *inverse, const COLUMN *given, int fields) {
  if (LANES == 2) {
    inverse[0] = (COLUMN){given[1][1], -given[0][1]};
    inverse[1] = (COLUMN){-given[1][0], given[0][0]};
    return given[0][0] * given[1][1] - given[1][0] * given[0][1];
  }
  static const double ones[2 * TFM_MOST_BLOCK_FIELDS] = {[TFM_MOST_BLOCK_FIELDS] = 1};
  COLUMN block[LANES];
  double determinant = 1;
  UNROLLED for (int column = 0; column < fields; column++) {
    block[column] = given[column];
    memcpy(inverse + column, ones + TFM_MOST_BLOCK_FIELDS - column, sizeof *inverse);
  }
  UNROLLED for (int row = 0; row < fields; row++) {
    UNROLLED for (int column = row + 1; column < fields; column++) {
      if (!(fabs(block[column][row]) > BETTER_PIVOT * fabs(block[row][row]))) continue;
      NAMED(swap)(block + row, block + column);
      NAMED(swap)(inverse + row, inverse + column);
    }
    const double per_pivot = 1 / block[row][row];
    determinant *= block[row][row];
    block[row] *= per_pivot, inverse[row] *= per_pivot;
    UNROLLED for (int column = 0; column < fields; column++) {
      if (column == row) continue;
      const double multiple = block[column][row];
      block[column] -= multiple * block[row], inverse[column] -= multiple * inverse[row];
    }
  }
  return determinant;
}

INLINE bool NAMED(factor)(tfm_blocks blocks, int fields) {
  const ptrdiff_t stride = blocks.stride / LANES, beside = blocks.upper * fields;
  COLUMN *row = (COLUMN *)blocks.entries, block[LANES];
  for (ptrdiff_t point = 0; point < blocks.points; point++, row += stride) {
    COLUMN *diagonal = row + blocks.lower * fields;
    const COLUMN *above = diagonal + fields - blocks.lower * stride;
    for (COLUMN *below = row; below < diagonal; below += fields, above += stride) {
      UNROLLED for (int field = 0; field < fields; field++) block[field] = below[field];
      for (ptrdiff_t first = 0; first < beside; first += fields) {
        UNROLLED for (int field = 0; field < fields; field++)
            NAMED(subtract)(below + fields + first + field, block, above + first + field, fields);
      }
    }
    const double determinant = NAMED(invert)(block, diagonal, fields);
    if (!(fabs(determinant) >= LEAST_DETERMINANT)) return false;
    const double scale = LANES == 2 ? 1 / determinant : 1;
    for (COLUMN *own = diagonal + fields; own < diagonal + fields + beside; own += fields) {
      UNROLLED for (int field = 0; field < fields; field++) {
        NAMED(multiply)(own + field, block, own + field, fields);
        own[field] *= scale;
      }
    }
    UNROLLED for (int field = 0; field < fields; field++) diagonal[field] = block[field] *= scale;
    for (COLUMN *own = row; DIVIDES_WHOLE_ROW && own < diagonal; own += fields) {
      UNROLLED for (int field = 0; field < fields; field++)
          NAMED(multiply)(own + field, block, own + field, fields);
    }
  }
  return true;
}

/* The nearest point's values are subtracted last, and from a register, as all else waits for them.
 */
INLINE void NAMED(solve)(tfm_blocks blocks, int fields, double *values) {
  const ptrdiff_t stride = blocks.stride / LANES;
  const COLUMN *diagonal = (const COLUMN *)blocks.entries + blocks.lower * fields;
  COLUMN *work = (COLUMN *)blocks.work, nearest = {0}, second = {0};
  for (ptrdiff_t point = 0; point < blocks.points; point++, diagonal += stride) {
    COLUMN rest = {0};
    UNROLLED for (int field = 0; field < fields; field++) rest[field] =
        values[point * fields + field];
    if (DIVIDES_WHOLE_ROW) NAMED(multiply)(&rest, diagonal, &rest, fields);
    for (ptrdiff_t distance = blocks.lower; distance > 2; distance--)
      NAMED(subtract)(&rest, diagonal - distance * fields, work + point - distance, fields);
    if (blocks.lower > 1) NAMED(subtract)(&rest, diagonal - fields - fields, &second, fields);
    NAMED(subtract)(&rest, diagonal - fields, &nearest, fields);
    if (!DIVIDES_WHOLE_ROW) NAMED(multiply)(&rest, diagonal, &rest, fields);
    second = nearest;
    work[point] = nearest = rest;
  }
  nearest = (COLUMN){0};
  for (ptrdiff_t point = blocks.points; point-- > 0;) {
    COLUMN rest = work[point];
    diagonal -= stride;
    for (ptrdiff_t distance = blocks.upper; distance > 1; distance--)
      NAMED(subtract)(&rest, diagonal + distance * fields, work + point + distance, fields);
    NAMED(subtract)(&rest, diagonal + fields, &nearest, fields);
    work[point] = nearest = rest;
    UNROLLED for (int field = 0; field < fields; field++) values[point * fields + field] =
        rest[field];
  }
}
