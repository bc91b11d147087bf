/* The equations dx/dt = J x of small departures from a state, with the signals held. */
#pragma once

#include "runtime/stepping/implicit/listed.h"
#include "runtime/stepping/run_state.h"

#include <complex.h>

typedef struct tfm_shifted tfm_shifted;

/* A departure that is small enough for a difference, and well above round-off. */
static const double TFM_SMALL_DEPARTURE = 1e-7;

/* x leaves out the counters, and the unknowns that cannot move. Each of the rest counts in its
 * typical size. */
typedef struct tfm_linear_system {
  tfm_solver *solver;   /* its own, so that the original stays as it is */
  double *state, *rate; /* from which x counts, and the rates there */
  size_t count;
  size_t *places; /* of x in a state */
  double *scales;
  double transport; /* 1/s: how fast the flow crosses the cell that it crosses fastest */
  tfm_listed listed;
  struct tfm_pencil *pencil;
} tfm_linear_system;

/* The scheme's own derivative, or the one for the flow. In the second, the guards of thin layers
 * have the short time of an implicit method, and limiters answer as to a small but real
 * disturbance. */
typedef enum tfm_linearisation { TFM_OF_SCHEME, TFM_OF_FLOW } tfm_linearisation;

/* At the first state of `original`. Close it whatever the status. */
tfm_status tfm_linear_open(tfm_linear_system *linear, tfm_solver *original, tfm_linearisation kind,
                           tfm_error *error);
void tfm_linear_close(tfm_linear_system *linear);

/* x of a state's change, or of rates. */
void tfm_linear_gather(const tfm_linear_system *linear, const double *values, double *x);

/* Adds amount * x to a state. x's values lie `stride` apart. */
void tfm_linear_add(const tfm_linear_system *linear, double amount, const double *x, size_t stride,
                    double *state);

/* Gives the system's solver its state plus amount * x, to be observed. */
void tfm_linear_displace(const tfm_linear_system *linear, double amount, const double *x,
                         size_t stride);

/* The largest size of its values; infinite if one is not a number. */
double tfm_linear_largest(const tfm_linear_system *linear, const double *x, size_t stride);

/* x = J x. `scratch` is as large as a state. */
void tfm_linear_multiply(const tfm_linear_system *linear, double *x, double *scratch);

/* All of J, by columns. NULL without memory. */
double *tfm_linear_dense(const tfm_linear_system *linear);

/* The factors of (shift - J). TFM_BREAKDOWN if the shift is an eigenvalue. */
tfm_status tfm_shifted_create(const tfm_linear_system *linear, double complex shift,
                              tfm_shifted **shifted, tfm_error *error);
void tfm_shifted_destroy(tfm_shifted *shifted);

/* In place. x is complex if the shift is. */
void tfm_shifted_solve(const tfm_shifted *shifted, void *x);
