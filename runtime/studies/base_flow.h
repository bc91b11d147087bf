/* The straight duct and the uniform flow that stand for a case in an analysis. */
#ifndef TFM_BASE_FLOW_H
#define TFM_BASE_FLOW_H

#include "runtime/start/start.h"
#include "runtime/studies/findings.h"

/* tfm_base_flow_of without solving for a steady start, which may have no solution. The slope and an
 * inflow's rates hold; the rest of such a start's flow does not. */
tfm_status tfm_unsolved_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                                     tfm_base_flow *base_flow, tfm_error *error);

bool tfm_route_bends(const tfm_route *route);

/* Warns, naming the nearest that do, if a wavenumber does not fit a periodic duct. */
void tfm_check_wavenumber_fits(const tfm_case *setup, double wavenumber, tfm_findings *findings);

#endif
