/* A model of low order from a frequency response. */
#pragma once

#include "runtime/studies/linear/state_space.h"

/* Each response has the outputs of each input in turn. */
typedef struct tfm_response_table {
  size_t count, inputs, outputs;
  double *frequencies; /* rising, in rad/s */
  double complex *responses;
  double *steady; /* the response at zero frequency */
} tfm_response_table;

enum { TFM_HIGHEST_ORDER = 60 };

/* Gives fewer states than `order` if more would add only noise. `importance` takes the first
 * TFM_HIGHEST_ORDER Hankel singular values, over the largest. Release the model whatever the
 * status. */
tfm_status tfm_reduce(const tfm_response_table *table, size_t order, tfm_state_space *model,
                      double *importance, tfm_error *error);
