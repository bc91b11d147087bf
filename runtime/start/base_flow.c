#include "runtime/start/base_flow.h"

#include "runtime/core/error.h"

static bool is_uniform(const double *values, ptrdiff_t first, ptrdiff_t last) {
  for (ptrdiff_t i = first; i <= last; i++)
    if (fabs(values[i] - values[first]) > 1e-12 * fabs(values[first])) return false;
  return true;
}

/* Over the volume on cells, and over the length on the inner faces. As an offset from one value, so
 * that a uniform state keeps its bits. */
static double mean_of(const tfm_system *system, const double *values, bool on_faces) {
  const tfm_grid *grid = &system->grid;
  const tfm_profile *area = tfm_case_profile(system->setup, "section.area");
  const ptrdiff_t first = on_faces;
  double sum = 0, total = 0;
  for (ptrdiff_t i = first; i < grid->cells; i++) {
    double weight = (tfm_cell_length(grid, i - first) + tfm_cell_length(grid, i)) / 2;
    weight /= grid->mean_length;
    if (area && !on_faces) weight *= tfm_profile_value(area, i);
    sum += weight * (values[i] - values[first]);
    total += weight;
  }
  return values[first] + sum / total;
}

/* Of one section, and with nothing fitted. */
static bool is_plain(const tfm_system *system) {
  return system->model.omissions.count == 0 &&
         tfm_row_with(system->model.parameters, TFM_PLACE) < 0 &&
         !tfm_case_profile(system->setup, "section.area");
}

tfm_status tfm_base_flow_at_start(const tfm_start *start, tfm_base_flow *base_flow,
                                  tfm_error *error) {
  tfm_system *system = start->system;
  const tfm_primitives *first = &system->context.primitives;
  const ptrdiff_t last = system->grid.cells - 1;
  if (system->model.nonuniform_key)
    return TFM_REFUSE(error, system->model.nonuniform_key,
                      "%s %s, so no uniform flow can stand for this case. Remove it for this "
                      "analysis, or run the case%s",
                      system->model.nonuniform_key, system->model.nonuniform_cause,
                      system->setup->wave.amplitude != 0 ? " without its wave" : "");
  *base_flow = (tfm_base_flow){
      .duct = start->duct,
      .flow = {mean_of(system, first->holdup, false), mean_of(system, first->upper_flow, true),
               mean_of(system, first->lower_flow, true)},
      .uniform = tfm_is_straight(&system->grid) && is_plain(system) &&
                 is_uniform(first->holdup, 0, last) && is_uniform(first->lower_flow, 1, last)};
  for (size_t row = 0; row < system->model.signals.count && row < TFM_COUNT(base_flow->signals);
       row++)
    base_flow->signals[row] = system->context.signals[row];
  if (!tfm_feed_direction(&system->model)) return TFM_OK;
  const double holdup =
      system->setup->initial.steady ? start->equilibrium.holdup : base_flow->flow.holdup;
  base_flow->flow = tfm_inlet_flow(system);
  base_flow->flow.holdup = holdup;
  return TFM_OK;
}

static tfm_status read_base_flow(tfm_start *start, double *state __attribute__((unused)),
                                 void *base_flow, tfm_error *error) {
  return tfm_base_flow_at_start(start, base_flow, error);
}

tfm_status tfm_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_base_flow *base_flow, tfm_error *error) {
  return tfm_read_start(setup, kernels, read_base_flow, base_flow, error);
}

tfm_status tfm_unsolved_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                                     tfm_base_flow *base_flow, tfm_error *error) {
  tfm_case unsolved = *setup;
  unsolved.wave = (tfm_wave){0};
  if (setup->initial.steady)
    unsolved.initial = (tfm_initial){.holdup = {.given = true, .constant = 0.5}};
  return tfm_base_flow_of(&unsolved, kernels, base_flow, error);
}
