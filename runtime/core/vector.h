/* The N_Vector that ARKODE works on. Copies share a buffer until one of them is written, so
 * ARKODE's many copies cost nothing, and buffers are reused while they are still in the cache. */
#pragma once

#include "runtime/core/state_sum.h"

#include <sundials/sundials_nvector.h>

/* The buffers of one solver. Each vector brings one, so that no write has to allocate. */
typedef struct tfm_space tfm_space;

/* `threads` is read at each operation. */
tfm_space *tfm_space_create(const tfm_layout *layout, const int *threads);
void tfm_space_destroy(tfm_space *space); /* after its vectors */

/* Makes room for this many more vectors. SUNDIALS 6.4 crashes if a clone fails, so call this for
 * all that it will make. False without memory. */
bool tfm_space_reserve(tfm_space *space, size_t vectors);

/* With `defers`, a linear combination computes only its scalars. Its fields wait until any vector's
 * values are read, or until the caller forms them while it takes their rates, after
 * tfm_vector_evaluation. That caller then calls tfm_space_rates_are_taken, with the correction that
 * the rates still lack. */
void tfm_space_defer_sums(tfm_space *space, bool defers);
const tfm_state_sum *tfm_space_unformed_sum(const tfm_space *space);
void tfm_space_rates_are_taken(tfm_space *space, tfm_correction correction);

/* What is done to a vector's values, in place, before its weighted norm is taken. */
typedef struct tfm_filter {
  void (*apply)(void *context, double *values);
  void *context;
} tfm_filter;

void tfm_space_set_filter(tfm_space *space, tfm_filter filter);

/* NULL without memory. It has no values until it is written. */
N_Vector tfm_vector_create(tfm_space *space, SUNContext context);

/* A change made through this shows in every copy. */
double *tfm_vector_values(N_Vector vector);

/* The same, for a caller that reads only the scalar unknowns. It leaves a deferred sum deferred. */
double *tfm_vector_scalars(N_Vector vector);

/* A state's values, and a buffer for its rates. `state` is NULL if it is the deferred sum. */
typedef struct tfm_evaluation {
  double *state, *rate;
} tfm_evaluation;

tfm_evaluation tfm_vector_evaluation(N_Vector state, N_Vector rates);

/* A buffer that the vector shares with no other. Its contents are undefined. */
double *tfm_vector_overwrite(N_Vector vector);

void tfm_vector_copy(N_Vector from, N_Vector to);

/* Gives the buffer back. A norm with such a vector as its weights is zero. */
void tfm_vector_clear(N_Vector vector);

/* max |x_i weights_i|. With `point`, the scalars are left out, and it gets the index of the
 * maximum. */
double tfm_vector_largest(N_Vector x, N_Vector weights, size_t *point);

/* The mean of x y weights^2. */
double tfm_vector_product(N_Vector x, N_Vector y, N_Vector weights);

/* to += fraction * (to - from), in place. */
void tfm_vector_extend(N_Vector from, double fraction, N_Vector to);
