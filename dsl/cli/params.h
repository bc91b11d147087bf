/* The params that a command changes, and the case with each of them changed a little. */
#pragma once

#include "dsl/cli/analysis.h"
#include "runtime/studies/sensitivity/perturbation.h"

typedef struct tfm_param {
  const char *name, *unit; /* the unit that the case gives it, or "" */
  double value;            /* in that unit */
  double size, zero;       /* of that unit, in SI units */
  double least_size;       /* that a change is a part of, in that unit */
} tfm_param;

typedef struct tfm_params {
  size_t count;
  tfm_param list[TFM_MOST_PERTURBATIONS];
} tfm_params;

/* Adds one. Its texts last as long as `loaded` and `name`. */
tfm_status tfm_add_param(tfm_host *host, tfm_loaded *loaded, const char *option, const char *name,
                         tfm_params *params, tfm_error *error);

/* Adds each of an option's names. */
tfm_status tfm_read_params(tfm_host *host, tfm_loaded *loaded, const tfm_words *names,
                           tfm_params *params, tfm_error *error);

typedef struct tfm_override {
  char text[256];
} tfm_override;

tfm_override tfm_override_of(const tfm_param *param, double value);

/* What to load: the command line's case, with further overrides. */
typedef struct tfm_loading {
  tfm_host *host;
  const tfm_arguments *arguments;
  const char *const *overrides;
  size_t override_count;
} tfm_loading;

typedef struct tfm_perturbed {
  tfm_perturbations all;
  tfm_loaded *loaded[TFM_MOST_PERTURBATIONS];
} tfm_perturbed;

/* `base` is what `loading` gives. Refuses a param that sets nothing, or that changes the number of
 * cells or the kernels. Free them whatever the status. */
tfm_status tfm_perturb(tfm_loading loading, const tfm_loaded *base, const tfm_params *params,
                       tfm_perturbed *perturbed, tfm_error *error);
void tfm_perturbed_free(tfm_perturbed *perturbed);

/* The same for the names of --sensitivity, of which there may be none. `names` takes those. */
tfm_status tfm_perturb_as_asked(tfm_host *host, const tfm_arguments *arguments, tfm_loaded *base,
                                tfm_words *names, tfm_perturbed *perturbed, tfm_error *error);

/* Prints a summary's sensitivities, if it has any. */
void tfm_show_sensitivities(const json_t *summary);
