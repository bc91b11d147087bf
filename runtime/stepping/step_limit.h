/* How long a step may be. */
#pragma once

#include "runtime/stepping/stepper.h"

/* From what the model's `bound` has answered. */
double tfm_automatic_step(const tfm_stepper *stepper, const tfm_system *system,
                          const tfm_answer *bounds);

/* The stability limit. It runs the model's `watch`, which may warn. */
double tfm_step_limit(const tfm_stepper *stepper, tfm_system *system, double *state);

/* Sets the next step, in the stepper and in the context. */
void tfm_choose_step(tfm_stepper *stepper, tfm_system *system, double *state);

/* sqrt(g H), as a scale of speed. */
double tfm_long_wave_speed(const tfm_case *setup);

/* What takes the step's place in the guards of thin layers, where they are taken implicitly. */
double tfm_guard_time(const tfm_system *system);

/* Gives a system the steps that the guards of a like one have. */
void tfm_copy_guards(const tfm_system *from, tfm_system *to);

/* Notes the limits at the start, and refuses a step of the user's that is beyond them. */
tfm_status tfm_check_step(tfm_stepper *stepper, tfm_system *system, double *state,
                          tfm_error *error);

/* Fails with TFM_BREAKDOWN if an adaptive step may not be as long as arkode.min_step asks. */
tfm_status tfm_check_min_step(const tfm_stepper *stepper, tfm_error *error);

/* Whether `longest` binds its adaptive steps. */
static inline bool tfm_is_bounded(const tfm_stepper *stepper, const tfm_system *system) {
  return stepper->method.kind == TFM_IMPLICIT ? stepper->most_courant > 0
                                              : system->model.dissipative;
}
