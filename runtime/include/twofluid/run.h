/* A whole run: from a case to its results. */
#ifndef TWOFLUID_RUN_H
#define TWOFLUID_RUN_H

#include <stdio.h>
#include <twofluid/case.h>
#include <twofluid/generated.h>
#include <twofluid/status.h>

typedef struct tfm_progress {
  double start, time, stop; /* a resumed run starts later than 0 */
  double step;
  double energy_drift; /* at the last output time */
  double wall_seconds; /* since stepping began */
  const char
      *text; /* the time in output.units and the step, and in a duct without open ends the drift */
} tfm_progress;

/* All zero is valid. */
typedef struct tfm_run_options {
  /* With NULL, no file is touched and the summary is the only result. */
  const char *folder;
  bool resume;   /* go on from the folder's checkpoint, or from the start if it holds no run */
  int threads;   /* as in tfm_solver_set_threads */
  bool compiled; /* for the summary: the kernels were compiled for this run */
  /* Called about every millisecond, between steps. Returning false stops the run. */
  bool (*on_progress)(const tfm_progress *progress, void *context);
  void (*on_warning)(const char *warning, void *context);
  void *context;
} tfm_run_options;

typedef struct tfm_run_result {
  /* The text of summary.json. NULL if the run never began; the rest is then zero. */
  char *summary;
  double time;
  size_t cells, frames;
  long steps;
  double solve_seconds;
  double energy_drift, energy_budget_error, mass_error;
} tfm_run_result;

/* Makes every check before it touches the folder. After TFM_BREAKDOWN or TFM_STOPPED the results
 * up to that point are whole. Release the result whatever the status. `options` may be NULL.
 * NetCDF is not thread-safe: in one process, only one run with a folder at a time. */
TFM_API tfm_status tfm_run(const tfm_case *setup, const tfm_kernels *kernels,
                           const tfm_run_options *options, tfm_run_result *result,
                           tfm_error *error);
TFM_API void tfm_run_result_release(tfm_run_result *result);

/* The figures of a finished run in a few lines, in the case's output.units. */
TFM_API void tfm_run_result_print(FILE *stream, const tfm_run_result *result);

#endif
