/* A band matrix with a border of a few full rows and columns. Work and memory are linear in its
 * size. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A row or column of the border. It is zero outside `begin` to `end`. */
typedef struct tfm_line {
  double *values;
  ptrdiff_t begin, end;
} tfm_line;

typedef struct tfm_border_unknown {
  tfm_line row, column;
  bool depends, is_read; /* its row / its column has entries besides the 1 on the diagonal */
} tfm_border_unknown;

typedef struct tfm_band {
  ptrdiff_t size, lower, upper, height;
  ptrdiff_t wanted_lower, wanted_upper; /* what the entries so far would have needed */
  double *entries;                      /* as LAPACK stores a band */
  int *pivots;

  int border_size, coupled_count;
  tfm_border_unknown *border;
  double *corner, *schur; /* `corner` is stored by rows, and `schur` by columns */
  int *coupled, *schur_pivots;
} tfm_band;

/* False without memory. Destroy it in either case. */
bool tfm_band_create(tfm_band *band, ptrdiff_t size, int border_size);
void tfm_band_destroy(tfm_band *band);

/* Makes it the identity, as wide as was wanted so far. False without memory. */
bool tfm_band_reset(tfm_band *band);

/* Whether the band can hold an entry this far below the diagonal. If not, the next reset widens
 * it. */
static inline bool tfm_band_holds(tfm_band *band, ptrdiff_t below) {
  if (below > band->wanted_lower) band->wanted_lower = below;
  if (-below > band->wanted_upper) band->wanted_upper = -below;
  return below <= band->lower && -below <= band->upper;
}

static inline bool tfm_band_is_complete(const tfm_band *band) {
  return band->wanted_lower == band->lower && band->wanted_upper == band->upper;
}

static inline double *tfm_band_entry(const tfm_band *band, ptrdiff_t row, ptrdiff_t column) {
  return band->entries + column * band->height + band->lower + band->upper + row - column;
}

/* The border's rows and columns are numbered on from `size`. */
void tfm_band_add(tfm_band *band, ptrdiff_t row, ptrdiff_t column, double value);

/* Makes a row of the band the identity's again. */
void tfm_band_reset_row(tfm_band *band, ptrdiff_t row);

/* False if it is singular. */
bool tfm_band_factor(tfm_band *band);

/* Solves in place. `values` holds the band's unknowns, then the border's, and then work space of
 * the border's size. */
void tfm_band_solve(const tfm_band *band, double *values);

enum { TFM_BAND_LANES = 4 };

/* The same for at most that many, which lie `stride` apart. Together they cost little more than
 * one. `lanes` is work space for so many times the band's size. */
void tfm_band_solve_several(const tfm_band *band, double *values, size_t count, size_t stride,
                            double *lanes);
