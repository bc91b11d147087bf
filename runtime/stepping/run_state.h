/* A solver's members. */
#pragma once

#include "runtime/stepping/arkode.h"
#include "runtime/stepping/control.h"
#include "runtime/stepping/equations.h"
#include "runtime/stepping/implicit/newton.h"
#include "runtime/stepping/inlet.h"
#include "runtime/stepping/method_choice.h"
#include "runtime/stepping/relaxation.h"
#include "runtime/stepping/step_limit.h"
#include "runtime/stepping/surge.h"

/* Fixed steps count from the last landing, so that rounding does not pile up in the time. */
typedef struct tfm_clock {
  double time, anchor;
  long steps_since_anchor, steps_since_output;
  double target, length;   /* of the step under way */
  bool landing, at_corner; /* the second says that the target is a signal's */
  bool shortened;          /* an implicit step has failed at its planned length */
} tfm_clock;

typedef struct tfm_recent_steps {
  double since; /* the time at which the first began */
  long count, limited[TFM_LIMIT_COUNT];
} tfm_recent_steps;

/* What an implicit step may not change too much. */
typedef struct tfm_landmarks {
  double speed, budget_residual, budget_scale, least_pressure, greatest_pressure;
} tfm_landmarks;

/* Is told of each step before the state is given the prescribed flows. The solver's `earlier` is
 * where the step began, and relaxation has made it `stretch` times as long. */
typedef struct tfm_step_listener {
  void (*hear)(void *context, const double *state, double stretch);
  void *context;
} tfm_step_listener;

struct tfm_solver {
  tfm_system system; /* first, so that the model's call for an equilibrium finds the solver */
  struct tfm_upgraded *upgraded; /* holds the system's case and kernels */
  tfm_stepper stepper;
  tfm_method_choice choice;
  tfm_newton newton;
  tfm_landmarks landmarks; /* the state's, while Newton's method remembers */
  tfm_inlet inlet;
  tfm_arkode arkode;
  tfm_equations equations;
  tfm_space *space;
  N_Vector state, earlier, spare;

  tfm_clock clock;
  tfm_relaxation relaxation;
  tfm_surge surge;
  tfm_step_listener listener;
  long steps, implicit_steps, limited[TFM_LIMIT_COUNT];
  long cut_by_signals; /* however little; a checkpoint does not keep it */
  double solve_seconds;
  tfm_arkode_counts earlier_counts; /* before a restore, or a change of method */
  bool broken, in_study, is_held;
  bool starts_steady; /* the search has found its first state, and nothing was added to that */
  int retries_left;   /* of the explicit step under way */
  bool overshot;      /* that step has left the state unsound, and has not settled */
  tfm_recent_steps recent;

  bool observed;          /* the context's fields and trends are the state's */
  double **coordinates;   /* each duct's, filled when they are first asked for */
  size_t set_up_warnings; /* how many are about the case, and not about its run */
  char start[TFM_NOTE_SIZE];
};
