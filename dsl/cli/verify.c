/* Repeats a run on halved cells, and records how far the main figures change. */
#include "dsl/cli/verify.h"

#include "runtime/core/error.h"
#include "runtime/report/drawing.h"
#include "runtime/results/summary.h"
#include "runtime/studies/findings.h"
#include "runtime/studies/run/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const HEADLINE_FIGURES[] = {
    "inlet_pressure", "peak_inlet_pressure", "pressure_drop", "liquid_inventory",
    "surge_volume",   "cooldown_time",       "energy_final"};

/* A fixed step is halved with the cells, or it might not be stable. */
static tfm_status run_halved(tfm_host *host, const tfm_arguments *arguments, const tfm_case *setup,
                             tfm_run_options options, json_t **summary, tfm_error *error) {
  json_auto_t *settings = json_loads(setup->origin.settings, 0, NULL);
  const double parts = fmax(1, tfm_number_in(settings, "scheme.split"));
  char split[64], step[64];
  snprintf(split, sizeof split, "scheme.split=%.0f", 2 * parts);
  snprintf(step, sizeof step, "time.step=%.17g", setup->time.step / 2);
  tfm_prepared halved;
  TFM_TRY(tfm_prepare(host, arguments, (const char *const[]){split, step},
                      setup->time.step > 0 ? 2 : 1, &halved, error));
  options.folder = NULL, options.resume = false, options.on_warning = NULL;
  const tfm_status status =
      tfm_run_summarised(halved.setup, halved.kernels, &options, summary, error);
  tfm_loaded_free(halved.loaded);
  return status;
}

static json_t *verification_of(const json_t *summary, const json_t *halved) {
  const bool is_open = !isnan(tfm_number_in(summary, "inlet_pressure")) ||
                       !isnan(tfm_number_in(summary, "surge_volume"));
  json_t *figures = json_object();
  for (size_t i = 0; i < TFM_COUNT(HEADLINE_FIGURES); i++) {
    const char *key = HEADLINE_FIGURES[i];
    const double value = tfm_number_in(summary, key), finer = tfm_number_in(halved, key);
    if (isnan(value) || isnan(finer) || (is_open && strcmp(key, "energy_final") == 0)) continue;
    json_object_set_new(
        figures, key,
        TFM_RECORD({"value", value}, {"on_halved_cells", finer}, {"change", finer - value},
                   {"relative_change", finer == value ? 0 : (finer - value) / value}));
  }
  return json_pack("{ss sO sO so sO}", "status", "finished", "cells",
                   json_object_get(halved, "cells"), "steps", json_object_get(halved, "steps"),
                   "figures", figures, "warnings", json_object_get(halved, "warnings"));
}

static tfm_status publish(const char *path, const json_t *summary, tfm_run_result *result,
                          tfm_error *error) {
  char *text = tfm_summary_text(summary);
  if (!text) return TFM_NO_MEMORY(error);
  free(result->summary);
  result->summary = text;
  TFM_AUTO(tfm_folder_release) tfm_folder *folder = NULL;
  TFM_TRY(tfm_folder_open(path, &folder, error));
  TFM_TRY(tfm_summary_draw(folder, summary, error));
  return tfm_summary_write(folder, summary, error);
}

tfm_status tfm_verify(tfm_host *host, const tfm_arguments *arguments, const tfm_case *setup,
                      const tfm_run_options *options, tfm_run_result *result, tfm_error *error) {
  json_auto_t *summary = json_loads(result->summary, 0, NULL), *halved = NULL;
  if (!summary) return TFM_NO_MEMORY(error);
  tfm_error fault;
  const tfm_status verified = run_halved(host, arguments, setup, *options, &halved, &fault);
  json_t *verification = verified == TFM_OK ? verification_of(summary, halved)
                                            : json_pack("{ss so}", "status", "failed", "error",
                                                        tfm_json_text(fault.message));
  if (json_object_set_new(summary, "verification", verification) != 0) return TFM_NO_MEMORY(error);
  TFM_TRY(publish(options->folder, summary, result, error));
  if (verified == TFM_OK) return TFM_OK;
  return TFM_FAIL(error, verified, "the results are in %s, but the run on halved cells failed: %s",
                  options->folder, fault.message);
}
