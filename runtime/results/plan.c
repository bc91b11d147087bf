/* Estimates a run's steps, frames and bytes, refuses absurd ones, and gives the output times. */
#include "runtime/results/plan.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/results/frame.h"
#include "runtime/stepping/control.h"

#include <float.h>
#include <math.h>

static const double most_steps = 1e10, most_cell_steps = 1e14, most_intervals = 1e6,
                    most_bytes = 1e12;

/* Two times closer than this part of output.every make one frame. */
static const double same_frame = 1e-6;

/* What a number takes in history.csv, on average. */
static const size_t bytes_as_text = 16;

static tfm_status check_output(const tfm_case *setup, tfm_error *error) {
  const tfm_output *output = &setup->output;
  if (!(setup->time.stop > 0 && isfinite(setup->time.stop)))
    return TFM_REFUSE(error, "time.stop", "time.stop is %g s; it must be positive and finite",
                      setup->time.stop);
  if (!(output->every >= 0 && isfinite(output->every)))
    return TFM_REFUSE(error, "output.every", "output.every is %g s; it must be positive and finite",
                      output->every);
  return TFM_OK;
}

static tfm_status check_probes(const tfm_case *setup, tfm_error *error) {
  const tfm_output *output = &setup->output;
  const double length = tfm_route_length(&setup->route);
  /* The length of a route is a sum, which may round to just below the number that the user knows.
   */
  for (size_t i = 0; i < output->probe_count; i++)
    if (!(output->probes[i] >= 0 && output->probes[i] <= length * (1 + 1e-9)))
      return TFM_REFUSE(error, "output.probes",
                        "output.probes has s = %g m; it must lie between 0 and %g m",
                        output->probes[i], length);
  return TFM_OK;
}

static tfm_status plan_steps(const tfm_case *setup, const tfm_solver *solver, tfm_plan *plan,
                             tfm_error *error) {
  const tfm_time *time = &setup->time;
  const double step = tfm_solver_statistics(solver).likely_step;
  plan->steps = fmax(ceil(time->stop / step - same_frame), (double)(plan->frames - 1));
  const char *key = time->step > 0 ? "time.step" : "time.stop";
  const char *remedy = time->step > 0 ? "Raise time.step or lower time.stop" : "Lower time.stop";
  if (!(plan->steps <= most_steps))
    return TFM_REFUSE(error, key,
                      "reaching time.stop = %g s would take %.3g steps of %.3g s; the limit is %g "
                      "steps. %s.",
                      time->stop, plan->steps, step, most_steps, remedy);
  if (plan->steps * (double)setup->cells > most_cell_steps)
    return TFM_REFUSE(error, key,
                      "reaching time.stop = %g s would take %.3g steps on %zu cells; the limit on "
                      "cells times steps is %g. %s, or use fewer cells.",
                      time->stop, plan->steps, setup->cells, most_cell_steps, remedy);
  return TFM_OK;
}

static double bytes_of(const tfm_case *setup, const tfm_solver *solver, size_t frames) {
  TFM_AUTO(tfm_contents_release) tfm_contents contents;
  if (!tfm_contents_of(solver, &contents)) return 0; /* the run will find that too */
  const size_t frame = tfm_frame_bytes(&contents) + bytes_as_text * tfm_row_length(&contents);
  /* Six coordinates, and two arrays in both a checkpoint and the draft of the next. */
  return (double)frames * (double)frame + 10 * sizeof(double) * (double)setup->cells;
}

tfm_status tfm_plan_run(const tfm_case *setup, const tfm_solver *solver, bool with_files,
                        tfm_plan *plan, tfm_error *error) {
  TFM_TRY(check_output(setup, error));
  TFM_FOR_DUCTS(own, tfm_solver_system(solver))
    TFM_TRY(check_probes(own->setup, error));
  const double every = setup->output.every, stop = setup->time.stop;
  const double intervals = every > 0 ? fmax(1, ceil(stop / every - same_frame)) : 1;
  if (intervals > most_intervals)
    return TFM_REFUSE(
        error, "output.every",
        "output.every = %g s up to time.stop = %g s would make %.3g frames; the limit "
        "is %.0f. Raise output.every or lower time.stop.",
        every, stop, intervals, most_intervals);
  *plan = (tfm_plan){.frames = (size_t)intervals + 1};
  TFM_TRY(plan_steps(setup, solver, plan, error));
  plan->bytes = with_files ? bytes_of(setup, solver, plan->frames) : 0;
  if (plan->bytes > most_bytes)
    return TFM_REFUSE(error, "output.every",
                      "%zu frames of %zu cells would take %.0f GB; the limit is %.0f GB. Raise "
                      "output.every, or use fewer cells.",
                      plan->frames, setup->cells, plan->bytes / 1e9, most_bytes / 1e9);
  return TFM_OK;
}

double tfm_frame_time(const tfm_case *setup, const tfm_plan *plan, size_t frame) {
  const double multiple = (double)frame * setup->output.every, stop = setup->time.stop;
  if (frame + 1 < plan->frames || fabs(multiple - stop) <= 4 * DBL_EPSILON * stop) return multiple;
  return stop;
}

size_t tfm_frame_after(const tfm_case *setup, const tfm_plan *plan, double time) {
  const size_t last = plan->frames - 1;
  if (time >= tfm_frame_time(setup, plan, last)) return plan->frames;
  if (setup->output.every == 0) return last;
  return (size_t)fmin(floor(time / setup->output.every + same_frame) + 1, (double)last);
}
