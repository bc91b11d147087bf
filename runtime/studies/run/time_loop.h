/* Stepping from frame to frame, with an eye on the clock. */
#pragma once

#include "runtime/results/recorder.h"

#include <twofluid/run.h>

typedef struct tfm_time_loop {
  const tfm_case *setup;
  const tfm_run_options *options;
  tfm_solver *solver;
  tfm_plan plan;
  tfm_contents contents;
  tfm_recorder *recorder; /* NULL for a summary alone */
  size_t frames;          /* so far */
  tfm_headline last;      /* of the last frame */
  size_t warnings_given;
  json_t *start_verdict;
  struct tfm_replay *replay; /* NULL unless it takes sensitivities */
} tfm_time_loop;

/* Goes on from the last frame to time.stop, a stop request or a breakdown. */
tfm_status tfm_time_loop_run(tfm_time_loop *loop, tfm_error *error);

/* Passes the solver's new warnings to the callback. */
void tfm_time_loop_warn(tfm_time_loop *loop);
