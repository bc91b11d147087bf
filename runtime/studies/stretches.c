#include "runtime/studies/stretches.h"

#include "runtime/core/model.h"
#include "runtime/core/text.h"

#include <stdio.h>
#include <string.h>

/* Of the duct's length. A cone on millions of cells would fill the memory with stretches. */
static const double closest_changes = 1e-5;

/* Whether the parameter is KIND.NAME.at, where `kind` has its dot. */
static bool is_place_of(const tfm_quantity *row, const char *kind) {
  return (row->traits & TFM_PLACE) && tfm_starts_with(row->name, kind);
}

static int key_length(const tfm_quantity *place) {
  return (int)(strlen(place->name) - strlen(".at"));
}

/* At t = 0, in m3/s. */
static double source_flow(const tfm_stretch *stretch, const tfm_quantity *place, bool upper) {
  char name[128];
  snprintf(name, sizeof name, "%.*s.mass_flow.%s", key_length(place), place->name,
           upper ? "upper" : "lower");
  const ptrdiff_t row = tfm_row_named(stretch->duct.model.signals, name);
  const tfm_fluid *fluid = upper ? &stretch->setup->upper : &stretch->setup->lower;
  return row < 0 ? 0 : stretch->base_flow->signals[row] / fluid->density;
}

/* Ends the stretch at the next source, and adds those upstream to its flows. */
static void meet_sources(tfm_stretch *stretch, double past) {
  const int direction = tfm_inflow_direction(stretch->setup);
  const tfm_table parameters = stretch->duct.model.parameters;
  const double per_area = direction / stretch->duct.context.section.area;
  for (size_t i = 0; direction && i < parameters.count; i++) {
    const tfm_quantity *row = &parameters.rows[i];
    if (!is_place_of(row, "sources.")) continue;
    const double place = stretch->duct.context.parameters[i];
    const bool passed = place <= past;
    if (!passed) stretch->to = fmin(stretch->to, place);
    if (passed != (direction > 0)) continue;
    stretch->flow.superficial_upper += per_area * source_flow(stretch, row, true);
    stretch->flow.superficial_lower += per_area * source_flow(stretch, row, false);
  }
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
                       .grid = tfm_grid_of(setup),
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
  meet_sources(stretch, past);
  return true;
}

bool tfm_duct_varies(const tfm_case *setup, const tfm_model *model) {
  for (ptrdiff_t cell = 1; cell < (ptrdiff_t)setup->cells; cell++)
    if (!tfm_cells_are_alike(model, setup, 0, cell)) return true;
  return false;
}

static void warn_of_fittings(const tfm_model *model, const char *kind, const char *consequence,
                             tfm_findings *findings) {
  const tfm_quantity *first = NULL;
  size_t count = 0;
  for (size_t i = 0; i < model->parameters.count; i++)
    if (is_place_of(&model->parameters.rows[i], kind) && count++ == 0)
      first = &model->parameters.rows[i];
  if (!first) return;
  char others[48] = " is";
  if (count > 1) snprintf(others, sizeof others, " and %zu more are", count - 1);
  tfm_add_warning(findings, "%.*s%s left out: %s", key_length(first), first->name, others,
                  consequence);
}

void tfm_warn_of_hardware(const tfm_case *setup, const tfm_model *model, bool by_stretches,
                          tfm_findings *findings) {
  const bool fed = tfm_inflow_direction(setup) != 0;
  if (!by_stretches && tfm_duct_varies(setup, model))
    tfm_add_warning(findings,
                    "the section or the roughness varies along the duct, and only that at %s is "
                    "analysed; 'twofluid steady' says of each stretch whether it is well-posed and "
                    "whether long waves grow",
                    fed ? "the inlet" : "s = 0");
  warn_of_fittings(
      model, "valves.",
      fed ? "a uniform flow has neither a valve's pressure drop nor the liquid that it "
            "holds back; the whole line of 'twofluid steady' has both"
          : "a uniform flow has neither a valve's pressure drop nor the liquid that it "
            "holds back; 'twofluid run' gives both",
      findings);
  if (!fed)
    warn_of_fittings(model, "sources.",
                     "without an inflow, the whole duct is taken to have the same flows", findings);
  else if (!by_stretches)
    warn_of_fittings(model, "sources.",
                     "the flows are the inlet's; 'twofluid steady' gives those past each source",
                     findings);
}
