/* One duct in the guess of a network's steady flow: the pressures and the flows at its ends, for
 * the flows that the guess chooses. */
#pragma once

#include "runtime/start/network/starts.h"

/* A flow that the pressures decide, in kg/s. It is right when its `spare` pressure is zero. A
 * pressure of p more at the left end and of q at the right one gives it by_ends[0] p + by_ends[1] q
 * more. */
typedef struct tfm_free_flow {
  bool exists;
  double value, typical;
  double spare, by_ends[2], resistance; /* the last is how much a kg/s more takes of it */
  double damping, last_change;          /* the first multiplies the resistance */
} tfm_free_flow;

enum { TFM_THROUGH_FLOW, TFM_WELL_FLOW, TFM_FREE_FLOWS };

typedef struct tfm_branch {
  /* That through the left end, if both ends have a pressure, and that of the duct's reservoirs. */
  tfm_free_flow flows[TFM_FREE_FLOWS];
  double potential;    /* of those reservoirs */
  double end_flows[2]; /* towards rising s */
  double outlet_pressures[2];
} tfm_branch;

/* Gives the duct a crude state, and the branch its first flows. */
void tfm_branch_open(const tfm_starts *starts, size_t duct, tfm_branch *branch);

/* The end that the flow comes from: 0 for the left one. */
int tfm_upstream_side(const tfm_branch *branch);

/* Guesses the duct's state for its flows, and finds their spare pressures. The mixture upstream
 * must be known. A flow that needs an absurd pressure is made smaller. */
tfm_status tfm_branch_guess(const tfm_starts *starts, size_t duct, tfm_branch *branch,
                            tfm_error *error);

/* The same, with the derivatives of those pressures. */
tfm_status tfm_branch_linearise(const tfm_starts *starts, size_t duct, tfm_branch *branch,
                                tfm_error *error);
