/* The spectrum of the scheme at a case's first state, and the step that it allows each method. */
#pragma once

#include "runtime/studies/findings.h"

#include <twofluid/solver.h>

/* Without `names`, it takes the case's own method and some usual explicit ones. */
tfm_status tfm_analyse_discrete(const tfm_case *setup, const tfm_kernels *kernels,
                                const char *const *names, size_t count, tfm_findings *findings,
                                tfm_error *error);
