/* A dense linear model: dx/dt = A x + B u, and y = C x + D u. Matrices are stored by columns. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <twofluid/status.h>

typedef struct tfm_state_space {
  size_t states, inputs, outputs;
  double *a, *b, *c, *d;
} tfm_state_space;

/* Of zeros. False without memory. Release it in either case. */
bool tfm_state_space_create(tfm_state_space *model, size_t states, size_t inputs, size_t outputs);
void tfm_state_space_release(tfm_state_space *model);

/* C (i frequency - A)^-1 B + D. False without memory, or on a pole. */
bool tfm_state_space_response(const tfm_state_space *model, double frequency,
                              double complex *response);

/* Of a square matrix, which this spoils. */
tfm_status tfm_eigenvalues(size_t size, double *matrix, double complex *values, tfm_error *error);
