#include "dsl/cli/fit/free_params.h"

#include "runtime/core/error.h"

#include <math.h>

tfm_status tfm_read_free_params(const tfm_analysis *analysis, tfm_free_params *fitted,
                                tfm_error *error) {
  TFM_TRY(tfm_option_words(analysis->arguments, "--free", ',', &fitted->names, error));
  if (fitted->names.count == 0 || fitted->names.count > TFM_MOST_FREE)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "fit needs --free NAME,... with up to %d of the case's params", TFM_MOST_FREE);
  TFM_TRY(tfm_read_params(analysis->host, analysis->prepared.loaded, &fitted->names,
                          &fitted->params, error));
  fitted->problem.free = (int)fitted->names.count;
  for (size_t i = 0; i < fitted->names.count; i++)
    fitted->problem.values[i] = fitted->params.list[i].value;
  return TFM_OK;
}

void tfm_set_free_params(tfm_free_params *fitted, const double *values) {
  for (size_t i = 0; i < fitted->params.count; i++) {
    tfm_param *param = fitted->params.list + i;
    param->value = values[i];
    param->least_size = fitted->problem.scales[i];
    fitted->texts[i] = tfm_override_of(param, values[i]);
    fitted->overrides[i] = fitted->texts[i].text;
  }
}

static void report_parameter(const tfm_free_params *fitted, size_t index, const char *unsolved,
                             json_t *parameters, tfm_findings *findings) {
  const char *name = fitted->names.words[index];
  const double value = fitted->problem.values[index],
               error = fitted->problem.standard_errors[index];
  json_t *entry = TFM_RECORD({"value", value}, {"standard_error", error});
  if (*fitted->params.list[index].unit)
    tfm_put(findings, entry, "unit", tfm_json_text(fitted->params.list[index].unit));
  tfm_put(findings, parameters, name, entry);
  if (fitted->problem.on_limit[index])
    tfm_add_warning(findings,
                    "%s ends beside values that the case refuses or that %s, so it lies on a limit "
                    "and has no standard error",
                    name, unsolved);
  else if (fitted->problem.has_no_effect[index])
    tfm_add_warning(findings, "the data cannot determine %s: no prediction depends on it", name);
  else if (isinf(error))
    tfm_add_warning(findings,
                    "the data cannot determine %s apart from the other free params, which can "
                    "stand in for it; fix one of them",
                    name);
  else if (isnan(error))
    tfm_add_warning(
        findings,
        "there are only as many measured values as params, so there are no standard errors");
  else if (error > fabs(value))
    tfm_add_warning(findings, "the data cannot determine %s: its standard error exceeds its value",
                    name);
}

void tfm_note_free_params(const tfm_free_params *fitted, const char *unsolved,
                          tfm_findings *findings) {
  json_t *parameters = json_object();
  for (size_t i = 0; i < fitted->names.count; i++)
    report_parameter(fitted, i, unsolved, parameters, findings);
  tfm_note(findings, "parameters", parameters);
  if (!fitted->problem.converged)
    tfm_add_warning(findings,
                    "the search ended before it had settled; start it again from these values");
}

void tfm_show_free_params(const json_t *summary) {
  json_t *parameters = json_object_get(summary, "parameters");
  const char *name = NULL;
  const json_t *entry = NULL;
  json_object_foreach(parameters, name, entry) {
    const char *unit = tfm_text_in(entry, "unit");
    const double error = tfm_number_in(entry, "standard_error");
    printf("  %s = %.7g%s%s, ", name, tfm_number_in(entry, "value"), unit ? " " : "",
           unit ? unit : "");
    if (isnan(error))
      puts("with no standard error");
    else
      printf("standard error %.2g\n", error);
  }
}
