/* A solver's results and parameters by name. None of this is on a step's path. */
#include "runtime/core/error.h"
#include "runtime/core/nearest.h"
#include "runtime/core/text.h"
#include "runtime/stepping/integrator.h"
#include "runtime/stepping/watch.h"

#include <math.h>
#include <string.h>

static const char PARAM[] = "param.";

const tfm_model *tfm_solver_model(const tfm_solver *solver) {
  return &solver->system.model;
}

const double *tfm_solver_trends(tfm_solver *solver) {
  tfm_system *system = &solver->system;
  if (!solver->observed) {
    tfm_watch(solver);
    tfm_call(system, system->model.observe, tfm_vector_values(solver->state));
  }
  solver->observed = true;
  return system->context.trends;
}

double tfm_solver_delivered(tfm_solver *solver, const char *fluid) {
  const int direction = tfm_feed_direction(&solver->system.model);
  char name[32];
  snprintf(name, sizeof name, "mass_flow_%s_%s", fluid, direction > 0 ? "right" : "left");
  const ptrdiff_t row = direction ? tfm_row_named(solver->system.model.trends, name) : -1;
  return row < 0 ? NAN : direction * tfm_solver_trends(solver)[row] + 0.0; /* never -0 */
}

const double *tfm_solver_field_at(tfm_solver *solver, size_t row) {
  tfm_solver_trends(solver);
  return solver->system.context.fields[row];
}

const tfm_quantity tfm_coordinates[TFM_COORDINATE_COUNT] = {
    {"s_cell", "m", "distance along the duct of a cell's centre", .place = TFM_ON_CELLS},
    {"s_face", "m", "distance along the duct of a face", .place = TFM_ON_FACES},
    {"elevation", "m", "elevation of the centre line", .place = TFM_ON_CELLS},
    {"cell_length", "m", "length of a cell", .place = TFM_ON_CELLS},
    {"area", "m2", "area of the cross-section", .place = TFM_ON_CELLS},
    {"section_height", "m", "height of the cross-section", .place = TFM_ON_CELLS},
    {"face_elevation", "m", "elevation of the centre line on a face", .place = TFM_ON_FACES},
};

static double coordinate_at(const tfm_system *system, ptrdiff_t row, ptrdiff_t index) {
  const tfm_grid *grid = &system->grid;
  switch (row) {
  case 0:
    return tfm_cell_place(grid, index);
  case 1:
    return tfm_face_place(grid, index);
  case 2:
    return tfm_cell_elevation(grid, index) + grid->lowest_elevation;
  case 3:
    return tfm_cell_length(grid, index);
  case 4:
    return tfm_section_at(system->setup, index).area;
  case 5:
    return tfm_section_at(system->setup, index).height;
  default:
    return tfm_face_elevation(grid, index) + grid->lowest_elevation;
  }
}

static const double *coordinate(tfm_solver *solver, const char *name, size_t *count) {
  const ptrdiff_t row = tfm_row_named((tfm_table){TFM_COORDINATE_COUNT, tfm_coordinates}, name);
  if (row < 0) return NULL;
  double **values = solver->coordinates + row;
  *count = tfm_count_of(tfm_coordinates + row, solver->system.setup->cells);
  if (*values || !(*values = tfm_array_create(*count))) return *values;
  for (size_t i = 0; i < *count; i++)
    (*values)[i] = coordinate_at(&solver->system, row, (ptrdiff_t)i);
  return *values;
}

const double *tfm_solver_field_named(tfm_solver *solver, const char *name, size_t *count) {
  const tfm_table fields = solver->system.model.fields;
  const ptrdiff_t row = tfm_row_named(fields, name);
  size_t unused = 0;
  if (count) *count = 0;
  if (row < 0) return coordinate(solver, name, count ? count : &unused);
  if (count) *count = tfm_count_of(fields.rows + row, solver->system.setup->cells);
  return tfm_solver_field_at(solver, (size_t)row);
}

static tfm_status refuse_name(tfm_table table, const char *kind, const char *name,
                              tfm_error *error) {
  tfm_nearest nearest = {.word = name};
  for (size_t row = 0; row < table.count; row++) {
    const char *known = table.rows[row].name;
    tfm_nearest_offer(&nearest, known);
    if (tfm_starts_with(known, PARAM)) tfm_nearest_offer(&nearest, known + strlen(PARAM));
  }
  if (nearest.name)
    return TFM_REFUSE(error, "", "the model has no %s '%.80s'; did you mean '%s'?", kind, name,
                      nearest.name);
  return TFM_REFUSE(error, "", "the model has no %s '%.80s'; tfm_solver_model lists them", kind,
                    name);
}

tfm_status tfm_solver_trend(tfm_solver *solver, const char *name, double *value, tfm_error *error) {
  const ptrdiff_t row = tfm_row_named(solver->system.model.trends, name);
  if (row < 0) return refuse_name(solver->system.model.trends, "trend", name, error);
  *value = tfm_solver_trends(solver)[row];
  return TFM_OK;
}

static ptrdiff_t parameter_named(const tfm_model *model, const char *name) {
  char as_param[128];
  snprintf(as_param, sizeof as_param, "%s%s", PARAM, name);
  const ptrdiff_t row = tfm_row_named(model->parameters, name);
  return row >= 0 ? row : tfm_row_named(model->parameters, as_param);
}

tfm_status tfm_solver_parameter(const tfm_solver *solver, const char *name, double *value,
                                tfm_error *error) {
  const tfm_system *system = &solver->system;
  const ptrdiff_t row = parameter_named(&system->model, name);
  const ptrdiff_t signal = tfm_row_named(system->model.signals, name);
  if (row < 0 && signal < 0) return refuse_name(system->model.parameters, "parameter", name, error);
  *value = row >= 0 ? system->context.parameters[row] : system->context.signals[signal].value;
  return TFM_OK;
}

tfm_status tfm_solver_stage_parameter(tfm_solver *solver, const char *name, double value,
                                      tfm_error *error) {
  TFM_TRY(tfm_refuse_if_broken(solver, error));
  tfm_system *system = &solver->system;
  const ptrdiff_t row = parameter_named(&system->model, name);
  const ptrdiff_t signal = tfm_row_named(system->model.signals, name);
  if (row < 0 && signal < 0) return refuse_name(system->model.parameters, "parameter", name, error);
  if (!isfinite(value)) return TFM_REFUSE(error, name, "%s must be finite, not %g", name, value);
  if (row < 0) {
    system->signals.sources[signal] = (tfm_signal_source){.constant = value};
    return TFM_OK;
  }
  if (system->model.parameters.rows[row].traits & TFM_FIXED)
    return TFM_REFUSE(error, name,
                      "%s cannot change during a run, since the energy depends on it; "
                      "set it in the case, and make a new solver",
                      name);
  solver->inlet.duct.context.parameters[row] = system->context.parameters[row] = value;
  solver->inlet.known.superficial_lower = 0; /* its hold-up is now only a guess */
  return TFM_OK;
}

tfm_status tfm_solver_set_parameter(tfm_solver *solver, const char *name, double value,
                                    tfm_error *error) {
  TFM_TRY(tfm_solver_stage_parameter(solver, name, value, error));
  tfm_absorb_change(solver);
  return TFM_OK;
}
