/* Factors and solves a bordered band matrix, eliminating the border through its Schur complement.
 * Most border unknowns depend on no other unknown, or no other depends on them. Only the rest, the
 * `coupled` ones, cost an extra solve with the band. */
#include "runtime/stepping/implicit/band.h"

#include "runtime/core/loops.h"

#include <lapack.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

bool tfm_band_create(tfm_band *band, ptrdiff_t size, int border_size) {
  const size_t count = (size_t)border_size + 1;
  *band = (tfm_band){.size = size,
                     .pivots = calloc((size_t)size, sizeof(int)),
                     .border = calloc(count, sizeof(tfm_border_unknown)),
                     .corner = calloc(2 * count * count, sizeof(double)),
                     .coupled = calloc(2 * count, sizeof(int))};
  if (!band->pivots || !band->border || !band->corner || !band->coupled) return false;
  band->border_size = border_size;
  band->schur = band->corner + count * count;
  band->schur_pivots = band->coupled + count;
  /* Pages that stay zero cost no memory. */
  for (tfm_border_unknown *own = band->border; own < band->border + border_size; own++) {
    if (!(own->row.values = calloc(2 * (size_t)size, sizeof(double)))) return false;
    own->column.values = own->row.values + size;
  }
  return true;
}

void tfm_band_destroy(tfm_band *band) {
  for (int i = 0; i < band->border_size; i++)
    free(band->border[i].row.values);
  free(band->entries);
  free(band->pivots);
  free(band->border);
  free(band->corner);
  free(band->coupled);
}

static void clear(tfm_line *line) {
  memset(line->values + line->begin, 0, (size_t)(line->end - line->begin) * sizeof(double));
  line->begin = line->end = 0;
}

bool tfm_band_reset(tfm_band *band) {
  if (!band->entries || !tfm_band_is_complete(band)) {
    band->lower = band->wanted_lower;
    band->upper = band->wanted_upper;
    band->height = 2 * band->lower + band->upper + 1;
    free(band->entries);
    band->entries = malloc((size_t)(band->size * band->height) * sizeof(double));
    if (!band->entries) return false;
  }
  memset(band->entries, 0, (size_t)(band->size * band->height) * sizeof(double));
  for (ptrdiff_t i = 0; i < band->size; i++)
    *tfm_band_entry(band, i, i) = 1;
  memset(band->corner, 0, (size_t)band->border_size * (size_t)band->border_size * sizeof(double));
  for (tfm_border_unknown *own = band->border; own < band->border + band->border_size; own++) {
    clear(&own->row);
    clear(&own->column);
    own->depends = own->is_read = false;
  }
  return true;
}

static void add_to_line(tfm_line *line, ptrdiff_t index, double value) {
  if (line->end == 0 || index < line->begin) line->begin = index;
  if (index >= line->end) line->end = index + 1;
  line->values[index] += value;
}

/* An entry of the border's square block, less the identity. */
static double *corner_at(const tfm_band *band, ptrdiff_t row, ptrdiff_t column) {
  return band->corner + row * band->border_size + column;
}

void tfm_band_add(tfm_band *band, ptrdiff_t row, ptrdiff_t column, double value) {
  const ptrdiff_t size = band->size;
  if (row >= size) band->border[row - size].depends = true;
  if (column >= size) band->border[column - size].is_read = true;
  if (row >= size && column >= size)
    *corner_at(band, row - size, column - size) += value;
  else if (row >= size)
    add_to_line(&band->border[row - size].row, column, value);
  else if (column >= size)
    add_to_line(&band->border[column - size].column, row, value);
  else if (tfm_band_holds(band, row - column))
    *tfm_band_entry(band, row, column) += value;
}

void tfm_band_reset_row(tfm_band *band, ptrdiff_t row) {
  for (ptrdiff_t column = row - band->lower; column <= row + band->upper; column++)
    if (column >= 0 && column < band->size) *tfm_band_entry(band, row, column) = row == column;
  for (int i = 0; i < band->border_size; i++)
    if (band->border[i].is_read) band->border[i].column.values[row] = 0;
}

static void solve_band(const tfm_band *band, double *values) {
  const int size = (int)band->size, lower = (int)band->lower, upper = (int)band->upper,
            height = (int)band->height, one = 1;
  int fault = 0;
  LAPACK_dgbtrs("N", &size, &lower, &upper, &one, band->entries, &height, band->pivots, values,
                &size, &fault);
}

static double product(const tfm_line *line, const double *values) {
  double sum = 0;
  for (ptrdiff_t i = line->begin; i < line->end; i++)
    sum += line->values[i] * values[i];
  return sum;
}

static void subtract(const tfm_line *line, double factor, double *values) {
#pragma omp simd
  for (ptrdiff_t i = line->begin; i < line->end; i++)
    values[i] -= factor * line->values[i];
}

