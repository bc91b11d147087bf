/* Static condensation: the fields with the trait TFM_LOCAL are eliminated from I - gamma J, cell by
 * cell. There is no pivoting, so their own block should be diagonally dominant.
 *
 * A local field is a column only at offset 0, of a field on cells or of a number of the whole duct
 * that nothing reads. It is neither a row nor a column of the Jacobian's `entries`. */
#pragma once

#include "runtime/core/system.h"

#include <twofluid/jacobian.h>

typedef struct tfm_local_fields {
  /* Those of -gamma J with a local row or column, and those that the elimination fills in. */
  tfm_diagonal *diagonals;
  double **arrays;
  int count;
  bool out_of_memory;

  const tfm_system *system;
  const tfm_jacobian *jacobian;
  int *targets; /* for each of the Jacobian's diagonals, the one here that takes it, or -1 */
  int order[TFM_MOST_UNKNOWN_FIELDS], fields; /* the local quantities, as they are eliminated */
  struct tfm_local_step *steps;
  struct tfm_local_entry *entries;
  size_t step_count, entry_count, entry_capacity;
} tfm_local_fields;

/* NULL without memory. */
tfm_local_fields *tfm_local_create(const tfm_system *system, const tfm_jacobian *jacobian);
void tfm_local_destroy(tfm_local_fields *local);

/* Where a quantity begins in a state. */
size_t tfm_local_begin(const tfm_local_fields *local, int quantity);

/* Copies its part of -gamma J, with `local_steps` as in tfm_matrix_factor. */
void tfm_local_fill(tfm_local_fields *local, double *const *partials, const tfm_entry *entries,
                    double gamma, const double *local_steps);

/* False if a pivot is zero. The diagonals between fields that are not local must then be added to
 * the band. */
bool tfm_local_factor(tfm_local_fields *local);

/* The cells in which a diagonal's column is a field inside the duct. The caller gives what a local
 * row has in the other cells as entries, with the row's index in a state and the band's column. */
tfm_span tfm_local_inner_cells(const tfm_local_fields *local, const tfm_diagonal *diagonal);
void tfm_local_add_entry(tfm_local_fields *local, ptrdiff_t row, ptrdiff_t column, double value);

/* Before and after the band's solve. `values` is laid out as a state, and `in_band` as the band. */
void tfm_local_eliminate(const tfm_local_fields *local, double *values);
void tfm_local_substitute(const tfm_local_fields *local, const double *in_band, double *values);
