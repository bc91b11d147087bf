#include "runtime/studies/stretches.h"

#include "runtime/core/model.h"

/* Of the duct's length. A cone on millions of cells would fill the memory with stretches. */
static const double closest_changes = 1e-5;

/* Ends the stretch at the next fitting that supplies fluid, and adds those upstream to its flows.
 */
static void add_supply(tfm_stretch *stretch, double past) {
  const tfm_model *model = &stretch->duct.model;
  tfm_context *in = &stretch->duct.context;
  const int direction = tfm_feed_direction(model);
  if (!direction) return;
  for (size_t i = 0; i < model->parameters.count; i++)
    if ((model->parameters.rows[i].traits & TFM_PLACE) &&
        (model->parameters.rows[i].traits & TFM_SUPPLIES) && in->parameters[i] > past)
      stretch->to = fmin(stretch->to, in->parameters[i]);
  in->signals = (tfm_reading *)stretch->base_flow->signals;
  const tfm_supply supply = tfm_supply_between(model, in, direction > 0 ? -INFINITY : past,
                                               direction > 0 ? past : INFINITY);
  stretch->flow.superficial_upper += direction * supply.fittings[0];
  stretch->flow.superficial_lower += direction * supply.fittings[1];
}

static void find_change(tfm_stretch *stretch, ptrdiff_t cell) {
  const tfm_grid *grid = &stretch->grid;
  const double soonest = stretch->from + closest_changes * grid->length;
  for (ptrdiff_t next = cell + 1; next < grid->cells; next++) {
    if (tfm_cells_are_alike(&stretch->duct.model, stretch->setup, cell, next)) continue;
    stretch->change = tfm_face_place(grid, next);
    if (stretch->change >= soonest) return;
    stretch->merged = true;
  }
  stretch->change = grid->length;
}

tfm_stretch tfm_stretches_of(const tfm_case *setup, const tfm_base_flow *base_flow) {
  return (tfm_stretch){.duct = base_flow->duct,
                       .setup = setup,
                       .base_flow = base_flow,
                       .grid = tfm_grid_of(setup, &base_flow->duct.model),
                       .bends = tfm_route_bends(&setup->route)};
}

bool tfm_next_stretch(tfm_stretch *stretch) {
  const tfm_route *route = &stretch->setup->route;
  const tfm_grid *grid = &stretch->grid;
  /* A bend, a face and a source may differ by round-off, and are then one place. */
  const double past = stretch->to + 1e-12 * grid->length;
  if (past >= grid->length) return false;
  stretch->from = stretch->to;
  while (route->distances[stretch->segment + 1] <= past)
    stretch->segment++;
  if (stretch->change <= past) {
    const ptrdiff_t cell = tfm_cell_at(grid, past);
    tfm_move_duct(&stretch->duct, stretch->setup, cell);
    find_change(stretch, cell);
  }
  stretch->to = stretch->change;
  if (stretch->bends) {
    stretch->to = fmin(stretch->to, route->distances[stretch->segment + 1]);
    stretch->duct.slope = tfm_segment_slope(route, stretch->segment);
  }
  const double scale = stretch->setup->section.area / stretch->duct.context.section.area;
  const tfm_flow flow = stretch->base_flow->flow;
  stretch->flow =
      (tfm_flow){flow.holdup, scale * flow.superficial_upper, scale * flow.superficial_lower};
  add_supply(stretch, past);
  return true;
}

bool tfm_duct_varies(const tfm_case *setup, const tfm_model *model) {
  for (ptrdiff_t cell = 1; cell < (ptrdiff_t)setup->cells; cell++)
    if (!tfm_cells_are_alike(model, setup, 0, cell)) return true;
  return false;
}

void tfm_warn_of_hardware(const tfm_case *setup, const tfm_model *model, bool by_stretches,
                          tfm_findings *findings) {
  const bool fed = tfm_has_end(model, TFM_FEEDS);
  if (!by_stretches && tfm_duct_varies(setup, model))
    tfm_add_warning(findings,
                    "the section or the wall varies along the duct, and only that at %s is "
                    "analysed; 'twofluid steady' says of each stretch whether it is well-posed and "
                    "whether long waves grow",
                    fed ? "the inlet" : "s = 0");
  for (size_t i = 0; i < model->omissions.count; i++)
    if (!(by_stretches && model->omissions.rows[i].traits & TFM_SUPPLIES))
      tfm_add_warning(findings, "%s", model->omissions.rows[i].description);
}
