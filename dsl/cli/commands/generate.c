/* twofluid generate: writes a C project that solves one case without Lua. */
#include "dsl/cli/command.h"
#include "dsl/cli/dry_run.h"
#include "dsl/cli/project/project.h"
#include "runtime/core/error.h"
#include "runtime/results/summary.h"

static tfm_status show(const tfm_arguments *arguments, const tfm_dry_run *dry_run,
                       tfm_error *error) {
  const char *folder = tfm_output_folder(arguments);
  if (!tfm_option_value(arguments, "--json", 0)) {
    if (!tfm_option_value(arguments, "--quiet", 0))
      printf("Wrote a C project to %s. In that folder:\n"
             "  cmake -S . -B build && cmake --build build && build/solver -o results\n",
             folder);
    return TFM_OK;
  }
  json_t *files = json_array();
  for (size_t i = 0; tfm_project_file(i); i++)
    json_array_append_new(files, json_string(tfm_project_file(i)));
  json_t *members = json_pack("{so so}", "folder", tfm_json_text(folder), "files", files);
  if (json_object_update_new(dry_run->summary, members) != 0) return TFM_NO_MEMORY(error);
  tfm_print_json(arguments, dry_run->summary);
  return TFM_OK;
}

static tfm_status generate(const tfm_arguments *arguments, tfm_dry_run *dry_run, tfm_error *error) {
  TFM_TRY(tfm_dry_run_make(arguments, "generate", dry_run, error));
  const bool jacobians[2] = {true, true}; /* so that the solver can take any method */
  const char *source = NULL;
  TFM_TRY(tfm_loaded_source(dry_run->prepared.loaded, jacobians, &source, error));
  TFM_TRY(tfm_project_write(tfm_output_folder(arguments), dry_run->prepared.setup, source, error));
  return show(arguments, dry_run, error);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  tfm_dry_run dry_run;
  const tfm_status status = generate(arguments, &dry_run, error);
  tfm_dry_run_free(&dry_run);
  return status;
}

const tfm_command tfm_generate_command = {
    .name = "generate",
    .operand = "CASE",
    .summary = "write a C project that solves the case without Lua",
    .rank = 25,
    .reads_case = true,
    .writes_folder = true,
    .execute = execute,
};
