#include "runtime/core/model.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"

#include <math.h>
#include <string.h>

ptrdiff_t tfm_row_named(tfm_table table, const char *name) {
  for (size_t row = 0; row < table.count; row++)
    if (strcmp(table.rows[row].name, name) == 0) return (ptrdiff_t)row;
  return -1;
}

ptrdiff_t tfm_row_with(tfm_table table, unsigned traits) {
  for (size_t row = 0; row < table.count; row++)
    if ((table.rows[row].traits & traits) == traits) return (ptrdiff_t)row;
  return -1;
}

size_t tfm_count_with(tfm_table table, unsigned traits) {
  size_t count = 0;
  for (size_t row = 0; row < table.count; row++)
    count += (table.rows[row].traits & traits) == traits;
  return count;
}

size_t tfm_count_of(const tfm_quantity *quantity, size_t cells) {
  return quantity->place == TFM_IN_DUCT ? 1 : cells + (quantity->place == TFM_ON_FACES);
}

const double *tfm_case_parameter(const tfm_case *setup, const char *name) {
  for (size_t i = 0; i < setup->parameter_count; i++)
    if (strcmp(setup->parameters[i].name, name) == 0) return &setup->parameters[i].value;
  return NULL;
}

const tfm_signal *tfm_case_signal(const tfm_case *setup, const char *name) {
  for (size_t i = 0; i < setup->signal_count; i++)
    if (strcmp(setup->signals[i].name, name) == 0) return &setup->signals[i].signal;
  return NULL;
}

const tfm_profile *tfm_case_profile(const tfm_case *setup, const char *name) {
  for (size_t i = 0; i < setup->profile_count; i++)
    if (strcmp(setup->profiles[i].name, name) == 0) return &setup->profiles[i].profile;
  return NULL;
}

const tfm_array *tfm_case_array(const tfm_case *setup, const char *name) {
  for (size_t i = 0; i < setup->array_count; i++)
    if (strcmp(setup->arrays[i].name, name) == 0) return &setup->arrays[i].array;
  return NULL;
}

tfm_section tfm_section_at(const tfm_case *setup, ptrdiff_t cell) {
  const tfm_profile *shape = tfm_case_profile(setup, "section.shape");
  tfm_section section =
      shape ? setup->shapes[(size_t)tfm_profile_value(shape, cell)] : setup->section;
  const char *const names[] = {"section.height", "section.area", "section.perimeter"};
  double *const sizes[] = {&section.height, &section.area, &section.perimeter};
  for (size_t i = 0; i < TFM_COUNT(names); i++) {
    const tfm_profile *profile = tfm_case_profile(setup, names[i]);
    if (profile) *sizes[i] = tfm_profile_value(profile, cell);
  }
  return section;
}

tfm_status tfm_require_single_duct(const tfm_kernels *kernels, tfm_error *error) {
  if (kernels->model) return TFM_OK;
  return TFM_REFUSE(
      error, "ducts",
      "this needs a single duct, and the case is a network; write that duct as a case of its own");
}

/* The case language has checked far more. This guards a C program's own struct. */
static tfm_status check_case(const tfm_case *setup, const tfm_kernels *kernels, tfm_error *error) {
  TFM_TRY(tfm_require_single_duct(kernels, error));
  if (setup->cells < (kernels->model->ports ? 1 : 4))
    return TFM_REFUSE(error, "cells", "cells must be at least 4");
  if (setup->route.count < 2 || !(tfm_route_length(&setup->route) > 0))
    return TFM_REFUSE(error, "length", "the route needs two points and a positive length");
  for (size_t cell = 0; setup->faces && cell < setup->cells; cell++)
    if (!(setup->faces[cell] < setup->faces[cell + 1]))
      return TFM_REFUSE(error, "cells", "the faces must rise, and face %zu does not", cell + 1);
  if (!(setup->section.height > 0 && setup->section.area > 0))
    return TFM_REFUSE(error, "geometry", "the section needs a positive height and area");
  if (!(setup->upper.density > 0 && setup->lower.density >= setup->upper.density))
    return TFM_REFUSE(error, "upper.density",
                      "upper.density must be positive and at most lower.density");
  return TFM_OK;
}

tfm_status tfm_model_open(const tfm_case *setup, const tfm_kernels *kernels, tfm_model *model,
                          tfm_context *context, tfm_error *error) {
  TFM_TRY(check_case(setup, kernels, error));
  const tfm_route *route = &setup->route;
  *context = (tfm_context){.cells = (ptrdiff_t)setup->cells,
                           .step = INFINITY,
                           .cell_length = tfm_route_length(route) / (double)setup->cells,
                           .length = tfm_route_length(route),
                           .rise = route->elevations[route->count - 1] - route->elevations[0],
                           .section = setup->section,
                           .shapes = setup->shapes,
                           .laws = setup->laws,
                           .kernels = kernels};
  *model = *kernels->model;
  if ((setup->faces != NULL) != (tfm_row_named(model->coefficients, "cell_length") >= 0))
    return TFM_REFUSE(error, "cells", "the kernels were generated for %s cells",
                      setup->faces ? "equal" : "unequal");
  if (model->fields.count > TFM_MOST_RESULTS || model->trends.count > TFM_MOST_RESULTS)
    return TFM_REFUSE(error, "", "the model has more than %d results", TFM_MOST_RESULTS);
  for (size_t row = 0; row < model->parameters.count; row++) {
    const char *name = model->parameters.rows[row].name;
    const double *value = tfm_case_parameter(setup, name);
    if (!value)
      return TFM_REFUSE(error, name, "the case lacks the parameter %s, which its kernels read",
                        name);
    context->parameters[row] = *value;
  }
  for (size_t row = 0; row < model->arrays.count; row++) {
    const char *name = model->arrays.rows[row].name;
    const tfm_array *array = tfm_case_array(setup, name);
    if (!array)
      return TFM_REFUSE(error, name, "the case lacks the array %s, which its kernels read", name);
    context->arrays[row] = *array;
  }
  return TFM_OK;
}

double tfm_drive_of(const tfm_case *setup, const tfm_model *model) {
  const ptrdiff_t row = tfm_row_with(model->parameters, TFM_DRIVES);
  return row < 0 ? 0 : *tfm_case_parameter(setup, model->parameters.rows[row].name);
}

tfm_supply tfm_supply_between(const tfm_model *model, tfm_context *in, double from, double to) {
  in->supply = (tfm_supply){.from = from, .to = to};
  model->supply(in);
  return in->supply;
}

tfm_status tfm_require_resistance(const tfm_model *model, const char *key, const char *needer,
                                  const char *otherwise, tfm_error *error) {
  if (model->resisted) return TFM_OK;
  return TFM_REFUSE(error, key ? key : model->resistance[0],
                    "%s needs %s, which selects the hold-up at each pair of flow rates; add %s%s",
                    needer, model->resistance[0], model->resistance[1], otherwise);
}
