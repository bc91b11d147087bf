#include "runtime/results/readout.h"

#include "runtime/core/error.h"
#include "runtime/core/nearest.h"
#include "runtime/core/text.h"

#include <stdio.h>
#include <string.h>

tfm_status tfm_readout_open(tfm_readout *readout, tfm_solver *solver, tfm_error *error) {
  *readout = (tfm_readout){.solver = solver};
  return tfm_contents_of(solver, &readout->contents) &&
                 tfm_frame_create(&readout->frame, &readout->contents)
             ? TFM_OK
             : TFM_NO_MEMORY(error);
}

void tfm_readout_close(tfm_readout *readout) {
  tfm_frame_release(&readout->frame);
  tfm_contents_release(&readout->contents);
}

static tfm_column_name without_role(const tfm_model *model, const char *name) {
  const int direction = tfm_feed_direction(model),
            role = tfm_starts_with(name, "outlet_") - tfm_starts_with(name, "inlet_");
  tfm_column_name plain;
  if (role * direction == 0 || tfm_row_named(model->trends, name) >= 0)
    snprintf(plain.text, sizeof plain.text, "%s", name);
  else
    snprintf(plain.text, sizeof plain.text, "%s_%s", strchr(name, '_') + 1,
             role * direction > 0 ? "right" : "left");
  return plain;
}

tfm_status tfm_readout_find(const tfm_readout *readout, const char *name,
                            tfm_readout_column *column, tfm_error *error) {
  const tfm_contents *contents = &readout->contents;
  const tfm_column_name wanted = without_role(contents->model, name);
  tfm_nearest nearest = {.word = wanted.text};
  for (size_t i = 1; i < contents->trend_count; i++) {
    *column = (tfm_readout_column){i, tfm_trend_of(contents, i)};
    if (strcmp(column->quantity->name, wanted.text) == 0) return TFM_OK;
    tfm_nearest_offer(&nearest, column->quantity->name);
  }
  for (size_t i = 0; i < contents->field_count; i++)
    for (size_t probe = 0; probe < tfm_probe_count(contents->fields + i); probe++) {
      *column =
          (tfm_readout_column){contents->trend_count + contents->fields[i].first_probe + probe,
                               tfm_field_of(contents, i)};
      if (strcmp(tfm_probe_name(contents->fields + i, probe).text, name) == 0) return TFM_OK;
    }
  if (nearest.name && !strstr(name, "probe"))
    return TFM_REFUSE(error, "", "the case has no trend '%.80s'; did you mean '%s'?", name,
                      nearest.name);
  return TFM_REFUSE(
      error, "",
      "the case has no trend or probe '%.80s'. The headings of a run's history.csv list "
      "them, and output.probes adds such as probe_1_pressure",
      name);
}

tfm_status tfm_readout_take(tfm_readout *readout, const tfm_readout_column *columns, size_t count,
                            double *values, tfm_error *error) {
  tfm_solver *solver = readout->solver;
  TFM_TRY(tfm_frame_take_trends(&readout->frame, &readout->contents, solver,
                                tfm_solver_time(solver), error));
  if (readout->contents.probe_values > 0)
    TFM_TRY(tfm_frame_take_fields(&readout->frame, &readout->contents, solver, error));
  for (size_t i = 0; i < count; i++)
    values[i] = readout->frame.trends[columns[i].index];
  return TFM_OK;
}
