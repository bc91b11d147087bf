/* Checking that a folder's checkpoint, its results and a case belong together. */
#include "runtime/results/recorder.h"

#include "runtime/core/error.h"

#include <math.h>

#define START_AGAIN "Leave out --resume to start again, or choose another folder with -o."

static tfm_status read_checkpoint(const tfm_folder *folder, tfm_checkpoint *checkpoint,
                                  tfm_error *error) {
  TFM_AUTO_FREE char *bytes = NULL;
  size_t size;
  TFM_TRY(tfm_file_read(folder, tfm_checkpoint_file.name, &bytes, &size, error));
  const tfm_status status = tfm_checkpoint_decode(bytes, size, checkpoint, error);
  if (status != TFM_BAD_INPUT) return status;
  return TFM_REFUSE(error, "", "cannot resume: %s/%s %s. " START_AGAIN, folder->path,
                    tfm_checkpoint_file.name, error->message);
}

/* The message lists the changes. They may stay if they are all of schedules, and lie ahead. */
static tfm_status check_changes(const tfm_recorder *recorder, const tfm_checkpoint *checkpoint,
                                tfm_error *error) {
  const double time = json_number_value(json_object_get(checkpoint->snapshot.rest, "time"));
  json_auto_t *courses = tfm_schedules_so_far(recorder->contents->system, time);
  if (!courses) return TFM_NO_MEMORY(error);
  const bool lie_ahead =
      checkpoint->schedules &&
      tfm_schedules_agree(checkpoint->schedules, checkpoint->settings, courses, time);
  tfm_error others;
  const bool of_schedules =
      tfm_settings_compare(checkpoint->settings, recorder->settings, true, &others) == TFM_OK;
  if (lie_ahead && of_schedules) return TFM_OK;
  char rule[256] = "";
  if (of_schedules && checkpoint->schedules)
    snprintf(rule, sizeof rule,
             "A schedule may change only after the checkpoint, at t = %.9g s. It is linear between "
             "its points, so a new point needs one before it that holds the old value.\n  ",
             time);
  return TFM_REFUSE(
      error, "", "cannot resume %s: the case has changed.%s\n  %sUndo that to resume. " START_AGAIN,
      recorder->folder->path, lie_ahead ? others.message : error->message, rule);
}

static tfm_status check_case(const tfm_recorder *recorder, const tfm_checkpoint *checkpoint,
                             bool *rescheduled, tfm_error *error) {
  const char *path = recorder->folder->path;
  if (!recorder->setup->origin.settings)
    return TFM_REFUSE(
        error, "", "cannot resume %s: without origin.settings, a changed case would go unnoticed",
        path);
  if (tfm_settings_compare(checkpoint->settings, recorder->settings, false, error) != TFM_OK) {
    *rescheduled = true;
    TFM_TRY(check_changes(recorder, checkpoint, error));
  }
  if (checkpoint->cells != recorder->setup->cells)
    return TFM_REFUSE(error, "cells",
                      "cannot resume %s: cells was %zu and is now %zu. " START_AGAIN, path,
                      checkpoint->cells, recorder->setup->cells);
  return TFM_OK;
}

static tfm_status check_results(tfm_recorder *recorder, const tfm_checkpoint *checkpoint,
                                tfm_error *error) {
  const tfm_mark *mark = &checkpoint->mark;
  const tfm_folder *folder = recorder->folder;
  const tfm_solution_facts facts = tfm_solution_inspect(&recorder->solution, mark->frames);
  const tfm_file *lacking = NULL;
  if (!facts.matches || facts.last.time != mark->time)
    lacking = &tfm_solution_file;
  else if (!tfm_history_read_to(&recorder->history, mark->history_bytes))
    lacking = &tfm_history_file;
  if (lacking)
    return TFM_REFUSE(error, "",
                      "cannot resume: %s/%s is missing, or does not hold the %zu frames up to "
                      "t = %g s that the checkpoint expects. " START_AGAIN,
                      folder->path, lacking->name, mark->frames, mark->time);
  const tfm_file *damaged = facts.checksum != mark->solution_checksum ? &tfm_solution_file
                            : recorder->history.checksum != mark->history_checksum
                                ? &tfm_history_file
                                : NULL;
  if (damaged && !checkpoint->lacks_checksums)
    return TFM_REFUSE(error, "",
                      "cannot resume: %s/%s is damaged or was edited: its values are not those "
                      "that the run wrote. " START_AGAIN,
                      folder->path, damaged->name);
  recorder->stale_origin = !facts.same_origin;
  recorder->flushed = (tfm_extent){mark->frames,        facts.last,     facts.size,
                                   mark->history_bytes, facts.checksum, recorder->history.checksum};
  return TFM_OK;
}

static tfm_status restore(tfm_recorder *recorder, const tfm_plan *plan,
                          const tfm_checkpoint *checkpoint, tfm_error *error) {
  const tfm_case *setup = recorder->setup;
  const char *path = recorder->folder->path;
  bool rescheduled = false;
  TFM_TRY(check_case(recorder, checkpoint, &rescheduled, error));
  if (checkpoint->mark.frames == 0) return TFM_OK;
  tfm_solution_narrow(&recorder->solution, recorder->contents);
  TFM_TRY(check_results(recorder, checkpoint, error));
  const tfm_status status = tfm_solver_restore(recorder->solver, &checkpoint->snapshot, error);
  if (status != TFM_OK)
    return TFM_FAIL(error, status, "cannot resume %s: %s\n  " START_AGAIN, path, error->message);
  if (rescheduled) tfm_absorb_change(recorder->solver);
  if (tfm_solver_lacks_surge(recorder->solver) && !checkpoint->snapshot.older &&
      checkpoint->mark.frames > 1)
    snprintf(recorder->notice, sizeof recorder->notice,
             "the drain rate is now %.4g m3/s, so the surge volume is counted again from the "
             "frames. Give output.drain_rate to hold it",
             tfm_solver_statistics(recorder->solver).drain_rate);
  if (tfm_solver_lacks_surge(recorder->solver))
    TFM_TRY(tfm_solution_replay_surge(&recorder->solution, checkpoint->mark.frames,
                                      recorder->solver, error));
  const double time = tfm_solver_time(recorder->solver);
  if (time > fmax(setup->time.stop, tfm_frame_time(setup, plan, plan->frames - 1)))
    return TFM_REFUSE(error, "time.stop",
                      "cannot resume %s: it has reached t = %.15g s, which is past time.stop = "
                      "%.15g s. Raise time.stop to resume. " START_AGAIN,
                      path, time, setup->time.stop);
  return TFM_OK;
}

tfm_status tfm_recorder_recall(tfm_recorder *recorder, const tfm_plan *plan, tfm_error *error) {
  const tfm_folder *folder = recorder->folder;
  if (tfm_file_size(folder, &tfm_checkpoint_file) < 0) {
    if (tfm_file_size(folder, &tfm_solution_file) >= 0)
      return TFM_REFUSE(error, "", "cannot resume: %s has results but no checkpoint. " START_AGAIN,
                        folder->path);
    snprintf(recorder->notice, sizeof recorder->notice,
             "the folder has no checkpoint to resume, so the run starts at t = 0");
    return TFM_OK;
  }
  TFM_AUTO(tfm_checkpoint_release) tfm_checkpoint checkpoint = {0};
  TFM_TRY(read_checkpoint(folder, &checkpoint, error));
  return restore(recorder, plan, &checkpoint, error);
}
