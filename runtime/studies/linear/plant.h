/* A steady line with inputs u and outputs y: dx/dt = J x + B u, and y = C x + D u + D_rate du/dt.
 * The last term is the inertia of fluids whose densities are constant. */
#pragma once

#include "runtime/results/readout.h"
#include "runtime/studies/linear/linear_system.h"
#include "runtime/studies/linear/state_space.h"
#include "runtime/studies/sensitivity/perturbation.h"

enum { TFM_MOST_CHANNELS = 6 }; /* inputs, and outputs */

typedef struct tfm_channel {
  const char *name, *unit;
  double steady;
} tfm_channel;

/* An input is a param if `perturbations` has its name, and else a signal or a parameter. */
typedef struct tfm_plant {
  size_t input_count, output_count;
  tfm_channel inputs[TFM_MOST_CHANNELS], outputs[TFM_MOST_CHANNELS];
  const tfm_perturbations *perturbations;

  tfm_linear_system linear;
  tfm_readout readout;
  tfm_readout_column columns[TFM_MOST_CHANNELS];
  double *b, d[TFM_MOST_CHANNELS * TFM_MOST_CHANNELS],
      d_rate[TFM_MOST_CHANNELS * TFM_MOST_CHANNELS];
} tfm_plant;

/* Set the counts, the names and the perturbations first. Close it whatever the status. */
tfm_status tfm_plant_open(tfm_plant *plant, tfm_solver *steady, tfm_error *error);
void tfm_plant_close(tfm_plant *plant);

/* C (i frequency - J)^-1 B + D */
tfm_status tfm_plant_response(tfm_plant *plant, double frequency, double complex *response,
                              tfm_error *error);

/* With all its states. Release the model whatever the status. */
tfm_status tfm_plant_in_full(tfm_plant *plant, tfm_state_space *model, tfm_error *error);
