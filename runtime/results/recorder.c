/* Writes a run's solution.nc, history.csv and checkpoint in an order that survives a kill. */
#include "runtime/results/recorder.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"

#include <math.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

static const tfm_file *const files[] = {&tfm_solution_file, &tfm_history_file, &tfm_checkpoint_file,
                                        &tfm_summary_file, &tfm_report_file};

/* Replacing the header of solution.nc safely means copying the file. A larger file keeps its old
 * header. */
static const long long most_bytes_copied = 1LL << 28;

static tfm_status check_disk_space(const tfm_folder *folder, const tfm_plan *plan,
                                   tfm_error *error) {
  struct statvfs disk;
  /* Some network file systems do not report their free space. */
  if (fstatvfs(folder->descriptor, &disk) != 0 || disk.f_blocks == 0) return TFM_OK;
  double space = (double)disk.f_bavail * (double)disk.f_frsize;
  /* The files already there are either replaced or part of the plan. */
  for (size_t i = 0; i < TFM_COUNT(files); i++)
    space += fmax(0, (double)tfm_file_size(folder, files[i]));
  if (plan->bytes <= space) return TFM_OK;
  return TFM_FAIL(error, TFM_MACHINE_FAULT,
                  "the results need about %.1f MB, but the disk under %s has space for %.1f MB. "
                  "Free some space, raise output.every, or choose another folder with -o.",
                  plan->bytes / 1e6, folder->path, space / 1e6);
}

static bool holds_initial_results(const tfm_folder *folder, const tfm_case *setup) {
  struct stat source, own;
  return setup->start_solution && stat(setup->start_solution, &source) == 0 &&
         fstatat(folder->descriptor, tfm_solution_file.name, &own, 0) == 0 &&
         source.st_dev == own.st_dev && source.st_ino == own.st_ino;
}

tfm_status tfm_recorder_open(tfm_recorder *recorder, const char *path, const tfm_case *setup,
                             tfm_solver *solver, tfm_contents *contents, const tfm_plan *plan,
                             tfm_error *error) {
  *recorder = (tfm_recorder){.setup = setup, .solver = solver, .contents = contents};
  const char *settings = setup->origin.settings;
  recorder->settings = json_loads(settings ? settings : "{}", JSON_DECODE_INT_AS_REAL, NULL);
  if (!json_is_object(recorder->settings))
    return TFM_REFUSE(error, "", "the case's origin.settings must be a JSON object, or NULL");
  TFM_TRY(tfm_folder_open(path, &recorder->folder, error));
  const tfm_folder *folder = recorder->folder;
  if (holds_initial_results(folder, setup))
    return TFM_REFUSE(error, "initial.results",
                      "the case starts from the results in %s, which this run would replace. "
                      "Choose another folder with -o.",
                      path);
  recorder->solution = (tfm_solution){.folder = folder, .setup = setup, .contents = contents};
  recorder->history = (tfm_history){.folder = folder, .contents = contents};
  for (size_t i = 0; i < TFM_COUNT(files); i++)
    TFM_TRY(tfm_file_claim(folder, files[i], error));
  return check_disk_space(folder, plan, error);
}

static tfm_status save_state(tfm_recorder *recorder, tfm_error *error) {
  const double time = tfm_solver_time(recorder->solver);
  const tfm_extent *kept = &recorder->flushed;
  json_auto_t *schedules = tfm_schedules_so_far(recorder->contents->system, time);
  TFM_AUTO(tfm_snapshot_release) tfm_snapshot snapshot = tfm_solver_save(recorder->solver);
  const tfm_checkpoint checkpoint = {.cells = recorder->setup->cells,
                                     .mark = {kept->frames, kept->last.time, kept->history_bytes,
                                              kept->solution_checksum, kept->history_checksum},
                                     .settings = recorder->settings,
                                     .schedules = schedules,
                                     .snapshot = snapshot};
  const tfm_snapshot *state = &checkpoint.snapshot;
  if (!state->rest || !schedules) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < state->field_count; i++)
    TFM_TRY(tfm_require_finite(&(tfm_quantity){.name = state->fields[i].name},
                               state->fields[i].values, state->fields[i].count, time, error));
  return tfm_file_write(recorder->folder, &tfm_checkpoint_file, tfm_checkpoint_encode, &checkpoint,
                        error);
}

