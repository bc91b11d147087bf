/* Newton's method for the stages of an implicit step. What it keeps from one step to the next is in
 * no checkpoint, so it must forget that wherever a run may pause. */
#pragma once

#include "runtime/stepping/implicit/anderson.h"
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
  N_Vector first_rate, last_rate; /* at the start of the step, and at its last stage so far */
  N_Vector past_change;           /* in the step before */
  tfm_anderson anderson;
  /* The weighted error at which it stops, and the one that it accepts when it gets no further. */
  double tolerance, stalled_tolerance;
  int most_iterations;
  bool meets_kinks;
  /* It then has the compact Jacobian and Anderson's acceleration, and keeps things over steps. */
  bool is_thrifty;
  double shown_span; /* from the step's start to an output of a network; infinite without one */

  bool has_jacobian, has_first_rate;
  double factored_gamma;
  double last_span, past_span;     /* of time, that each change covers; 0 without one */
  double contraction, worst_ratio; /* of an update over the last; the second is the attempt's */
  bool has_solved;                 /* since the last error estimate */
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

/* The rates of an explicit stage. Those of the step's start are taken only once. */
void tfm_newton_rates(tfm_newton *newton, N_Vector state, bool is_start, N_Vector result);

/* After a step. If the next `goes_on` smoothly from its last stage, that gives the first rates. */
void tfm_newton_end_step(tfm_newton *newton, bool goes_on);

void tfm_newton_forget(tfm_newton *newton);

static inline bool tfm_newton_remembers(const tfm_newton *newton) {
  return newton->has_jacobian || newton->has_first_rate || newton->past_span > 0;
}

/* Sets the stage's `change`. False if it does not converge. */
bool tfm_newton_solve(tfm_newton *newton, const tfm_stage *stage);

/* An embedded formula overrates the error of modes that the method damps. Passing its estimate
 * through the matrix corrects that (Hosea and Shampine, Appl. Numer. Math. 20, 1996). */
void tfm_newton_filter(void *context, double *estimate);
