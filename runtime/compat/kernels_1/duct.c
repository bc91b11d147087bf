#include "runtime/compat/kernels_1/duct.h"

#include <string.h>
#include <twofluid/routines.h>

tfm_inputs tfm_1_inputs(const tfm_context *in) {
  const double *parameters = in->parameters;
  return (tfm_inputs){.inlet_face = -INFINITY,
                      .step = in->step,
                      .cell_length = in->cell_length,
                      .gravity = parameters[GRAVITY],
                      .surface_tension = parameters[SURFACE_TENSION],
                      .roughness = parameters[ROUGHNESS],
                      .density_upper = parameters[DENSITY_UPPER],
                      .density_lower = parameters[DENSITY_LOWER],
                      .viscosity_upper = parameters[VISCOSITY_UPPER],
                      .viscosity_lower = parameters[VISCOSITY_LOWER],
                      .axial_viscosity_upper = parameters[AXIAL_UPPER],
                      .axial_viscosity_lower = parameters[AXIAL_LOWER],
                      .section = in->section};
}

duct_state tfm_1_state(const tfm_context *in, double *values) {
  return (duct_state){values, TFM_FIELD(values, 0), TFM_FIELD(values, 1)};
}

void tfm_1_set_ghosts(const duct *view, duct_state state) {
  /* Tables and logarithms are slow on the garbage that a vector's spare lanes would hold. */
  const bool fussy = view->kernels->friction || view->inputs.section.piece_count > 0;
  const ptrdiff_t ghosts = view->kernels->halo + (fussy ? WIDEST_VECTOR : 0);
  if (view->periodic) {
    tfm_wrap(state.holdup, view->cells, ghosts);
    tfm_wrap(state.flux, view->cells, ghosts);
    return;
  }
  tfm_mirror_cells(state.holdup, view->cells, ghosts);
  tfm_mirror_faces(state.flux, view->cells, ghosts, view->sides[0].kind == TFM_CLOSED ? -1 : 1,
                   view->sides[1].kind == TFM_CLOSED ? -1 : 1);
}

tfm_totals tfm_1_probe(duct *view, tfm_kernel *kernel, const duct_side *side) {
  /* The face becomes the kernel's first, so that its results fit in a short array. */
  tfm_inputs inputs = view->inputs;
  inputs.holdup += side->face;
  inputs.flux += side->face;
  inputs.elevation += side->face;
  inputs.normal_gravity += side->face;
  inputs.inlet_face -= (double)side->face;
  if (inputs.earlier_holdup) {
    inputs.earlier_holdup += side->face;
    inputs.earlier_flux += side->face;
  }
  double *values[TFM_END_COUNT];
  for (int value = 0; value < TFM_END_COUNT; value++)
    values[value] = view->end_values[value];
  tfm_totals totals = {0};
  kernel(&inputs, &(tfm_fields){.values = values}, &totals, 0, 1);
  return totals;
}

/* The flux is one condition. A second, the hold-up, is right only if both waves enter. */
static void bind_inlet(duct *view) {
  tfm_context *in = view->in;
  const duct_side *side = view->inlet;
  const tfm_reading *signals = in->signals;
  const double inward = (double)side->inward, given = signals[INFLOW_HOLDUP].value;
  view->upper = inward * signals[INFLOW_UPPER].value;
  view->lower = inward * signals[INFLOW_LOWER].value;
  view->lower_rate = inward * signals[INFLOW_LOWER].rate;
  view->inputs.mixture_rate = inward * signals[INFLOW_UPPER].rate + view->lower_rate;
  view->inputs.inlet_face = (double)side->face;
  view->inputs.inlet_holdup = view->state.holdup[side->cell];
  tfm_1_probe(view, view->kernels->speeds, side);
  const bool enter = view->end_values[TFM_END_SPEED_PRODUCT][0] > 0 &&
                     view->end_values[TFM_END_SPEED_SUM][0] * inward > 0;
  in->records[BOTH_WAVES_ENTER] = enter;
  if (!enter) return;
  const double holdup = isnan(given) ? in->equilibrium(in, view->upper, view->lower) : given;
  if (!(holdup >= 0 && holdup <= 1)) in->answer.invalid = true;
  if (holdup != 0) view->inputs.inlet_holdup = holdup;
  if (holdup != 0 || view->state.flux[side->face] == 0 || view->upper == 0 || in->holding) return;
  if (in->starting && !view->kernels->friction)
    in->blame(in, "ends",
              "ends: both waves enter at the inlet, so it needs a hold-up, and without "
              "friction there is no equilibrium to take it from. Give the inflow a holdup");
  in->warn(in, "lacks_holdup",
           "by t = %.6g s both waves enter at the inlet, and its flows have no stratified "
           "equilibrium, so it takes the first cell's hold-up. Give the inflow a holdup",
           view->state.scalars[TIME]);
}

