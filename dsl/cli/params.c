#include "dsl/cli/params.h"

#include "runtime/core/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double CHANGE = 1e-6; /* of a param's size */

tfm_status tfm_add_param(tfm_host *host, tfm_loaded *loaded, const char *option, const char *name,
                         tfm_params *params, tfm_error *error) {
  for (size_t i = 0; i < params->count; i++)
    if (strcmp(params->list[i].name, name) == 0)
      return TFM_FAIL(error, TFM_BAD_INPUT, "%s names '%s' twice", option, name);
  if (params->count == TFM_MOST_PERTURBATIONS)
    return TFM_FAIL(error, TFM_BAD_INPUT, "%s takes at most %d params", option,
                    TFM_MOST_PERTURBATIONS);
  const char *text = NULL;
  TFM_TRY(tfm_loaded_param(loaded, name, &text, error));
  char *unit = NULL;
  tfm_param *param = params->list + params->count++;
  *param = (tfm_param){.name = name, .value = strtod(text, &unit)};
  param->unit = unit + strspn(unit, " ");
  if (unit != text && isfinite(param->value) &&
      strlen(name) + strlen(text) < sizeof(tfm_override) - 32 &&
      tfm_host_unit_in_si(host, param->unit, &param->size, &param->zero, error) == TFM_OK)
    return TFM_OK;
  return TFM_FAIL(error, TFM_BAD_INPUT,
                  "%s: the param '%.60s' is '%.60s', and only a number can be %s", option, name,
                  text, strcmp(option, "--free") == 0 ? "fitted" : "changed a little");
}

tfm_status tfm_read_params(tfm_host *host, tfm_loaded *loaded, const tfm_words *names,
                           tfm_params *params, tfm_error *error) {
  params->count = 0;
  for (size_t i = 0; i < names->count; i++)
    TFM_TRY(tfm_add_param(host, loaded, names->option, names->words[i], params, error));
  return TFM_OK;
}

tfm_override tfm_override_of(const tfm_param *param, double value) {
  tfm_override override;
  snprintf(override.text, sizeof override.text, "%s=%.17g%s%s", param->name, value,
           *param->unit ? " " : "", param->unit);
  return override;
}

/* A single duct is its own only one. */
static const tfm_case *duct_of(const tfm_case *setup, size_t number) {
  return number < setup->duct_count ? setup->ducts[number].setup : number == 0 ? setup : NULL;
}

/* The settings leave out the params of compiled functions. */
static bool is_same_case(const tfm_case *one, const tfm_case *other) {
  for (size_t i = 0; duct_of(one, i); i++) {
    const tfm_case *duct = duct_of(one, i), *changed = duct_of(other, i);
    if (duct->parameter_count != changed->parameter_count) return false;
    for (size_t k = 0; k < duct->parameter_count; k++)
      if (duct->parameters[k].value < changed->parameters[k].value ||
          duct->parameters[k].value > changed->parameters[k].value)
        return false;
  }
  return strcmp(one->origin.settings, other->origin.settings) == 0;
}

static tfm_status check_alike(const tfm_loaded *base, const tfm_loaded *loaded,
                              const tfm_param *param, tfm_error *error) {
  const tfm_case *one = tfm_loaded_case(base), *other = tfm_loaded_case(loaded);
  if (!tfm_same_structure(base, loaded))
    return TFM_FAIL(
        error, TFM_BAD_INPUT,
        "the least change of %s from %g changes the structure of the kernels, as when it "
        "adds a term or a fitting, so there is no derivative by it. Set it to a value "
        "away from that switch",
        param->name, param->value);
  for (size_t i = 0; duct_of(one, i); i++)
    if (duct_of(one, i)->cells != duct_of(other, i)->cells)
      return TFM_FAIL(
          error, TFM_BAD_INPUT,
          "the least change of %s from %g changes the grid from %zu to %zu cells, so there "
          "is no derivative by it. Give a fixed number of cells, or a slightly other value",
          param->name, param->value, one->cells, other->cells);
  if (!is_same_case(one, other)) return TFM_OK;
  return TFM_FAIL(
      error, TFM_BAD_INPUT,
      "nothing in the case depends on the param %s: a small change of it changes no key. "
      "It is unused, rounded, or only compared with something",
      param->name);
}

/* At an upper limit the change goes downwards. */
static tfm_status load_changed(tfm_loading loading, const tfm_param *param, double *change,
                               tfm_loaded **loaded, tfm_error *error) {
  const char *overrides[loading.override_count + 1];
  for (size_t i = 0; i < loading.override_count; i++)
    overrides[i] = loading.overrides[i];
  for (int tries = 0; tries < 2; tries++, *change = -*change) {
    const tfm_override override = tfm_override_of(param, param->value + *change);
    overrides[loading.override_count] = override.text;
    const tfm_status status = tfm_load_case(loading.host, loading.arguments, overrides,
                                            loading.override_count + 1, loaded, error);
    if (status != TFM_BAD_INPUT) return status;
  }
  return TFM_FAIL(error, TFM_BAD_INPUT, "there is no derivative by %s, which %s: %s", param->name,
                  strstr(error->message, "cells") ? "sets the grid" : "cannot change a little",
                  error->message);
}

tfm_status tfm_perturb(tfm_loading loading, const tfm_loaded *base, const tfm_params *params,
                       tfm_perturbed *perturbed, tfm_error *error) {
  *perturbed = (tfm_perturbed){0};
  for (size_t i = 0; i < params->count; i++) {
    const tfm_param *param = params->list + i;
    const double size = fmax(fabs(param->value + param->zero / param->size), param->least_size);
    double own = CHANGE * (size > 0 ? size : 1);
    TFM_TRY(load_changed(loading, param, &own, perturbed->loaded + i, error));
    TFM_TRY(check_alike(base, perturbed->loaded[i], param, error));
    perturbed->all.list[perturbed->all.count++] =
        (tfm_perturbation){param->name, tfm_loaded_case(perturbed->loaded[i]),
                           param->value * param->size + param->zero, own * param->size};
  }
  return TFM_OK;
}

void tfm_perturbed_free(tfm_perturbed *perturbed) {
  for (size_t i = 0; i < TFM_MOST_PERTURBATIONS; i++)
    tfm_loaded_free(perturbed->loaded[i]);
}

tfm_status tfm_perturb_as_asked(tfm_host *host, const tfm_arguments *arguments, tfm_loaded *base,
                                tfm_words *names, tfm_perturbed *perturbed, tfm_error *error) {
  tfm_params params;
  *perturbed = (tfm_perturbed){0};
  TFM_TRY(tfm_option_words(arguments, "--sensitivity", ',', names, error));
  TFM_TRY(tfm_read_params(host, base, names, &params, error));
  return tfm_perturb((tfm_loading){host, arguments, NULL, 0}, base, &params, perturbed, error);
}
