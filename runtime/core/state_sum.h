/* A linear combination of states, as in a Runge-Kutta stage. It is either computed at once, or
 * strip by strip just before the model's first pass reads each strip. The bits are the same. The
 * second way overlaps the memory traffic with the pass's arithmetic. */
#pragma once

#include "runtime/core/layout.h"

/* A pending update of one term of the sum: field += factor * addend. It has already been applied at
 * the edges. */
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

/* Together these three compute the whole sum, in parts that do not overlap. The edges are the
 * points near the duct's ends, and near the boundaries between the threads' shares. */
void tfm_form_scalars(const tfm_state_sum *sum);
void tfm_form_edges(const tfm_state_sum *sum);
void tfm_form_strip(const tfm_state_sum *sum, size_t strip, size_t stop);

/* The edges and all strips at once, for a sum without a correction. */
void tfm_form_fields(const tfm_state_sum *sum);

/* Apply only the correction: at the edges, and at all other points. */
void tfm_correct_edges(const tfm_state_sum *sum);
void tfm_correct_strips(const tfm_state_sum *sum);
