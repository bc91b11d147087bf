/* A method, with the way in which its steps are chosen. */
#pragma once

#include "runtime/core/system.h"
#include "runtime/stepping/methods/catalogue.h"

/* What set the length of a step. */
typedef enum tfm_limit {
  TFM_BY_WAVES,
  TFM_BY_DAMPING,
  TFM_BY_ACCELERATION,
  TFM_BY_TOLERANCE,
  TFM_BY_NEWTON,
  TFM_BY_THIN_LAYER,
  TFM_BY_FIXED_STEP,
  TFM_BY_MAX_STEP,
  TFM_BY_OUTPUT,
  TFM_BY_SIGNALS,
  TFM_LIMIT_COUNT
} tfm_limit;

typedef struct tfm_stepper {
  tfm_method method;
  tfm_time time; /* the case's, with the tolerance that an implicit method has by default */
  /* Step times rate, where a decaying mode, or an undamped wave, begins to grow. Some methods
   * amplify every wave a little: `wave_limit` allows 1% a step, `quiet_limit` one in a million. */
  double decay_limit, wave_limit, quiet_limit;
  double most_courant; /* of an implicit step; 0 for no bound */

  double step;     /* the present one, before any shortening for an output */
  double longest;  /* what the scheme allows an adaptive step */
  tfm_limit limit; /* what set `longest`, or a step that is not adaptive */
  double safe;     /* the automatic step at the start */
  double stable;   /* the largest that the initial state allows */
} tfm_stepper;

/* Close it whatever the status. */
tfm_status tfm_stepper_open(tfm_stepper *stepper, const tfm_system *system, const tfm_time *time,
                            tfm_error *error);
void tfm_stepper_close(tfm_stepper *stepper);

/* The kind of method that arkode.order asks for. */
tfm_method_kind tfm_kind_for_order(const tfm_time *time, const tfm_system *system);

static inline tfm_jacobian_kind tfm_jacobian_kind_of(const tfm_method *method) {
  return method->kind == TFM_IMEX ? TFM_STIFF_PART : TFM_WHOLE;
}
