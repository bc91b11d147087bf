/* Sets a run up as far as its first step, for check and generate. */
#include "dsl/cli/dry_run.h"

#include "runtime/core/error.h"
#include "runtime/results/messages.h"
#include "runtime/results/summary.h"

tfm_status tfm_dry_run_make(const tfm_arguments *arguments, const char *command,
                            tfm_dry_run *dry_run, tfm_error *error) {
  *dry_run = (tfm_dry_run){0};
  TFM_TRY(tfm_host_create(&dry_run->host, error));
  TFM_TRY(tfm_prepare(dry_run->host, arguments, NULL, 0, &dry_run->prepared, error));
  const tfm_case *setup = dry_run->prepared.setup;
  tfm_status status = tfm_solver_create(setup, dry_run->prepared.kernels, &dry_run->solver, error);
  if (status == TFM_OK) status = tfm_plan_run(setup, dry_run->solver, true, &dry_run->plan, error);
  if (status != TFM_OK) tfm_convert_error(setup, NULL, error);
  if (status == TFM_BAD_INPUT) tfm_loaded_place(dry_run->prepared.loaded, error);
  TFM_TRY(status);

  dry_run->summary = tfm_summary_begin(command, &setup->origin);
  if (!dry_run->summary) return TFM_NO_MEMORY(error);
  const char *warning = NULL;
  for (size_t i = 0; (warning = tfm_solver_warning(dry_run->solver, i)); i++) {
    const tfm_message shown = tfm_convert_message(setup, NULL, warning);
    fprintf(stderr, "warning: %s\n", shown.text);
    json_array_append_new(json_object_get(dry_run->summary, "warnings"), tfm_json_text(shown.text));
  }
  return TFM_OK;
}

void tfm_dry_run_free(tfm_dry_run *dry_run) {
  json_decref(dry_run->summary);
  if (dry_run->solver) tfm_solver_destroy(dry_run->solver);
  tfm_loaded_free(dry_run->prepared.loaded);
  tfm_host_destroy(dry_run->host);
}
