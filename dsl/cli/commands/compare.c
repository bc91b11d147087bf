/* twofluid compare: runs a case with several integrators and lists their errors and costs. */
#include "dsl/cli/analysis.h"
#include "dsl/cli/columns.h"
#include "runtime/core/error.h"

#include <string.h>

/* Reads an option that lists one or both of `names`. Each entry of `chosen` is an index into
 * `names`. */
static tfm_status read_pair(const tfm_analysis *analysis, const char *option,
                            const char *const names[2], bool chosen[2], size_t *count,
                            tfm_error *error) {
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, option, ',', &words, error));
  for (*count = 0; *count < words.count; ++*count) {
    const char *word = words.words[*count];
    const bool second = strcmp(word, names[1]) == 0;
    if (*count == 2 || (!second && strcmp(word, names[0]) != 0) ||
        (*count == 1 && second == chosen[0]))
      return TFM_FAIL(error, TFM_BAD_INPUT, "%s takes %s, %s or %s,%s; got '%s'", option, names[0],
                      names[1], names[0], names[1],
                      tfm_option_value(analysis->arguments, option, 0));
    chosen[*count] = second;
  }
  return TFM_OK;
}

/* scheme.conserve is compiled into the kernels, so the case is loaded again for each form. */
static tfm_status compare_form(tfm_analysis *analysis, tfm_bench bench, const char *form,
                               const tfm_comparison *comparison, tfm_error *error) {
  char setting[32];
  snprintf(setting, sizeof setting, "scheme.conserve=%s", form);
  tfm_prepared prepared;
  TFM_TRY(tfm_prepare(analysis->host, analysis->arguments, (const char *const[]){setting}, 1,
                      &prepared, error));
  bench.setup = prepared.setup;
  bench.kernels = prepared.kernels;
  const tfm_status status = tfm_compare(&bench, comparison, error);
  tfm_loaded_free(prepared.loaded);
  return status;
}

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  static const char *const switches[] = {"off", "on"}, *const forms[] = {"energy", "momentum"};
  tfm_comparison comparison = {0};
  tfm_words methods;
  TFM_TRY(tfm_option_words(analysis->arguments, "--methods", ',', &methods, error));
  for (; comparison.method_count < methods.count; comparison.method_count++)
    comparison.methods[comparison.method_count] = methods.words[comparison.method_count];
  TFM_TRY(tfm_option_quantities(analysis, "--steps", "s", 1e-15, 1e15, &comparison.steps, error));
  TFM_TRY(tfm_option_quantities(analysis, "--tolerances", "1", 1e-15, 0.1, &comparison.tolerances,
                                error));
  TFM_TRY(read_pair(analysis, "--relaxation", switches, comparison.relaxations,
                    &comparison.relaxation_count, error));
  bool chosen_forms[2] = {false};
  size_t form_count = 0;
  TFM_TRY(read_pair(analysis, "--conserve", forms, chosen_forms, &form_count, error));
  if (comparison.method_count + comparison.steps.count + comparison.tolerances.count +
          comparison.relaxation_count + form_count ==
      0)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "nothing to compare; give --methods, --steps, --tolerances, --conserve or "
                    "--relaxation, such as --methods rk4,verner --steps 0.1,0.05");
  TFM_TRY(tfm_check_comparison(analysis->prepared.setup, &comparison, error));

  tfm_bench bench;
  TFM_TRY(tfm_begin_runs(analysis, &bench, error));
  if (form_count == 0) return tfm_compare(&bench, &comparison, error);
  for (size_t i = 0; i < form_count; i++)
    TFM_TRY(compare_form(analysis, bench, forms[chosen_forms[i]], &comparison, error));
  return TFM_OK;
}

static void show(const json_t *summary) {
  printf("Errors at t = %g s:\n\n", tfm_number_in(summary, "stop"));
  TFM_PRINT_COLUMNS(json_object_get(summary, "runs"), {"method", "method", 0},
                    {"step", "step (s)", 6}, {"rtol", "rtol", 6}, {"conserve", "conserve", 0},
                    {"relaxation", "relaxed", 0}, {"error", "error", 3},
                    {"resolved", "resolved", 0}, {"energy_drift", "energy drift", 3},
                    {"steps", "steps", 0}, {"rhs_evaluations", "evaluations", 0},
                    {"solve_seconds", "seconds", 3});
  tfm_print_field_errors(
      summary, json_object_get(summary, "runs"),
      (const tfm_printed_column[]){
          {"method", "method", 0}, {"step", "step (s)", 6}, {"rtol", "rtol", 6}, {0}});
  puts("\nAgainst these runs. An error is resolved if it is well above theirs and round-off.\n");
  TFM_PRINT_COLUMNS(json_object_get(summary, "references"), {"method", "method", 0},
                    {"step", "step (s)", 6}, {"conserve", "conserve", 0},
                    {"error", "error at most", 2});
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  return tfm_run_analysis(arguments, analyse, show, error);
}

static const tfm_option options[] = {
    {"--methods", "A,B,...", "integrators, from 'twofluid methods' or the case's own", false},
    {"--steps", "X,Y,...", "fixed time steps", false},
    {"--tolerances", "X,Y,...", "values of rtol, for adaptive steps", false},
    {"--conserve", "energy,momentum", "forms of the level gradient", false},
    {"--relaxation", "off,on", "without and with relaxation", false},
    {"--norm", "l1|l2|max", "of the errors (default: l2)", false},
    {0}};

const tfm_command tfm_compare_command = {.name = "compare",
                                         .operand = "CASE",
                                         .summary = "run integrators side by side",
                                         .rank = 42,
                                         .reads_case = true,
                                         .measures_time = true,
                                         .writes_folder = true,
                                         .options = options,
                                         .execute = execute};
