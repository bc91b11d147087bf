/* A sparse square matrix whose pattern stays, factored by SuiteSparse's KLU. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <twofluid/status.h>

typedef struct tfm_sparse tfm_sparse;

typedef struct tfm_position {
  size_t row, column;
} tfm_position;

/* The pattern has these positions, which may repeat, and the diagonal. NULL without memory. */
tfm_sparse *tfm_sparse_create(size_t size, const tfm_position *positions, size_t count);
void tfm_sparse_destroy(tfm_sparse *matrix);

/* Makes it this multiple of the identity. */
void tfm_sparse_reset(tfm_sparse *matrix, double diagonal);

/* The position must be in the pattern. */
void tfm_sparse_add(tfm_sparse *matrix, tfm_position position, double value);

/* TFM_BREAKDOWN if it is singular. The pivots depend on the present values alone. */
tfm_status tfm_sparse_factor(tfm_sparse *matrix);

/* In place. */
void tfm_sparse_solve(tfm_sparse *matrix, double *values);
