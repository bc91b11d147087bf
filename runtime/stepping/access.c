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

const tfm_system *tfm_solver_system(const tfm_solver *solver) {
  return &solver->system;
}

const double *tfm_solver_coordinate(tfm_solver *solver, size_t duct, size_t row) {
  const tfm_system *own = solver->system.subsystems + duct;
  const size_t count = tfm_count_of(tfm_coordinates + row, own->setup->cells);
  double **values = solver->coordinates + duct * TFM_COORDINATE_COUNT + row;
  if (*values || !(*values = tfm_array_create(count))) return *values;
  for (size_t i = 0; i < count; i++)
    (*values)[i] = coordinate_at(own, (ptrdiff_t)row, (ptrdiff_t)i);
  return *values;
}

/* The length of DUCT. at the start of a name, or 0. */
static size_t prefix_in(const tfm_system *own, const char *name) {
  const size_t length = own->name ? strlen(own->name) : 0;
  return length > 0 && strncmp(name, own->name, length) == 0 && name[length] == '.' ? length + 1
                                                                                    : 0;
}

const double *tfm_solver_field_named(tfm_solver *solver, const char *name, size_t *count) {
  if (count) *count = 0;
  TFM_FOR_DUCTS(own, &solver->system) {
    const char *rest = name + prefix_in(own, name);
    if (own->whole && rest == name) continue;
    const ptrdiff_t field = tfm_row_named(own->model.fields, rest),
                    fixed = tfm_row_named((tfm_table){TFM_COORDINATE_COUNT, tfm_coordinates}, rest);
    if (field < 0 && fixed < 0) return NULL;
    if (count)
      *count = tfm_count_of(field >= 0 ? own->model.fields.rows + field : tfm_coordinates + fixed,
                            own->setup->cells);
    return field >= 0 ? tfm_solver_field_at(solver, own->first_field + (size_t)field)
                      : tfm_solver_coordinate(solver, (size_t)(own - solver->system.subsystems),
                                              (size_t)fixed);
  }
  return NULL;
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

double tfm_solver_trend_or(tfm_solver *solver, const char *name, double absent) {
  const ptrdiff_t row = tfm_row_named(solver->system.model.trends, name);
  return row < 0 ? absent : tfm_solver_trends(solver)[row];
}

tfm_input_rows tfm_input_named(const tfm_system *own, const char *name) {
  name += prefix_in(own, name);
  char as_param[128];
  snprintf(as_param, sizeof as_param, "%s%s", PARAM, name);
  const ptrdiff_t row = tfm_row_named(own->model.parameters, name);
  return (tfm_input_rows){row >= 0 ? row : tfm_row_named(own->model.parameters, as_param),
                          tfm_row_named(own->model.signals, name)};
}

tfm_status tfm_solver_parameter(const tfm_solver *solver, const char *name, double *value,
                                tfm_error *error) {
  const tfm_system *system = &solver->system;
  TFM_FOR_SUBSYSTEMS(own, system) {
    const tfm_input_rows found = tfm_input_named(own, name);
    if (found.parameter < 0 && found.signal < 0) continue;
    *value = found.parameter >= 0
                 ? own->context.parameters[found.parameter]
                 : system->context.signals[own->first_signal + (size_t)found.signal].value;
    return TFM_OK;
  }
  return refuse_name(system->model.parameters, "parameter", name, error);
}

tfm_status tfm_solver_stage_parameter(tfm_solver *solver, const char *name, double value,
                                      tfm_error *error) {
  TFM_TRY(tfm_refuse_if_broken(solver, error));
  tfm_system *system = &solver->system;
  double present = 0;
  TFM_TRY(tfm_solver_parameter(solver, name, &present, error));
  if (!isfinite(value)) return TFM_REFUSE(error, name, "%s must be finite, not %g", name, value);
  TFM_FOR_SUBSYSTEMS(own, system) {
    const ptrdiff_t row = tfm_input_named(own, name).parameter;
    if (row >= 0 && own->model.parameters.rows[row].traits & TFM_FIXED)
      return TFM_REFUSE(error, name,
                        "%s cannot change during a run, since the energy depends on it; "
                        "set it in the case, and make a new solver",
                        name);
  }
  TFM_FOR_SUBSYSTEMS(own, system) {
    const tfm_input_rows found = tfm_input_named(own, name);
    if (found.parameter >= 0) {
      solver->inlet.duct.context.parameters[found.parameter] =
          own->context.parameters[found.parameter] = value;
      solver->inlet.known.superficial_lower = 0; /* its hold-up is now only a guess */
    } else if (found.signal >= 0) {
      system->signals.sources[own->first_signal + (size_t)found.signal] =
          (tfm_signal_source){.constant = value};
    }
  }
  return TFM_OK;
}

tfm_status tfm_solver_set_parameter(tfm_solver *solver, const char *name, double value,
                                    tfm_error *error) {
  TFM_TRY(tfm_solver_stage_parameter(solver, name, value, error));
  tfm_absorb_change(solver);
  return TFM_OK;
}
