/* Collects the trends, fields and probe values of one output time. */
#include "runtime/results/frame.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/stepping/control.h"

#include <math.h>

void tfm_contents_of(const tfm_case *setup, const tfm_solver *solver, tfm_contents *contents) {
  const tfm_model *model = tfm_solver_model(solver);
  *contents = (tfm_contents){.model = model,
                             .trend_count = model->trends.count,
                             .field_count = model->fields.count,
                             .probe_count = setup->output.probe_count,
                             .cells = setup->cells};
  for (size_t row = 0; row < TFM_MOST_RESULTS; row++)
    contents->trends[row] = contents->fields[row] = row;
}

size_t tfm_row_length(const tfm_contents *contents) {
  return contents->trend_count + contents->field_count * contents->probe_count;
}

size_t tfm_frame_bytes(const tfm_contents *contents) {
  size_t count = tfm_row_length(contents);
  for (size_t i = 0; i < contents->field_count; i++)
    count += tfm_count_of(tfm_field_of(contents, i), contents->cells);
  return count * sizeof(double);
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

tfm_status tfm_frame_take_fields(tfm_frame *frame, const tfm_contents *contents,
                                 const tfm_case *setup, tfm_solver *solver, tfm_error *error) {
  for (size_t i = 0; i < contents->field_count; i++) {
    const tfm_quantity *field = tfm_field_of(contents, i);
    const double *values = frame->fields[i] = tfm_solver_field_at(solver, contents->fields[i]);
    size_t count = 0;
    const double *places =
        tfm_solver_field_named(solver, field->place == TFM_ON_FACES ? "s_face" : "s_cell", &count);
    if (!places) return TFM_NO_MEMORY(error);
    double *probes = frame->probes + i * contents->probe_count;
    for (size_t p = 0; p < contents->probe_count; p++)
      probes[p] = field->traits & TFM_REGIME
                      ? nearest_value(values, places, count, setup->output.probes[p])
                      : probe(values, places, count, tfm_route_length(&setup->route),
                              setup->output.probes[p]);
    TFM_TRY(tfm_require_finite(field, values, count, frame->headline.time, error));
    TFM_TRY(tfm_require_finite(field, probes, contents->probe_count, frame->headline.time, error));
  }
  return TFM_OK;
}
