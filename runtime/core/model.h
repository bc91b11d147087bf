/* A case's model, with its parameters bound to the case's values. */
#ifndef TFM_MODEL_H
#define TFM_MODEL_H

#include <twofluid/case.h>
#include <twofluid/kernels.h>
#include <twofluid/status.h>

/* The most fields, and the most trends, which the case language keeps well within. */
enum { TFM_MOST_RESULTS = 512 };

/* Checks that the case and the kernels belong together. Sets the context's numbers, and none of its
 * arrays. Allocates nothing. */
tfm_status tfm_model_open(const tfm_case *setup, const tfm_kernels *kernels, tfm_model *model,
                          tfm_context *context, tfm_error *error);

/* The row's number, or -1. */
ptrdiff_t tfm_row_named(tfm_table table, const char *name);

/* How many values a quantity has on a grid of `cells` cells. */
size_t tfm_count_of(const tfm_quantity *quantity, size_t cells);

/* NULL where the case has none of that name. */
const double *tfm_case_parameter(const tfm_case *setup, const char *name);
const tfm_signal *tfm_case_signal(const tfm_case *setup, const char *name);
const tfm_profile *tfm_case_profile(const tfm_case *setup, const char *name);

/* A cell's own cross-section. */
tfm_section tfm_section_at(const tfm_case *setup, ptrdiff_t cell);

static inline double tfm_profile_value(const tfm_profile *profile, ptrdiff_t index) {
  return profile->values ? profile->values[index] : profile->constant;
}

const char *tfm_end_name(tfm_end end);

/* +1 for an inflow at the left end, -1 for one at the right, and 0 without one. */
static inline int tfm_inflow_direction(const tfm_case *setup) {
  return setup->left.kind == TFM_INFLOW ? 1 : setup->right.kind == TFM_INFLOW ? -1 : 0;
}

#endif
