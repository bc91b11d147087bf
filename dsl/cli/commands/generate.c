/* twofluid generate: writes a C project that solves one case without Lua. */
#include "dsl/cli/command.h"
#include "dsl/cli/dry_run.h"
#include "dsl/cli/project/project.h"
#include "runtime/core/error.h"
#include "runtime/results/summary.h"

#include <stdlib.h>

static tfm_status show(const tfm_arguments *arguments, const tfm_dry_run *dry_run,
                       const tfm_project *project, tfm_error *error) {
  const char *folder = tfm_output_folder(arguments);
  if (!tfm_option_value(arguments, "--json", 0)) {
    if (!tfm_option_value(arguments, "--quiet", 0))
      printf("Wrote a C project to %s. In that folder:\n"
             "  cmake -S . -B build && cmake --build build && build/solver -o results\n",
             folder);
    return TFM_OK;
  }
  json_t *files = json_array();
  for (size_t i = 0; tfm_project_file(project, i).text[0]; i++)
    json_array_append_new(files, json_string(tfm_project_file(project, i).text));
  json_t *members = json_pack("{so so}", "folder", tfm_json_text(folder), "files", files);
  if (json_object_update_new(dry_run->summary, members) != 0) return TFM_NO_MEMORY(error);
  tfm_print_json(arguments, dry_run->summary);
  return TFM_OK;
}

static tfm_status generate(const tfm_arguments *arguments, tfm_dry_run *dry_run, tfm_error *error) {
  TFM_TRY(tfm_dry_run_make(arguments, "generate", dry_run, error));
  tfm_loaded *loaded = dry_run->prepared.loaded;
  tfm_project project = {.setup = dry_run->prepared.setup,
                         .kernel_count = tfm_loaded_part_count(loaded)};
  /* So that the solver can take any method that it may. */
  const bool jacobians[2] = {true, project.setup->duct_count == 0};
  project.kernels = (const char **)calloc(project.kernel_count, sizeof(char *));
  tfm_status status = project.kernels ? TFM_OK : TFM_NO_MEMORY(error);
  for (size_t i = 0; status == TFM_OK && i < project.kernel_count; i++)
    status = tfm_loaded_source(loaded, i, jacobians, project.kernels + i, error);
  if (status == TFM_OK) status = tfm_project_write(tfm_output_folder(arguments), &project, error);
  if (status == TFM_OK) status = show(arguments, dry_run, &project, error);
  free((void *)project.kernels);
  return status;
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
