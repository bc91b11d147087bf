/* The steady flow of a whole line, on the case's own cells. */
#ifndef TFM_LINE_H
#define TFM_LINE_H

#include "runtime/studies/findings.h"

#include <twofluid/solver.h>

/* Notes `line`, which is null with a warning if it has no steady flow. The case needs an inflow. */
tfm_status tfm_analyse_line(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, tfm_error *error);

#endif
