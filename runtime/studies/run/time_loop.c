#include "runtime/studies/run/time_loop.h"

#include "runtime/core/clock.h"
#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/results/messages.h"
#include "runtime/results/summary.h"
#include "runtime/results/units.h"

#include <math.h>
#include <stdlib.h>

/* A batch takes about a millisecond. */
enum { CELL_STEPS_A_BATCH = 50000 };

/* Seconds of wall time. A run shorter than `worth_syncing` is quicker to repeat than to sync. */
static const double progress_every = 1e-3, flush_every = 0.05, default_checkpoint_every = 300,
                    worth_syncing = 1;

/* The part of a run that one call makes. */
typedef struct segment {
  tfm_time_loop *loop;
  tfm_frame frame;
  json_t *units;
  double start_time;
  double began, last_progress, last_flush, last_checkpoint; /* by tfm_work_clock */
} segment;

void tfm_time_loop_warn(tfm_time_loop *loop) {
  const tfm_run_options *options = loop->options;
  if (!options->on_warning) return;
  for (const char *warning; (warning = tfm_solver_warning(loop->solver, loop->warnings_given));
       loop->warnings_given++)
    options->on_warning(tfm_convert_message(loop->setup, options->folder, warning).text,
                        options->context);
}

static tfm_status record(segment *run, double time, tfm_error *error) {
  tfm_time_loop *loop = run->loop;
  TFM_TRY(tfm_frame_take_trends(&run->frame, &loop->contents, loop->solver, time, error));
  if (loop->recorder) {
    TFM_TRY(tfm_frame_take_fields(&run->frame, &loop->contents, loop->solver, error));
    TFM_TRY(tfm_recorder_append(loop->recorder, &run->frame, error));
  }
  loop->last = run->frame.headline;
  loop->frames++;
  return TFM_OK;
}

static tfm_status checkpoint(segment *run, tfm_error *error) {
  tfm_recorder *recorder = run->loop->recorder;
  if (!recorder) return TFM_OK;
  if (tfm_work_clock() - run->began >= worth_syncing) recorder->folder->durable = true;
  TFM_TRY(tfm_recorder_checkpoint(recorder, error));
  run->last_checkpoint = tfm_work_clock();
  return TFM_OK;
}

/* The checkpoint comes first, so that the frame off the schedule leaves no trace in a resumed run,
 * not even in its largest errors. */
static tfm_status stop_early(segment *run, tfm_error *error) {
  const double time = tfm_solver_time(run->loop->solver);
  TFM_TRY(tfm_solver_check(run->loop->solver, error));
  TFM_TRY(checkpoint(run, error));
  if (time > run->loop->last.time) TFM_TRY(record(run, time, error));
  return TFM_FAIL(error, TFM_STOPPED, "stopped at t = %.6g s on request.", time);
}

static bool may_go_on(const segment *run, double now) {
  const tfm_time_loop *loop = run->loop;
  if (!loop->options->on_progress) return true;
  char text[128];
  const tfm_progress progress = {.text = text,
                                 .start = run->start_time,
                                 .time = tfm_solver_time(loop->solver),
                                 .stop = loop->setup->time.stop,
                                 .step = tfm_solver_statistics(loop->solver).step,
                                 .energy_drift = loop->last.energy_drift,
                                 .wall_seconds = now - run->began};
  const bool shut = !tfm_is_open(tfm_solver_model(loop->solver));
  const int used =
      snprintf(text, sizeof text, "t = %s  step %.3g s",
               tfm_figure_of(json_string_value(run->units), TFM_OF_TIME, progress.time, 5).text,
               progress.step);
  if (shut)
    snprintf(text + used, sizeof text - (size_t)used, "  drift %.1e", progress.energy_drift);
  return loop->options->on_progress(&progress, loop->options->context);
}

static tfm_status between_batches(segment *run, tfm_error *error) {
  tfm_time_loop *loop = run->loop;
  const double now = tfm_work_clock();
  if (now - run->last_progress < progress_every) return TFM_OK;
  run->last_progress = now;
  tfm_time_loop_warn(loop);
  if (!may_go_on(run, now)) return stop_early(run, error);
  if (!loop->recorder) return TFM_OK;
  const double every = loop->setup->output.checkpoint_every;
  if (now - run->last_checkpoint >= (every > 0 ? every : default_checkpoint_every)) {
    TFM_TRY(tfm_solver_check(loop->solver, error));
    return checkpoint(run, error);
  }
  if (now - run->last_flush < flush_every || loop->recorder->flushed.frames == loop->frames)
    return TFM_OK;
  run->last_flush = now;
  return tfm_recorder_flush(loop->recorder, error);
}

static tfm_status advance(segment *run, double until, tfm_error *error) {
  tfm_solver *solver = run->loop->solver;
  const long batch = 1 + CELL_STEPS_A_BATCH / (long)run->loop->setup->cells;
  while (tfm_solver_time(solver) < until) {
    TFM_TRY(between_batches(run, error));
    TFM_TRY(tfm_solver_advance_by(solver, until, batch, error));
  }
  return TFM_OK;
}

static tfm_status visit_frames(segment *run, tfm_error *error) {
  const tfm_time_loop *loop = run->loop;
  const tfm_case *setup = loop->setup;
  const tfm_plan *plan = &loop->plan;
  size_t frame = loop->frames > 0 ? tfm_frame_after(setup, plan, loop->last.time) : 0;
  if (frame == plan->frames) return TFM_OK;
  for (; frame + 1 < plan->frames; frame++) {
    const double time = tfm_frame_time(setup, plan, frame);
    if (time < run->start_time) continue;
    TFM_TRY(advance(run, time, error));
    TFM_TRY(record(run, time, error));
  }
  const double landing = tfm_frame_time(setup, plan, frame), stop = setup->time.stop;
  TFM_TRY(advance(run, landing, error));
  /* Where the two differ by rounding, a longer run must write this frame again with its own time.
   */
  if (landing != stop) TFM_TRY(checkpoint(run, error));
  TFM_TRY(record(run, stop, error));
  return landing == stop ? checkpoint(run, error) : TFM_OK;
}

tfm_status tfm_time_loop_run(tfm_time_loop *loop, tfm_error *error) {
  const double now = tfm_work_clock();
  segment run = {.loop = loop,
                 .start_time = tfm_solver_time(loop->solver),
                 .began = now,
                 .last_progress = -INFINITY,
                 .last_flush = now,
                 .last_checkpoint = now};
  if (loop->recorder)
    loop->recorder->folder->durable =
        tfm_solver_statistics(loop->solver).solve_seconds >= worth_syncing;
  run.units = tfm_output_units(&loop->setup->origin);
  const tfm_status status = tfm_frame_create(&run.frame, &loop->contents)
                                ? visit_frames(&run, error)
                                : TFM_NO_MEMORY(error);
  json_decref(run.units);
  tfm_frame_release(&run.frame);
  tfm_time_loop_warn(loop);
  return status;
}
