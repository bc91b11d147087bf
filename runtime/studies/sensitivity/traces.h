/* A run's trends at given times, with their derivatives. */
#pragma once

#include "runtime/results/readout.h"
#include "runtime/studies/sensitivity/perturbation.h"
#include "runtime/studies/trial.h"

typedef struct tfm_traces {
  size_t time_count, column_count;
  const double *times; /* in order, from 0 to time.stop */
  const char *const *names;
  /* Time by time. After those come the derivatives by each param, laid out alike. */
  double *values;
  double period; /* of a cycle that the flow has by itself, or 0 */
} tfm_traces;

/* It runs to the last of the times. A param without a derivative is refused with the cause. */
tfm_status tfm_trace_run(const tfm_bench *bench, const tfm_perturbations *perturbations,
                         tfm_traces *traces, tfm_error *error);
