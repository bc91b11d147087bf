/* Where a case gives no method and no step, the run takes the cheaper of explicit and implicit
 * steps. It goes by counted work and not by the clock, so that results can be repeated. */
#pragma once

#include "runtime/stepping/stepper.h"

#include <twofluid/solver.h>

/* Work counts in explicit steps. */
typedef struct tfm_method_choice {
  bool open;
  tfm_stepper idle;     /* the one that is not in use */
  double implicit_time; /* that implicit steps have covered */
  double gain;          /* the work that they have saved of late */
  double counted_work;
  long explicit_until,
      spell; /* the step before which none is tried again, and the last such wait */
} tfm_method_choice;

/* After the solver's own stepper is open. */
tfm_status tfm_method_choice_open(tfm_solver *solver, tfm_error *error);

/* Takes the method for the initial state, whose explicit step has been chosen. */
void tfm_method_choice_begin(tfm_solver *solver);

/* Takes the method of a checkpoint, which may name none. False if it cannot. */
bool tfm_method_choice_resume(tfm_solver *solver, const char *method, bool open);

/* Whether to switch: after an implicit step, or now and then after an explicit one. */
bool tfm_method_choice_changes(tfm_solver *solver);

/* Whether to switch, after a step has failed. */
bool tfm_method_choice_retreats(tfm_solver *solver);

/* Exchanges the steppers, and chooses the next step. */
void tfm_method_choice_switch(tfm_solver *solver);

/* The one that has covered most of the time. */
const tfm_method *tfm_main_method(const tfm_solver *solver);
