/* Collects the trends, fields and probe values of one output time. */
#include "runtime/results/frame.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/stepping/control.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

bool tfm_contents_of(const tfm_solver *solver, tfm_contents *contents) {
  const tfm_system *system = tfm_solver_system(solver);
  const tfm_model *model = &system->model;
  *contents = (tfm_contents){.system = system,
                             .model = model,
                             .trends = calloc(model->trends.count + 1, sizeof(size_t)),
                             .fields = calloc(model->fields.count + 1, sizeof(tfm_kept_field))};
  if (!contents->trends || !contents->fields) return false;
  for (; contents->trend_count < model->trends.count; contents->trend_count++)
    contents->trends[contents->trend_count] = contents->trend_count;
  TFM_FOR_DUCTS(own, system)
    for (size_t row = 0; row < own->model.fields.count; row++) {
      contents->fields[contents->field_count++] = (tfm_kept_field){
          own, own->first_field + row,
          tfm_count_of(own->model.fields.rows + row, own->setup->cells), contents->probe_values};
      contents->probe_values += own->setup->output.probe_count;
    }
  return true;
}

void tfm_contents_release(tfm_contents *contents) {
  free(contents->trends);
  free(contents->fields);
}

tfm_column_name tfm_probe_name(const tfm_kept_field *field, size_t probe) {
  const char *duct = field->duct->name;
  tfm_column_name name;
  snprintf(name.text, sizeof name.text, "%s%sprobe_%zu_%s", duct ? duct : "", duct ? "_" : "",
           probe + 1, tfm_own_name(field));
  return name;
}

size_t tfm_row_length(const tfm_contents *contents) {
  size_t count = contents->trend_count;
  for (size_t i = 0; i < contents->field_count; i++)
    count += tfm_probe_count(contents->fields + i);
  return count;
}

size_t tfm_frame_bytes(const tfm_contents *contents) {
  size_t count = tfm_row_length(contents);
  for (size_t i = 0; i < contents->field_count; i++)
    count += contents->fields[i].count;
  return count * sizeof(double);
}

bool tfm_frame_create(tfm_frame *frame, const tfm_contents *contents) {
  *frame =
      (tfm_frame){.trends = calloc(contents->trend_count + contents->probe_values, sizeof(double)),
                  .fields = (const double **)calloc(contents->field_count + 1, sizeof(double *))};
  frame->probes = frame->trends ? frame->trends + contents->trend_count : NULL;
  return frame->trends && frame->fields;
}

void tfm_frame_release(tfm_frame *frame) {
  free(frame->trends);
  free((void *)frame->fields);
}

tfm_status tfm_require_finite(const tfm_quantity *quantity, const double *values, size_t count,
                              double time, tfm_error *error) {
  for (size_t i = 0; i < count; i++) {
    if (isfinite(values[i]) || (values[i] == INFINITY && quantity->traits & TFM_UNBOUNDED) ||
        (isnan(values[i]) && quantity->traits & TFM_OPTIONAL))
      continue;
    tfm_error_set(
        error, quantity->key ? quantity->key : "",
        "stopped at t = %.6g s: %s is no longer a finite number.\n  %s", time, quantity->name,
        quantity->key ? "Look in its function for a division by zero, or for the root or the "
                        "logarithm of a negative number."
                      : "Check the sizes of the case's values, or take a smaller time step.");
    return TFM_BREAKDOWN;
  }
  return TFM_OK;
}

tfm_status tfm_frame_take_trends(tfm_frame *frame, const tfm_contents *contents, tfm_solver *solver,
                                 double time, tfm_error *error) {
  const double *trends = tfm_solver_trends(solver);
  frame->headline.time = frame->trends[0] = time;
  for (size_t i = 1; i < contents->trend_count; i++) {
    frame->trends[i] = trends[contents->trends[i]];
    TFM_TRY(tfm_require_finite(tfm_trend_of(contents, i), frame->trends + i, 1, time, error));
  }
  TFM_TRY(tfm_solver_trend(solver, "energy", &frame->headline.energy, error));
  return tfm_solver_trend(solver, "energy_drift", &frame->headline.energy_drift, error);
}

/* Interpolates a field linearly. Within half a cell of an end it uses the field's value on the end
 * face, which is stored in values[-1] or values[count]. */
static double probe(const double *values, const double *places, size_t count, double length,
                    double place) {
  const ptrdiff_t after = (ptrdiff_t)tfm_count_up_to(places, count, place);
  const double from = after > 0 ? places[after - 1] : 0,
               to = (size_t)after < count ? places[after] : length;
  if (place <= from) return values[after - 1];
  if (place >= to) return values[after - (from == to)];
  return values[after - 1] + (place - from) / (to - from) * (values[after] - values[after - 1]);
}

/* For a field of labels such as the regime, which cannot be interpolated. */
static double nearest_value(const double *values, const double *places, size_t count,
                            double place) {
  const size_t after = tfm_count_up_to(places, count, place);
  return values[after - (after == count ||
                         (after > 0 && place - places[after - 1] < places[after] - place))];
}

tfm_status tfm_frame_take_fields(tfm_frame *frame, const tfm_contents *contents, tfm_solver *solver,
                                 tfm_error *error) {
  for (size_t i = 0; i < contents->field_count; i++) {
    const tfm_kept_field *kept = contents->fields + i;
    const tfm_quantity *field = tfm_field_of(contents, i);
    const tfm_case *setup = kept->duct->setup;
    const double *values = frame->fields[i] = tfm_solver_field_at(solver, kept->row);
    const double *places =
        tfm_solver_coordinate(solver, (size_t)(kept->duct - contents->system->subsystems),
                              field->place == TFM_ON_FACES ? TFM_FACE_PLACES : TFM_CELL_PLACES);
    if (!places) return TFM_NO_MEMORY(error);
    double *probes = frame->probes + kept->first_probe;
    for (size_t p = 0; p < tfm_probe_count(kept); p++)
      probes[p] = field->traits & TFM_REGIME
                      ? nearest_value(values, places, kept->count, setup->output.probes[p])
                      : probe(values, places, kept->count, tfm_route_length(&setup->route),
                              setup->output.probes[p]);
    TFM_TRY(tfm_require_finite(field, values, kept->count, frame->headline.time, error));
    TFM_TRY(tfm_require_finite(field, probes, tfm_probe_count(kept), frame->headline.time, error));
  }
  return TFM_OK;
}