void tfm_1_bind(duct *view, tfm_context *in) {
  const ptrdiff_t cells = view->cells = in->cells;
  const tfm_case *setup = &((const tfm_upgraded *)in->kernels)->setup;
  const tfm_end_kind left = setup->left.kind, right = setup->right.kind;
  view->in = in;
  view->kernels = in->kernels;
  view->state = tfm_1_state(in, in->state);
  view->cell_volume = in->cell_length * in->section.area;
  view->sides[0] = (duct_side){left, in->parameters[PRESSURE_LEFT], 0, 0, 1};
  view->sides[1] = (duct_side){right, in->parameters[PRESSURE_RIGHT], cells, cells - 1, -1};
  view->inlet = left == TFM_INFLOW ? view->sides : right == TFM_INFLOW ? view->sides + 1 : NULL;
  view->periodic = left == TFM_PERIODIC;
  view->open = left == TFM_OUTFLOW || right == TFM_OUTFLOW;
  view->free = view->periodic || (left == TFM_OUTFLOW && right == TFM_OUTFLOW);
  view->faces = cells + (view->open ? 1 : 0);
  view->inputs = tfm_1_inputs(in);
  view->inputs.holdup = view->state.holdup;
  view->inputs.flux = view->state.flux;
  view->inputs.mixture = view->state.scalars[MIXTURE];
  view->inputs.elevation = in->coefficients[ELEVATION];
  view->inputs.normal_gravity = in->coefficients[NORMAL_GRAVITY];
  tfm_1_set_ghosts(view, view->state);
  if (view->inlet) bind_inlet(view);
}

enum {
  SUMS = offsetof(tfm_totals, largest_speed) / sizeof(double),
  PEAKS = sizeof(tfm_totals) / sizeof(double) - SUMS
};

typedef union total_list {
  tfm_totals named;
  double values[SUMS + PEAKS];
} total_list;

typedef struct call {
  tfm_kernel *kernel;
  const tfm_inputs *inputs;
  const tfm_fields *out;
} call;

static void pass(const tfm_context *in, const double *given, double *totals, ptrdiff_t begin,
                 ptrdiff_t end) {
  const call *job = (const call *)given;
  total_list list = {0};
  (void)in;
  job->kernel(job->inputs, job->out, &list.named, begin, end);
  memcpy(totals, list.values, SUMS * sizeof(double));
  for (int peak = 0; peak < PEAKS; peak++)
    totals[SUMS + 2 * peak] = list.values[SUMS + peak], totals[SUMS + 2 * peak + 1] = 0;
}

tfm_totals tfm_1_sweep(duct *view, tfm_kernel *kernel, const tfm_fields *out, ptrdiff_t count) {
  const call job = {kernel, &view->inputs, out};
  double totals[SUMS + 2 * PEAKS];
  total_list list;
  tfm_run_pass(view->in, &(tfm_job){pass, (const double *)&job, count, SUMS, PEAKS}, totals);
  memcpy(list.values, totals, SUMS * sizeof(double));
  for (int peak = 0; peak < PEAKS; peak++)
    list.values[SUMS + peak] = totals[SUMS + 2 * peak];
  return list.named;
}
