/* The straight duct and the uniform flow that stand for a case in an analysis. */
#pragma once

#include "runtime/start/start.h"

/* The mean of the initial state. With an inlet, the flows are the inlet's at t = 0. With a steady
 * start, the hold-up is that of the chosen equilibrium. */
typedef struct tfm_base_flow {
  tfm_duct duct;
  tfm_flow flow;
  bool uniform;                             /* the case really is like this all along */
  tfm_reading signals[TFM_MOST_PARAMETERS]; /* at t = 0, by the model's rows */
} tfm_base_flow;

/* These refuse a case that no uniform flow can stand for. They need no valid time step. */
tfm_status tfm_base_flow_at_start(const tfm_start *start, tfm_base_flow *base_flow,
                                  tfm_error *error);
tfm_status tfm_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_base_flow *base_flow, tfm_error *error);

/* The same without solving for a steady start, which may have no solution. The slope and an inlet's
 * rates hold; the rest of such a start's flow does not. */
tfm_status tfm_unsolved_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                                     tfm_base_flow *base_flow, tfm_error *error);
