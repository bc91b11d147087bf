/* Where a well flows: the pressure that its duct needs at each rate, and the one that its
 * reservoirs have. */
#pragma once

#include "runtime/studies/findings.h"

#include <twofluid/solver.h>

/* Notes `well`. The `fraction` is that of the highest stable operating point, or 0 without one. */
tfm_status tfm_analyse_well(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, double *fraction, tfm_error *error);
