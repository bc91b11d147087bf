/* A band matrix with a border of a few full rows and columns. Work and memory are linear in its
 * size. */
#pragma once

#include "runtime/stepping/implicit/pivoted.h"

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
  ptrdiff_t size;
  tfm_blocks blocks;
  tfm_pivoted pivoted;
  bool is_pivoted;
  /* How far from the diagonal the entries so far have lain: in points, and in rows. */
  ptrdiff_t points_below, points_above, rows_below, rows_above;

  int border_size, coupled_count;
  tfm_border_unknown *border;
  double *corner, *schur; /* `corner` is stored by rows, and `schur` by columns */
  int *coupled, *schur_pivots;
} tfm_band;

/* The `fields` unknowns of a point lie side by side. False without memory. Destroy it in either
 * case. */
bool tfm_band_create(tfm_band *band, ptrdiff_t points, int fields, int border_size);
void tfm_band_destroy(tfm_band *band);

/* Makes the border the identity's, and the band as wide as was wanted so far. The caller resets the
 * blocks. False without memory. */
bool tfm_band_reset(tfm_band *band);

/* Whether the band can hold an entry whose column lies so many points and rows to the right of the
 * diagonal. If not, the next reset widens it. */
static inline bool tfm_band_holds(tfm_band *band, ptrdiff_t points, ptrdiff_t rows) {
  if (-points > band->points_below) band->points_below = -points;
  if (points > band->points_above) band->points_above = points;
  if (-rows > band->rows_below) band->rows_below = -rows;
  if (rows > band->rows_above) band->rows_above = rows;
  return -points <= band->blocks.lower && points <= band->blocks.upper;
}

static inline bool tfm_band_is_complete(const tfm_band *band) {
  return band->points_below <= band->blocks.lower && band->points_above <= band->blocks.upper;
}

/* The border's rows and columns are numbered on from `size`. */
void tfm_band_add(tfm_band *band, ptrdiff_t row, ptrdiff_t column, double value);

/* Where a column of the border has the rows from `begin` up to `end`, for the caller to add to. */
double *tfm_band_border_column(tfm_band *band, ptrdiff_t column, ptrdiff_t begin, ptrdiff_t end);

/* Makes a row of the band the identity's again. */
void tfm_band_reset_row(tfm_band *band, ptrdiff_t row);

/* TFM_BREAKDOWN if it is singular, and TFM_MACHINE_FAULT without memory. Unless it is `pivoted`, a
 * small pivot is a breakdown too, and the matrix must then be filled anew. */
tfm_status tfm_band_factor(tfm_band *band, bool pivoted);

/* Solves in place. `values` holds the band's unknowns, then the border's, and then work space of
 * the border's size. */
void tfm_band_solve(const tfm_band *band, double *values);
