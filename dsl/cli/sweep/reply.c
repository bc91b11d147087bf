/* One run of a sweep, from its number to its reply. */
#include "dsl/cli/sweep/sweep.h"

#include "dsl/cli/terminal.h"
#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/studies/network_figures.h"
#include "runtime/studies/run/run.h"

#include <stdio.h>
#include <string.h>

/* A row takes the scalars of a run's summary, except those that the sweep reports elsewhere. */
static bool belongs_in_row(const char *key, const json_t *value) {
  static const char *const left_out[] = {
      "format_version", "twofluid_version", "command",      "case",
      "title",          "case_text",        "output_units", "error"};
  for (size_t i = 0; i < TFM_COUNT(left_out); i++)
    if (strcmp(key, left_out[i]) == 0) return false;
  return !json_is_array(value) && !json_is_object(value);
}

static json_t *join_warnings(const json_t *warnings) {
  json_t *text = json_string("");
  for (size_t i = 0; text && i < json_array_size(warnings); i++) {
    json_t *longer = json_sprintf("%s%s%s", json_string_value(text), i ? " | " : "",
                                  json_string_value(json_array_get(warnings, i)));
    json_decref(text);
    text = longer;
  }
  return text;
}

/* As NAME_key, like the trends. */
static void add_parts(json_t *row, json_t *parts, const char *const *keys) {
  const char *name = NULL;
  const json_t *part = NULL;
  json_object_foreach(parts, name, part) {
    for (const char *const *key = keys; *key; key++) {
      json_auto_t *column = json_sprintf("%s_%s", name, *key);
      json_t *value = json_object_get(part, *key);
      if (json_is_number(value)) json_object_set(row, json_string_value(column), value);
    }
  }
}

/* `summary` is NULL for a run that never began, and `reason` for one that finished. */
static json_t *row_of(json_t *summary, const char *reason) {
  json_t *row = json_pack("{ss so}", "status", reason ? "failed" : "finished", "reason",
                          reason ? tfm_json_text(reason) : json_null());
  const char *key = NULL;
  json_t *value = NULL;
  json_object_foreach(summary, key, value) {
    if (belongs_in_row(key, value)) json_object_set_nocheck(row, key, value);
    if (strcmp(key, "warnings") == 0) json_object_set_new(row, key, join_warnings(value));
  }
  add_parts(row, json_object_get(summary, "nodes"), tfm_node_figures);
  add_parts(row, json_object_get(summary, "ducts"), tfm_duct_figures);
  return row;
}

static char *reply_with(size_t run, const char *key, json_t *value, const char *notice) {
  json_auto_t *reply = json_pack("{sI so so*}", "run", (json_int_t)run, key, value, "notice",
                                 notice ? tfm_json_text(notice) : NULL);
  return json_dumps(reply, JSON_COMPACT);
}

char *tfm_failed_reply(size_t run, const char *reason) {
  return reply_with(run, "row", row_of(NULL, reason), NULL);
}

char *tfm_fault_reply(size_t run, const char *fault) {
  return reply_with(run, "fault", tfm_json_text(fault), NULL);
}

static bool is_uninterrupted(const tfm_progress *progress, void *context) {
  (void)progress, (void)context;
  return !tfm_caught_signal();
}

static tfm_status solve_into_folder(const tfm_sweep *sweep, size_t run, const tfm_case *setup,
                                    const tfm_kernels *kernels, tfm_run_options options,
                                    json_t **summary, tfm_error *error) {
  const char *base = tfm_output_folder(sweep->arguments);
  TFM_AUTO_FREE char *folder = NULL;
  if (asprintf(&folder, "%s/runs/%0*zu", base, snprintf(NULL, 0, "%zu", sweep->axes.runs),
               run + 1) < 0)
    return TFM_NO_MEMORY(error);
  options.folder = folder;
  options.resume = sweep->resume;
  tfm_status status = tfm_run_summarised(setup, kernels, &options, summary, error);
  if (options.resume && status == TFM_BAD_INPUT && !*summary) {
    /* The journal shows that the case is unchanged, so a checkpoint that does not match it was left
     * by an earlier sweep. Start this run afresh. */
    options.resume = false;
    status = tfm_run_summarised(setup, kernels, &options, summary, error);
  }
  if (*summary) json_object_set_new(*summary, "folder", json_string(folder + strlen(base) + 1));
  return status;
}

static tfm_status solve(const tfm_sweep *sweep, size_t run, tfm_loaded *loaded,
                        tfm_ready_kernels *ready, json_t **summary, tfm_error *error) {
  TFM_TRY(tfm_loaded_kernels(loaded, ready, error));
  const tfm_case *setup = tfm_loaded_case(loaded);
  const tfm_run_options options = {
      .threads = 1, .compiled = ready->compiled, .on_progress = is_uninterrupted};
  const tfm_status status =
      sweep->keep_results
          ? solve_into_folder(sweep, run, setup, ready->kernels, options, summary, error)
          : tfm_run_summarised(setup, ready->kernels, &options, summary, error);
  if (status == TFM_BAD_INPUT) tfm_loaded_place(loaded, error);
  return status;
}

char *tfm_sweep_run(const tfm_sweep *sweep, size_t run) {
  tfm_error error = {0};
  tfm_loaded *loaded = NULL;
  tfm_ready_kernels ready = {0};
  json_auto_t *summary = NULL;
  tfm_status status = tfm_sweep_load(sweep, run, &loaded, &error);
  if (status == TFM_OK) status = solve(sweep, run, loaded, &ready, &summary, &error);

  /* A signal may also have killed the C compiler, so after one the run's outcome means nothing. */
  char *line = NULL;
  if (tfm_caught_signal())
    line = reply_with(run, "signal", json_integer(tfm_caught_signal()), NULL);
  else if (status == TFM_MACHINE_FAULT)
    line = tfm_fault_reply(run, error.message);
  else
    line = reply_with(run, "row", row_of(summary, status == TFM_OK ? NULL : error.message),
                      ready.notice);
  tfm_loaded_free(loaded);
  return line;
}
