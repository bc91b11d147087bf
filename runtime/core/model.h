/* A case's model, with its parameters bound to the case's values. */
#pragma once

#include <twofluid/case.h>
#include <twofluid/generated.h>
#include <twofluid/status.h>

/* The most fields, and the most trends, which the case language keeps well within. */
enum { TFM_MOST_RESULTS = 512 };

/* Checks that the case and the kernels belong together. Sets the context's numbers, and none of its
 * arrays. Allocates nothing. Those of a program must have been upgraded: see runtime/compat. */
tfm_status tfm_model_open(const tfm_case *setup, const tfm_kernels *kernels, tfm_model *model,
                          tfm_context *context, tfm_error *error);

/* Refuses the kernels of a network. */
tfm_status tfm_require_single_duct(const tfm_kernels *kernels, tfm_error *error);

/* The number of the first such row, or -1. */
ptrdiff_t tfm_row_named(tfm_table table, const char *name);
ptrdiff_t tfm_row_with(tfm_table table, unsigned traits);

/* How many rows have all of these traits. */
size_t tfm_count_with(tfm_table table, unsigned traits);

/* How many values a quantity has on a grid of `cells` cells. */
size_t tfm_count_of(const tfm_quantity *quantity, size_t cells);

/* NULL where the case has none of that name. */
const double *tfm_case_parameter(const tfm_case *setup, const char *name);
const tfm_signal *tfm_case_signal(const tfm_case *setup, const char *name);
const tfm_profile *tfm_case_profile(const tfm_case *setup, const char *name);
const tfm_array *tfm_case_array(const tfm_case *setup, const char *name);

/* A cell's own cross-section. */
tfm_section tfm_section_at(const tfm_case *setup, ptrdiff_t cell);

static inline double tfm_profile_value(const tfm_profile *profile, ptrdiff_t index) {
  return profile->values ? profile->values[index] : profile->constant;
}

/* Whether either end has one of these traits. */
static inline bool tfm_has_end(const tfm_model *model, unsigned traits) {
  return (model->end_traits[0] | model->end_traits[1]) & traits;
}

static inline bool tfm_is_open(const tfm_model *model) {
  return tfm_has_end(model, TFM_FEEDS | TFM_DRAINS);
}

/* +1 for an inlet at the left end, -1 for one at the right, and 0 without one. */
static inline int tfm_feed_direction(const tfm_model *model) {
  return model->end_traits[0] & TFM_FEEDS ? 1 : model->end_traits[1] & TFM_FEEDS ? -1 : 0;
}

/* The case's value for the parameter that has the trait TFM_DRIVES. */
double tfm_drive_of(const tfm_case *setup, const tfm_model *model);

/* What enters at the context's present signals, with the fittings between two places. */
tfm_supply tfm_supply_between(const tfm_model *model, tfm_context *in, double from, double to);

/* Refuses a model in which no force selects an equilibrium. The message says that `needer` needs
 * one, and ends with `otherwise`. Without a `key`, it points to that force's own. */
tfm_status tfm_require_resistance(const tfm_model *model, const char *key, const char *needer,
                                  const char *otherwise, tfm_error *error);
