/* ARKODE's ERKStep or ARKStep, one step at a time. */
#pragma once

#include "runtime/stepping/methods/catalogue.h"

#include <sundials/sundials_nvector.h>

/* Of the linked library. */
void tfm_sundials_version(char *text, size_t size);

/* The system is autonomous: ARKODE's own time only measures steps. */
typedef struct tfm_arkode_calls {
  void *context;
  void (*rates)(void *context, N_Vector state, N_Vector rates);
  void (*weights)(void *context, N_Vector state, N_Vector weights);
  /* Once for each accepted step, before the next one's rates are taken. It may change the state in
   * place, and returns whether it did anything that changes those rates. */
  bool (*settle)(void *context, N_Vector state);
} tfm_arkode_calls;

typedef struct tfm_arkode {
  SUNContext context;
  void *memory, *controller, *nonlinear_solver;
  tfm_arkode_calls calls;
  struct tfm_newton *newton;        /* set it for an implicit method, whose rates it gives */
  double time, next_step, min_step; /* the last is for adaptive steps */
  int exponent_offset;              /* as in the case */
  bool starts_once; /* only the first stage of an implicit table lies at the step's start */
  bool adaptive, stale;
  bool ends_on_solution; /* the last stage does, and is implicit if any is */
} tfm_arkode;

typedef struct tfm_arkode_counts {
  long attempts, error_test_failures, evaluations;
} tfm_arkode_counts;

tfm_status tfm_arkode_open(tfm_arkode *arkode, tfm_error *error);

/* The vectors that either stepper clones besides those of the stages, in any version. */
enum { TFM_ARKODE_VECTORS = 13 };

/* The most that an adaptive implicit step is of the one before. */
enum { TFM_IMPLICIT_GROWTH = 5 };

/* `first_step` is for adaptive steps. */
tfm_status tfm_arkode_start(tfm_arkode *arkode, const tfm_time *time, const tfm_method *method,
                            double first_step, N_Vector state, tfm_error *error);

/* Frees ARKODE's vectors. Close it once the caller's are gone too. */
void tfm_arkode_stop(tfm_arkode *arkode);
void tfm_arkode_close(tfm_arkode *arkode);

/* For an explicit method. A fixed step has this length, an adaptive one at most this. Set `stale`
 * first if the state or its rates have changed since the last step. The message gives the cause
 * alone. */
tfm_status tfm_arkode_step(tfm_arkode *arkode, double length, N_Vector state, tfm_error *error);

/* For an implicit method. It starts afresh from `state`, and leaves the settling to the caller, who
 * may still reject the step. An adaptive one may shorten `length`. */
tfm_status tfm_arkode_try_step(tfm_arkode *arkode, double *length, N_Vector state,
                               tfm_error *error);

/* Bounds the adaptive steps after the next one. */
tfm_status tfm_arkode_bound_step(tfm_arkode *arkode, double longest, tfm_error *error);

tfm_arkode_counts tfm_arkode_count(const tfm_arkode *arkode);
