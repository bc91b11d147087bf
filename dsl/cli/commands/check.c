#include "dsl/cli/command.h"
#include "dsl/cli/describe.h"
#include "dsl/cli/vet.h"
#include "runtime/error.h"
#include "runtime/output/study.h"
#include "runtime/solver/control.h"

static tfm_status print_json(const tfm_arguments *arguments, const tfm_vetted *vetted,
                             tfm_error *error) {
  const tfm_case *setup = vetted->prepared.setup;
  const tfm_statistics statistics = tfm_solver_statistics(vetted->solver);
  json_t *own = json_pack(
      "{ss so sI sf sf sf ss ss so so so sI so ss*}", "status", "valid", "settings",
      json_loads(setup->origin.settings, 0, NULL), "cells", (json_int_t)setup->cells, "length",
      setup->route.distances[setup->route.count - 1], "duct_height", setup->section.height,
      "duct_area", setup->section.area, "method", statistics.method, "stepping",
      statistics.stepping, "step", tfm_json_number(statistics.step), "stable_step",
      tfm_json_number(statistics.stable_step), "expected_steps",
      tfm_json_number(vetted->plan.steps), "frames", (json_int_t)vetted->plan.frames,
      "expected_bytes", tfm_json_number(vetted->plan.bytes), "start", statistics.start);
  if (json_object_update_new(vetted->summary, own) != 0) return TFM_NO_MEMORY(error);
  tfm_print_json(arguments, vetted->summary);
  return TFM_OK;
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  tfm_vetted vetted;
  tfm_status status = tfm_vet(arguments, "check", &vetted, error);
  if (status == TFM_OK && tfm_option_value(arguments, "--json", 0))
    status = print_json(arguments, &vetted, error);
  else if (status == TFM_OK)
    tfm_describe(&vetted);
  tfm_vetted_free(&vetted);
  return status;
}

const tfm_command tfm_check_command = {
    .name = "check",
    .operand = "CASE",
    .summary = "validate a case, and show it as it was understood",
    .rank = 20,
    .reads_case = true,
    .execute = execute,
};
