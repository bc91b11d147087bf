/* A sum of states times factors, as each Runge-Kutta stage is. It is formed at once, or strip by
 * strip as the model's first pass comes to read it, with the same bits either way. The second way
 * moves the terms through memory while the processor computes. */
#ifndef TFM_STATE_SUM_H
#define TFM_STATE_SUM_H

#include "runtime/core/layout.h"

/* field += factor * addend, which one term still lacks except at its edges. */
typedef struct tfm_correction {
  double *field, factor; /* NULL for none */
  const double *addend;
} tfm_correction;

typedef struct tfm_state_sum {
  tfm_correction correction;
  tfm_combination terms;
  double *result;
  const tfm_layout *layout;
  int threads;
} tfm_state_sum;

void tfm_form_sum(const tfm_state_sum *sum);

/* These three are the whole, in parts that do not overlap. The edges are the values near the ends,
 * and near where one thread's share meets another's. */
void tfm_form_scalars(const tfm_state_sum *sum);
void tfm_form_edges(const tfm_state_sum *sum);
void tfm_form_strip(const tfm_state_sum *sum, size_t strip, size_t stop);

/* The last two at once, for a sum without a correction. */
void tfm_form_fields(const tfm_state_sum *sum);

/* The two parts of the correction alone. */
void tfm_correct_edges(const tfm_state_sum *sum);
void tfm_correct_strips(const tfm_state_sum *sum);

#endif
