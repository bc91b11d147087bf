/* Factors and solves a bordered band matrix, eliminating the border through its Schur complement.
 * Most border unknowns depend on no other unknown, or no other depends on them. Only the rest, the
 * `coupled` ones, cost an extra solve with the band. */
#include "runtime/stepping/implicit/band.h"

#include "runtime/core/error.h"
#include "runtime/core/loops.h"

#include <lapack.h>
#include <stdlib.h>
#include <string.h>

bool tfm_band_create(tfm_band *band, ptrdiff_t points, int fields, int border_size) {
  const ptrdiff_t size = points * fields;
  const size_t count = (size_t)border_size + 1;
  *band = (tfm_band){.size = size,
                     .blocks = {.points = points, .fields = fields},
                     .border = calloc(count, sizeof(tfm_border_unknown)),
                     .corner = calloc(2 * count * count, sizeof(double)),
                     .coupled = calloc(2 * count, sizeof(int))};
  if (!band->border || !band->corner || !band->coupled) return false;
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
  tfm_blocks_release(&band->blocks);
  tfm_pivoted_release(&band->pivoted);
  free(band->border);
  free(band->corner);
  free(band->coupled);
}

static void clear(tfm_line *line) {
  memset(line->values + line->begin, 0, (size_t)(line->end - line->begin) * sizeof(double));
  line->begin = line->end = 0;
}

bool tfm_band_reset(tfm_band *band) {
  if ((!band->blocks.storage || !tfm_band_is_complete(band)) &&
      !tfm_blocks_resize(&band->blocks, band->points_below, band->points_above))
    return false;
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

static void add_to_blocks(tfm_band *band, ptrdiff_t row, ptrdiff_t column, double value) {
  const ptrdiff_t fields = band->blocks.fields, point = row / fields, first = point * fields;
  if (tfm_band_holds(band, column / fields - point, column - row))
    *tfm_blocks_entry(&band->blocks, point, row - first, column - first) += value;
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
  else
    add_to_blocks(band, row, column, value);
}

double *tfm_band_border_column(tfm_band *band, ptrdiff_t column, ptrdiff_t begin, ptrdiff_t end) {
  tfm_border_unknown *own = band->border + column - band->size;
  own->is_read = true;
  add_to_line(&own->column, begin, 0);
  add_to_line(&own->column, end - 1, 0);
  return own->column.values + begin;
}

void tfm_band_reset_row(tfm_band *band, ptrdiff_t row) {
  const tfm_blocks *blocks = &band->blocks;
  const ptrdiff_t fields = blocks->fields, field = row % fields;
  for (ptrdiff_t column = -blocks->lower * fields; column < (blocks->upper + 1) * fields; column++)
    *tfm_blocks_entry(blocks, row / fields, field, column) = column == field;
  for (int i = 0; i < band->border_size; i++)
    if (band->border[i].is_read) band->border[i].column.values[row] = 0;
}

static void solve_band(const tfm_band *band, double *values) {
  if (band->is_pivoted)
    tfm_pivoted_solve(&band->pivoted, values);
  else
    tfm_blocks_solve(&band->blocks, values);
}

static double product(const tfm_line *line, const double *values) {
  double sum = 0;
  for (ptrdiff_t i = line->begin; i < line->end; i++)
    sum += line->values[i] * values[i];
  return sum;
}

TFM_WIDEST static void subtract(const tfm_line *line, double factor, double *values) {
  const double *column = line->values;
  const ptrdiff_t end = line->end;
#pragma omp simd
  for (ptrdiff_t i = line->begin; i < end; i++)
    values[i] -= factor * column[i];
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

tfm_status tfm_band_factor(tfm_band *band, bool pivoted) {
  band->is_pivoted = pivoted;
  if (pivoted)
    TFM_TRY(tfm_pivoted_factor(&band->pivoted, &band->blocks, band->rows_below, band->rows_above));
  else if (!tfm_blocks_factor(&band->blocks))
    return TFM_BREAKDOWN;
  return factor_border(band) ? TFM_OK : TFM_BREAKDOWN;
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
