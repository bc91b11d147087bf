#pragma once

#include "runtime/core/system.h"

/* One over the error that each unknown may have. Without a tolerance, one over its size. */
void tfm_error_weights(const tfm_system *system, const tfm_time *time, const double *state,
                       double *weights);