static bool factor_border(tfm_band *band) {
  int count = 0, fault = 0;
  for (int i = 0; i < band->border_size; i++) {
    tfm_border_unknown *own = band->border + i;
    if (!own->depends || !own->is_read) continue;
    band->coupled[count++] = i;
    if (own->column.end == 0) continue;
    solve_band(band, own->column.values);
    own->column = (tfm_line){own->column.values, 0, band->size};
  }
  band->coupled_count = count;
  for (int column = 0; column < count; column++)
    for (int row = 0; row < count; row++) {
      const int i = band->coupled[row], j = band->coupled[column];
      band->schur[column * count + row] =
          (i == j) + *corner_at(band, i, j) -
          product(&band->border[i].row, band->border[j].column.values);
    }
  if (count > 0) LAPACK_dgetrf(&count, &count, band->schur, &count, band->schur_pivots, &fault);
  return fault == 0;
}

bool tfm_band_factor(tfm_band *band) {
  const int size = (int)band->size, lower = (int)band->lower, upper = (int)band->upper,
            height = (int)band->height;
  int fault = 0;
  LAPACK_dgbtrf(&size, &size, &lower, &upper, band->entries, &height, band->pivots, &fault);
  return fault == 0 && factor_border(band);
}

/* Moves a border unknown whose value is known to the right-hand side of the remaining equations. */
static void substitute(const tfm_band *band, int known, double *values) {
  double *border = values + band->size;
  if (border[known] == 0) return;
  subtract(&band->border[known].column, border[known], values);
  for (int i = 0; i < band->border_size; i++)
    if (!band->border[known].depends || !band->border[i].is_read)
      border[i] -= *corner_at(band, i, known) * border[known];
}

static void solve_coupled(const tfm_band *band, double *values) {
  const int count = band->coupled_count, one = 1;
  double *border = values + band->size, *own = border + band->border_size;
  int fault = 0;
  for (int i = 0; i < count; i++)
    own[i] = border[band->coupled[i]] - product(&band->border[band->coupled[i]].row, values);
  LAPACK_dgetrs("N", &count, &one, band->schur, &count, band->schur_pivots, own, &count, &fault);
  for (int i = 0; i < count; i++) {
    border[band->coupled[i]] = own[i];
    substitute(band, band->coupled[i], values);
  }
}

static void substitute_given(const tfm_band *band, double *values) {
  for (int i = 0; i < band->border_size; i++)
    if (band->border[i].is_read && !band->border[i].depends) substitute(band, i, values);
}

static void solve_border(const tfm_band *band, double *values) {
  if (band->coupled_count > 0) solve_coupled(band, values);
  for (int i = 0; i < band->border_size; i++)
    if (!band->border[i].is_read) values[band->size + i] -= product(&band->border[i].row, values);
}

void tfm_band_solve(const tfm_band *band, double *values) {
  substitute_given(band, values);
  solve_band(band, values);
  solve_border(band, values);
}

typedef double lanes_of[TFM_BAND_LANES];

#define EACH_LANE _Pragma("omp simd") for (size_t lane = 0; lane < TFM_BAND_LANES; lane++)

/* Takes multiples of one row of the solutions from the rows `first` to `last`. */
static inline __attribute__((always_inline)) void
eliminate(const tfm_band *band, ptrdiff_t column, ptrdiff_t first, ptrdiff_t last, lanes_of *rows) {
  const double *entries = tfm_band_entry(band, 0, column);
  lanes_of known;
  memcpy(known, rows[column], sizeof known);
  for (ptrdiff_t row = first; row <= last; row++) {
    const double entry = entries[row];
    EACH_LANE rows[row][lane] -= entry * known[lane];
  }
}

/* As LAPACK's dgbtrs, which would go through the factors once for each right side. */
TFM_WIDEST static void solve_lanes(const tfm_band *band, lanes_of *rows) {
  for (ptrdiff_t column = 0; column < band->size; column++) {
    double *pivot = rows[band->pivots[column] - 1];
    lanes_of kept;
    memcpy(kept, pivot, sizeof kept);
    memmove(pivot, rows[column], sizeof kept);
    memcpy(rows[column], kept, sizeof kept);
    eliminate(band, column, column + 1, MIN(column + band->lower, band->size - 1), rows);
  }
  for (ptrdiff_t column = band->size; column-- > 0;) {
    const double diagonal = *tfm_band_entry(band, column, column);
    EACH_LANE rows[column][lane] /= diagonal;
    eliminate(band, column, MAX(0, column - band->lower - band->upper), column - 1, rows);
  }
}

void tfm_band_solve_several(const tfm_band *band, double *values, size_t count, size_t stride,
                            double *lanes) {
  lanes_of *rows = (lanes_of *)lanes;
  for (size_t lane = 0; lane < count; lane++)
    substitute_given(band, values + lane * stride);
  for (size_t row = 0; row < (size_t)band->size; row++)
    EACH_LANE rows[row][lane] = lane < count ? values[lane * stride + row] : 0;
  solve_lanes(band, rows);
  for (size_t lane = 0; lane < count; lane++) {
    for (size_t row = 0; row < (size_t)band->size; row++)
      values[lane * stride + row] = rows[row][lane];
    solve_border(band, values + lane * stride);
  }
}
