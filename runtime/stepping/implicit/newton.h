/* Newton's method for the stages of an implicit step. It keeps nothing from one step to the next,
 * so a resumed run takes the same steps as an unbroken one. */
#pragma once

#include "runtime/stepping/implicit/matrix.h"

/* Its equation is change = known + gamma * rate(start + change). */
typedef struct tfm_stage {
  N_Vector start, known, change, weights;
  double gamma;
} tfm_stage;

typedef struct tfm_newton_counts {
  long evaluations, jacobians, iterations, failures;
} tfm_newton_counts;

typedef struct tfm_newton {
  tfm_system *system;
  tfm_matrix *matrix;
  tfm_jacobian_kind kind;
  N_Vector iterate, update, last_change, scratch;
  /* The weighted error at which it stops, and the one that it accepts when it gets no further. */
  double tolerance, stalled_tolerance;
  int most_iterations;
  bool meets_kinks;

  double factored_gamma; /* 0 until an attempt at a step has its Jacobian */
  double last_span;      /* of time, that `last_change` covers; 0 at the first stage */
  double contraction;
  bool has_solved; /* since the last error estimate */
  bool out_of_memory;
  size_t worst_unknown; /* where the last failure was */
  tfm_newton_counts counts;
  double *const *stages; /* unless it is NULL, takes each stage that an attempt has solved */
  int solved_stages;
} tfm_newton;

/* This may compile the Jacobian. Close it whatever the status. */
tfm_status tfm_newton_open(tfm_newton *newton, tfm_system *system, tfm_jacobian_kind kind,
                           N_Vector like, tfm_error *error);
void tfm_newton_close(tfm_newton *newton);

void tfm_newton_begin_attempt(tfm_newton *newton);

/* Sets the stage's `change`. False if it does not converge. */
bool tfm_newton_solve(tfm_newton *newton, const tfm_stage *stage);

/* An embedded formula overrates the error of modes that the method damps. Passing its estimate
 * through the matrix corrects that (Hosea and Shampine, Appl. Numer. Math. 20, 1996). */
void tfm_newton_filter(void *context, double *estimate);
