/* The steady flow of a whole line, on the case's own cells. */
#pragma once

#include "runtime/studies/findings.h"

#include <twofluid/solver.h>

/* Notes `line`, which is null with a warning if it has no steady flow. The case needs an inlet. */
tfm_status tfm_analyse_line(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, tfm_error *error);
