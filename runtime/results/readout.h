/* A solver's present values, by the names of history.csv's columns. */
#pragma once

#include "runtime/results/frame.h"

typedef struct tfm_readout {
  tfm_solver *solver;
  tfm_contents contents;
  tfm_frame frame;
} tfm_readout;

typedef struct tfm_readout_column {
  size_t index; /* among the frame's trends, which its probes follow */
  const tfm_quantity *quantity;
} tfm_readout_column;

/* Close it whatever the status. */
tfm_status tfm_readout_open(tfm_readout *readout, tfm_solver *solver, tfm_error *error);
void tfm_readout_close(tfm_readout *readout);

/* With an inlet, inlet_NAME and outlet_NAME stand for NAME_left and NAME_right. The refusal gives
 * the nearest name. */
tfm_status tfm_readout_find(const tfm_readout *readout, const char *name,
                            tfm_readout_column *column, tfm_error *error);

tfm_status tfm_readout_take(tfm_readout *readout, const tfm_readout_column *columns, size_t count,
                            double *values, tfm_error *error);
