/* Calls to the generated kernels for states that belong to no grid. */
#include "runtime/uniform/uniform.h"

#include "runtime/core/model.h"
#include "runtime/core/text.h"

#include <string.h>

enum {
  BATCH = TFM_UNIFORM_BATCH,
  MOST_ROWS = TFM_WAVE_VARIABLES * TFM_WAVE_VARIABLES * TFM_WAVE_ORDERS
};

_Static_assert((int)TFM_UNIFORM_COUNT <= (int)MOST_ROWS, "every pass's rows need a place");

typedef struct batch {
  double values[TFM_UNIFORM_COUNT][BATCH];
} batch;

/* Spare lanes repeat the last state: vector logarithms are slow on anything invalid. */
void tfm_call_uniform(tfm_uniform_pass *pass, const tfm_duct *duct, tfm_flow flow, size_t count,
                      const double *holdups, size_t rows, double (*results)[TFM_UNIFORM_BATCH]) {
  double padded[BATCH], *responses[MOST_ROWS];
  for (size_t i = 0; i < BATCH; i++)
    padded[i] = holdups[i < count ? i : count - 1];
  for (size_t k = 0; k < rows; k++)
    responses[k] = results[k];
  const tfm_uniform_flows flows = {
      padded,    flow.superficial_upper, flow.superficial_lower, duct->slope,
      responses, duct->pressure};
  pass(&duct->context, &flows, 0, (ptrdiff_t)count);
}

static void evaluate(batch *results, const tfm_duct *duct, double superficial_upper,
                     double superficial_lower, size_t count, const double *holdups) {
  tfm_call_uniform(duct->model.uniform, duct, (tfm_flow){0, superficial_upper, superficial_lower},
                   count, holdups, TFM_UNIFORM_COUNT, results->values);
}

static tfm_linear linearise_one_fluid(const tfm_duct *duct, tfm_flow flow) {
  const double trace = 1e-12;
  flow.holdup = flow.holdup == 0 ? trace : 1 - trace;
  const tfm_linear near = tfm_linearise(duct, flow);
  double responses[TFM_REGIME_RESPONSES][BATCH];
  responses[TFM_GRADIENT_IF_ALONE][0] = near.pressure_gradient[TFM_VALUE];
  if (duct->model.regime)
    tfm_call_uniform(duct->model.regime, duct, flow, 1, &flow.holdup, TFM_REGIME_RESPONSES,
                     responses);
  return (tfm_linear){.pressure_gradient[TFM_VALUE] = responses[TFM_GRADIENT_IF_ALONE][0],
                      .critical_slip = INFINITY,
                      .density_upper = near.density_upper,
                      .density_lower = near.density_lower};
}

tfm_linear tfm_linearise(const tfm_duct *duct, tfm_flow flow) {
  if (tfm_is_one_fluid(flow)) return linearise_one_fluid(duct, flow);
  batch states;
  evaluate(&states, duct, flow.superficial_upper, flow.superficial_lower, 1, &flow.holdup);
  tfm_linear linear = {.critical_slip = states.values[TFM_UNIFORM_CRITICAL_SLIP][0],
                       .density_upper = states.values[TFM_UNIFORM_DENSITY_UPPER][0],
                       .density_lower = states.values[TFM_UNIFORM_DENSITY_LOWER][0]};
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

double tfm_move_duct(tfm_duct *duct, const tfm_case *setup, ptrdiff_t cell) {
  duct->context.section = tfm_section_at(setup, cell);
  for (size_t i = 0; i < setup->profile_count; i++) {
    const ptrdiff_t row = tfm_row_named(duct->model.parameters, setup->profiles[i].name);
    if (row >= 0)
      duct->context.parameters[row] = tfm_profile_value(&setup->profiles[i].profile, cell);
  }
  return setup->section.area / duct->context.section.area;
}

bool tfm_cells_are_alike(const tfm_model *model, const tfm_case *setup, ptrdiff_t cell,
                         ptrdiff_t other) {
  for (size_t i = 0; i < setup->profile_count; i++) {
    const tfm_named_profile *named = &setup->profiles[i];
    if (tfm_profile_value(&named->profile, cell) != tfm_profile_value(&named->profile, other) &&
        (tfm_starts_with(named->name, "section.") ||
         tfm_row_named(model->parameters, named->name) >= 0))
      return false;
  }
  return true;
}
