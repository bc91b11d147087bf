#include "runtime/core/sparse.h"

#include <klu.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* It is stored by columns, with each column's rows in order. */
struct tfm_sparse {
  int size, *firsts, *rows;
  double *values;
  klu_common common;
  klu_symbolic *symbolic;
  klu_numeric *numeric;
};

static int by_column(const void *one, const void *other) {
  const tfm_position *a = one, *b = other;
  if (a->column != b->column) return a->column < b->column ? -1 : 1;
  return (a->row > b->row) - (a->row < b->row);
}

static void compress(tfm_sparse *matrix, tfm_position *positions, size_t count) {
  qsort(positions, count, sizeof *positions, by_column);
  int kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (i > 0 && by_column(positions + i - 1, positions + i) == 0) continue;
    matrix->rows[kept++] = (int)positions[i].row;
    matrix->firsts[positions[i].column + 1] = kept;
  }
}

tfm_sparse *tfm_sparse_create(size_t size, const tfm_position *positions, size_t count) {
  tfm_sparse *matrix = calloc(1, sizeof *matrix);
  if (!matrix) return NULL;
  tfm_position *all = calloc(count + size + 1, sizeof *all);
  *matrix = (tfm_sparse){.size = (int)size,
                         .firsts = calloc(size + 1, sizeof(int)),
                         .rows = calloc(count + size + 1, sizeof(int)),
                         .values = calloc(count + size + 1, sizeof(double))};
  klu_defaults(&matrix->common);
  const bool has_memory = all && matrix->firsts && matrix->rows && matrix->values;
  if (has_memory && size > 0) {
    for (size_t i = 0; i < count + size; i++)
      all[i] = i < size ? (tfm_position){i, i} : positions[i - size];
    compress(matrix, all, count + size);
    matrix->symbolic = klu_analyze(matrix->size, matrix->firsts, matrix->rows, &matrix->common);
  }
  free(all);
  if (has_memory && (size == 0 || matrix->symbolic)) return matrix;
  tfm_sparse_destroy(matrix);
  return NULL;
}

void tfm_sparse_destroy(tfm_sparse *matrix) {
  if (!matrix) return;
  klu_free_numeric(&matrix->numeric, &matrix->common);
  klu_free_symbolic(&matrix->symbolic, &matrix->common);
  free(matrix->firsts);
  free(matrix->rows);
  free(matrix->values);
  free(matrix);
}

void tfm_sparse_add(tfm_sparse *matrix, tfm_position position, double value) {
  int low = matrix->firsts[position.column], high = matrix->firsts[position.column + 1] - 1;
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (matrix->rows[middle] < (int)position.row)
      low = middle + 1;
    else
      high = middle;
  }
  matrix->values[low] += value;
}

void tfm_sparse_reset(tfm_sparse *matrix, double diagonal) {
  memset(matrix->values, 0, (size_t)matrix->firsts[matrix->size] * sizeof(double));
  for (size_t i = 0; i < (size_t)matrix->size; i++)
    tfm_sparse_add(matrix, (tfm_position){i, i}, diagonal);
}

tfm_status tfm_sparse_factor(tfm_sparse *matrix) {
  if (matrix->size == 0) return TFM_OK;
  klu_free_numeric(&matrix->numeric, &matrix->common);
  for (int i = 0; i < matrix->firsts[matrix->size]; i++)
    if (!isfinite(matrix->values[i])) return TFM_BREAKDOWN;
  matrix->numeric =
      klu_factor(matrix->firsts, matrix->rows, matrix->values, matrix->symbolic, &matrix->common);
  if (matrix->numeric) return TFM_OK;
  return matrix->common.status == KLU_SINGULAR ? TFM_BREAKDOWN : TFM_MACHINE_FAULT;
}

void tfm_sparse_solve(tfm_sparse *matrix, double *values) {
  if (matrix->numeric)
    klu_solve(matrix->symbolic, matrix->numeric, matrix->size, 1, values, &matrix->common);
}