/* The new checkpoint is written first. It marks no frames, so after a kill the old contents of the
 * other files are ignored. */
static tfm_status begin_anew(tfm_recorder *recorder, tfm_error *error) {
  TFM_TRY(save_state(recorder, error));
  TFM_TRY(tfm_file_remove(recorder->folder, &tfm_history_file, error));
  TFM_TRY(tfm_solution_create(&recorder->solution, recorder->solver, 0, error));
  return tfm_history_create(&recorder->history, error);
}

static tfm_status begin_at_mark(tfm_recorder *recorder, tfm_error *error) {
  const tfm_extent mark = recorder->flushed;
  recorder->latest = mark.last;
  TFM_TRY(tfm_history_cut(&recorder->history, mark.history_bytes, error));
  if (recorder->stale_origin && mark.solution_bytes <= most_bytes_copied)
    return tfm_solution_create(&recorder->solution, recorder->solver, mark.frames, error);
  if (recorder->stale_origin)
    snprintf(recorder->notice, sizeof recorder->notice,
             "solution.nc is large, so it keeps the title, case text and overrides that "
             "the run began with; summary.json has the present ones");
  TFM_TRY(tfm_solution_cut(&recorder->solution, mark.frames, mark.solution_bytes, error));
  recorder->solution.checksum = mark.solution_checksum;
  return tfm_solution_reopen(&recorder->solution, error);
}

tfm_status tfm_recorder_begin(tfm_recorder *recorder, tfm_error *error) {
  TFM_TRY(tfm_summary_retire(recorder->folder, error));
  for (size_t i = 0; i < TFM_COUNT(files); i++)
    tfm_draft_clear(recorder->folder, files[i]);
  TFM_TRY((recorder->flushed.frames > 0 ? begin_at_mark : begin_anew)(recorder, error));
  return tfm_recorder_flush(recorder, error);
}

tfm_status tfm_recorder_append(tfm_recorder *recorder, const tfm_frame *frame, tfm_error *error) {
  TFM_TRY(tfm_solution_append(&recorder->solution, frame, error));
  const bool is_full = tfm_history_append(&recorder->history, frame);
  recorder->latest = frame->headline;
  return is_full || recorder->solution.frames == 1 ? tfm_recorder_flush(recorder, error) : TFM_OK;
}

tfm_status tfm_recorder_flush(tfm_recorder *recorder, tfm_error *error) {
  TFM_TRY(tfm_solution_flush(&recorder->solution, error));
  TFM_TRY(tfm_history_flush(&recorder->history, error));
  recorder->flushed =
      (tfm_extent){.frames = recorder->solution.frames,
                   .last = recorder->latest,
                   .solution_bytes = tfm_file_size(recorder->folder, &tfm_solution_file),
                   .history_bytes = recorder->history.size,
                   .solution_checksum = recorder->solution.checksum,
                   .history_checksum = recorder->history.checksum};
  return TFM_OK;
}

tfm_status tfm_recorder_sync(tfm_recorder *recorder, tfm_error *error) {
  TFM_TRY(tfm_recorder_flush(recorder, error));
  TFM_TRY(tfm_file_sync(recorder->folder, &tfm_solution_file, error));
  return tfm_file_sync(recorder->folder, &tfm_history_file, error);
}

tfm_status tfm_recorder_checkpoint(tfm_recorder *recorder, tfm_error *error) {
  TFM_TRY(tfm_recorder_sync(recorder, error));
  return save_state(recorder, error);
}

void tfm_recorder_end(tfm_recorder *recorder, bool write_failed) {
  tfm_solution_close(&recorder->solution);
  if (write_failed) {
    /* The first fault is the one to report. */
    tfm_error ignored;
    const tfm_extent mark = recorder->flushed;
    tfm_solution_cut(&recorder->solution, mark.frames, mark.solution_bytes, &ignored);
    tfm_history_cut(&recorder->history, mark.history_bytes, &ignored);
  }
  tfm_history_close(&recorder->history);
}

void tfm_recorder_close(tfm_recorder *recorder) {
  tfm_recorder_end(recorder, false);
  tfm_folder_close(recorder->folder);
  json_decref(recorder->settings);
}
