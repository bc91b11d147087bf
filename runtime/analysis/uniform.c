/* Calls to the generated kernels for states that belong to no grid. */
#include "runtime/analysis/uniform.h"

enum { BATCH = 8, PADDED = BATCH + 2 * TFM_PADDING };

typedef struct batch {
  double holdup[PADDED], flux[PADDED];
  double values[TFM_UNIFORM_COUNT][BATCH + TFM_PADDING];
} batch;

/* The padding repeats the nearest state: vector logarithms are slow on anything invalid. */
static tfm_inputs fill(batch *states, const tfm_duct *duct, double superficial_upper,
                       double superficial_lower, size_t count, const double *holdups) {
  for (size_t i = 0; i < PADDED; i++) {
    const size_t index = i < TFM_PADDING ? 0 : i - TFM_PADDING;
    states->holdup[i] = holdups[index < count ? index : count - 1];
    states->flux[i] = superficial_lower;
  }
  tfm_inputs inputs = duct->inputs;
  inputs.holdup = states->holdup + TFM_PADDING;
  inputs.flux = states->flux + TFM_PADDING;
  inputs.mixture = superficial_upper + superficial_lower;
  inputs.mixture_rate = 0;
  return inputs;
}

static void evaluate(batch *states, const tfm_duct *duct, double superficial_upper,
                     double superficial_lower, size_t count, const double *holdups) {
  const tfm_inputs inputs =
      fill(states, duct, superficial_upper, superficial_lower, count, holdups);
  double *rows[TFM_UNIFORM_COUNT];
  for (size_t k = 0; k < TFM_UNIFORM_COUNT; k++)
    rows[k] = states->values[k];
  const tfm_fields fields = {.values = rows};
  tfm_totals totals;
  duct->kernels->uniform(&inputs, &fields, &totals, 0, (ptrdiff_t)count);
}

tfm_linear tfm_linearise(const tfm_duct *duct, tfm_flow flow) {
  batch states;
  evaluate(&states, duct, flow.superficial_upper, flow.superficial_lower, 1, &flow.holdup);
  tfm_linear linear = {.critical_slip = states.values[TFM_UNIFORM_CRITICAL_SLIP][0]};
  for (size_t k = 0; k < TFM_RESPONSE_COUNT; k++) {
    linear.flux_rate[k] = states.values[TFM_UNIFORM_FLUX_RATE + k][0];
    linear.pressure_gradient[k] = states.values[TFM_UNIFORM_PRESSURE_GRADIENT + k][0];
  }
  return linear;
}

void tfm_imbalances(const tfm_duct *duct, double superficial_upper, double superficial_lower,
                    size_t count, const double *holdups, double *imbalances) {
  batch states;
  for (size_t first = 0; first < count; first += BATCH) {
    const size_t size = count - first < BATCH ? count - first : BATCH;
    evaluate(&states, duct, superficial_upper, superficial_lower, size, holdups + first);
    for (size_t i = 0; i < size; i++)
      imbalances[first + i] = states.values[TFM_UNIFORM_FLUX_RATE + TFM_VALUE][i];
  }
}

double tfm_level_at(const tfm_duct *duct, double holdup) {
  batch states;
  const tfm_inputs inputs = fill(&states, duct, 0, 0, 1, &holdup);
  const tfm_fields fields = {.level = states.values[0],
                             .interface_width = states.values[1],
                             .wetted_perimeter = states.values[2]};
  tfm_totals totals;
  duct->kernels->cells(&inputs, &fields, &totals, 0, 1);
  return fields.level[0];
}
