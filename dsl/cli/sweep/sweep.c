/* Opens a sweep: reads its axes, checks that a run of it loads, and hashes its inputs. */
#include "dsl/cli/sweep/sweep.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"

#include <string.h>
#include <time.h>
#include <xxhash.h>

tfm_status tfm_sweep_load(const tfm_sweep *sweep, size_t run, tfm_loaded **loaded,
                          tfm_error *error) {
  const size_t count = json_array_size(sweep->axes.names);
  const char *overrides[count];
  json_auto_t *texts = json_array();
  for (size_t i = 0; i < count; i++) {
    json_t *text =
        json_sprintf("%s=%s", tfm_axes_name(&sweep->axes, i), tfm_axes_value(&sweep->axes, run, i));
    if (json_array_append_new(texts, text) != 0) return TFM_NO_MEMORY(error);
    overrides[i] = json_string_value(text);
  }
  return tfm_load_case(sweep->host, sweep->arguments, overrides, count, loaded, error);
}

/* Looks for one run that loads, which shows that the case and the varied names are valid. STRIDE is
 * a prime above the number of runs, so the tries repeat no run and spread over every axis. */
static tfm_status load_any_run(const tfm_sweep *sweep, tfm_loaded **loaded, tfm_error *error) {
  enum { STRIDE = 618041, MOST_TRIES = 1000, MOST_SECONDS = 3 };
  const size_t runs = sweep->axes.runs;
  const clock_t deadline = clock() + MOST_SECONDS * CLOCKS_PER_SEC;
  tfm_status status = tfm_sweep_load(sweep, 0, loaded, error);
  if (status != TFM_BAD_INPUT) return status;
  for (size_t tries = 1; tries < runs && tries < MOST_TRIES && clock() < deadline; tries++) {
    tfm_error next;
    status = tfm_sweep_load(sweep, tries * STRIDE % runs, loaded, &next);
    if (status == TFM_MACHINE_FAULT) *error = next;
    if (status != TFM_BAD_INPUT) return status;
  }
  return TFM_BAD_INPUT;
}

static uint64_t hash_text(const char *text, uint64_t seed) {
  return text ? XXH3_64bits_withSeed(text, strlen(text), seed) : seed;
}

static tfm_status identify(tfm_sweep *sweep, const tfm_origin *origin, tfm_error *error) {
  json_t *overrides = json_array();
  const tfm_request request = tfm_request_of(sweep->arguments);
  tfm_sweep_identity *identity = &sweep->identity;
  for (size_t i = 0; i < request.override_count; i++) {
    identity->overrides = hash_text(request.overrides[i], identity->overrides);
    json_array_append_new(overrides, json_string(request.overrides[i]));
  }
  for (size_t column = 0; column < json_array_size(sweep->axes.names); column++) {
    identity->values = hash_text(tfm_axes_name(&sweep->axes, column), identity->values);
    for (size_t run = 0; run < sweep->axes.runs; run++)
      identity->values = hash_text(tfm_axes_value(&sweep->axes, run, column), identity->values);
  }
  identity->version = hash_text(TFM_VERSION, 0);
  identity->text = hash_text(origin->text, 0);
  identity->settings = hash_text(origin->settings, 0);

  /* The origin's overrides include the values of one run, which are not the sweep's. */
  sweep->summary = tfm_summary_begin("sweep", origin);
  if (json_object_set_new(sweep->summary, "overrides", overrides) != 0) return TFM_NO_MEMORY(error);
  return TFM_OK;
}

static tfm_status note_units(tfm_sweep *sweep, tfm_loaded *loaded, tfm_error *error) {
  json_t *units = json_object();
  if (json_object_set_new(sweep->summary, "units", units) != 0) return TFM_NO_MEMORY(error);
  for (size_t column = 0; column < json_array_size(sweep->axes.names); column++) {
    const char *name = tfm_axes_name(&sweep->axes, column), *unit = NULL;
    TFM_TRY(tfm_loaded_unit(loaded, name, &unit, error));
    if (*unit && json_object_set_new(units, name, json_string(unit)) != 0)
      return TFM_NO_MEMORY(error);
  }
  return TFM_OK;
}

tfm_status tfm_sweep_open(const tfm_arguments *arguments, tfm_sweep *sweep, tfm_error *error) {
  *sweep = (tfm_sweep){.arguments = arguments,
                       .keep_results = tfm_option_value(arguments, "--keep-results", 0) != NULL,
                       .resume = tfm_option_value(arguments, "--resume", 0) != NULL};
  TFM_TRY(tfm_host_create(&sweep->host, error));
  TFM_TRY(tfm_axes_read(sweep->host, arguments, &sweep->axes, error));
  tfm_loaded *loaded = NULL;
  TFM_TRY(load_any_run(sweep, &loaded, error));
  tfm_status status = identify(sweep, &tfm_loaded_case(loaded)->origin, error);
  if (status == TFM_OK) status = note_units(sweep, loaded, error);
  tfm_loaded_free(loaded);
  return status;
}

void tfm_sweep_close(tfm_sweep *sweep) {
  json_decref(sweep->summary);
  tfm_axes_free(&sweep->axes);
  tfm_host_destroy(sweep->host);
}
