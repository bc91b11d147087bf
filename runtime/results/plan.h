/* What a run will cost, and the limits on that. */
#pragma once

#include <twofluid/solver.h>

typedef struct tfm_plan {
  double steps; /* at the solver's present step */
  size_t frames;
  double bytes; /* of all the files */
} tfm_plan;

/* Refuses an absurd number of steps, frames or (`with_files`) bytes. Touches no file. */
tfm_status tfm_plan_run(const tfm_case *setup, const tfm_solver *solver, bool with_files,
                        tfm_plan *plan, tfm_error *error);

/* The time of a frame, counted from 0: a multiple of output.every, or time.stop for the last. A
 * stop within round-off of a multiple becomes that multiple, so that a longer run has the same
 * frames. */
double tfm_frame_time(const tfm_case *setup, const tfm_plan *plan, size_t frame);

/* The frame that follows one written at `time`; plan->frames if none does. */
size_t tfm_frame_after(const tfm_case *setup, const tfm_plan *plan, double time);
