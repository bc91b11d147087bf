#include "runtime/studies/linear/plant.h"

#include "runtime/core/error.h"
#include "runtime/start/solver.h"
#include "runtime/stepping/integrator.h"

#include <math.h>
#include <string.h>

static const double SMALL_CHANGE = 1e-6; /* of an input, relative to it unless it is zero */

static const tfm_quantity *find_input(const tfm_system *system, const char *name) {
  TFM_FOR_SUBSYSTEMS(own, system) {
    const tfm_input_rows found = tfm_input_named(own, name);
    if (found.parameter >= 0) return own->model.parameters.rows + found.parameter;
    if (found.signal >= 0) return own->model.signals.rows + found.signal;
  }
  return NULL;
}

static tfm_status refuse_input(const tfm_system *system, const char *name, tfm_error *error) {
  char listed[400] = "";
  for (size_t i = 0; i < system->signals.count && strlen(listed) < sizeof listed - 100; i++)
    if (!isnan(system->context.signals[i].value))
      snprintf(listed + strlen(listed), sizeof listed - strlen(listed), "%s%s",
               *listed ? ", " : "; its signals include ", system->model.signals.rows[i].name);
  return TFM_REFUSE(
      error, "",
      "--inputs: the case has no param or signal '%.80s'%s. Any other number becomes an "
      "input if it is written as param(\"NAME\", VALUE)",
      name, listed);
}

/* Makes a solver in which the input has changed a little. */
static tfm_status change_input(tfm_plant *plant, tfm_channel *input, tfm_solver **changed,
                               double *change, tfm_error *error) {
  tfm_solver *steady = plant->linear.solver;
  for (size_t i = 0; i < plant->perturbations->count; i++) {
    const tfm_perturbation *own = plant->perturbations->list + i;
    if (strcmp(own->name, input->name) != 0) continue;
    input->steady = own->value, input->unit = "", *change = own->change;
    return tfm_solver_create_like(steady, own->setup, changed, error);
  }
  const tfm_quantity *row = find_input(&steady->system, input->name);
  if (!row || tfm_solver_parameter(steady, input->name, &input->steady, error) != TFM_OK ||
      isnan(input->steady))
    return refuse_input(&steady->system, input->name, error);
  input->unit = row->unit;
  *change = SMALL_CHANGE * (input->steady != 0 ? input->steady : 1);
  /* Downwards from 1, which may be an opening's or a fraction's limit. */
  if (input->steady == 1) *change = -*change;
  TFM_TRY(tfm_solver_create_like(steady, steady->system.setup, changed, error));
  return tfm_solver_stage_parameter(*changed, input->name, input->steady + *change, error);
}

/* A prescribed flow is an unknown that jumps with its input. x counts without that jump, so the
 * jump is part of B and D. */
static tfm_status take_slopes(tfm_plant *plant, size_t input, tfm_solver *changed, double change,
                              tfm_error *error) {
  const tfm_linear_system *linear = &plant->linear;
  tfm_system *system = &changed->system;
  double *state = tfm_vector_values(changed->state), *b = plant->b + input * linear->count;
  system->signals.held = true;
  tfm_impose_signals(changed, state);
  tfm_solver_begin_at_state(changed);
  double *rate = tfm_vector_overwrite(changed->spare);
  tfm_rates(system, tfm_vector_values(changed->state), rate);
  for (size_t i = 0; i < linear->count; i++)
    rate[linear->places[i]] = (rate[linear->places[i]] - linear->rate[linear->places[i]]) / change;
  tfm_linear_gather(linear, rate, b);

  TFM_AUTO(tfm_readout_close) tfm_readout readout;
  double held[TFM_MOST_CHANNELS], rising[TFM_MOST_CHANNELS];
  TFM_TRY(tfm_readout_open(&readout, changed, error));
  changed->observed = false;
  TFM_TRY(tfm_readout_take(&readout, plant->columns, plant->output_count, held, error));
  for (size_t i = 0; i < system->signals.count; i++) {
    const double step =
        system->context.signals[i].value - linear->solver->system.context.signals[i].value;
    system->signals.sources[i].held_rate = isnan(step) ? 0 : step;
  }
  changed->observed = false;
  TFM_TRY(tfm_readout_take(&readout, plant->columns, plant->output_count, rising, error));
  for (size_t i = 0; i < plant->output_count; i++) {
    plant->d[input * plant->output_count + i] = (held[i] - plant->outputs[i].steady) / change;
    plant->d_rate[input * plant->output_count + i] = (rising[i] - held[i]) / change;
  }
  return TFM_OK;
}

tfm_status tfm_plant_open(tfm_plant *plant, tfm_solver *steady, tfm_error *error) {
  TFM_TRY(tfm_linear_open(&plant->linear, steady, TFM_OF_FLOW, error));
  TFM_TRY(tfm_readout_open(&plant->readout, plant->linear.solver, error));
  plant->linear.solver->observed = false;
  for (size_t i = 0; i < plant->output_count; i++) {
    tfm_channel *output = plant->outputs + i;
    if (tfm_readout_find(&plant->readout, output->name, plant->columns + i, error) != TFM_OK)
      return TFM_REFUSE(error, "", "--outputs: %s", error->message);
    output->unit = plant->columns[i].quantity->unit;
    TFM_TRY(tfm_readout_take(&plant->readout, plant->columns + i, 1, &output->steady, error));
    if (!isfinite(output->steady))
      return TFM_REFUSE(error, "", "--outputs: %s has no finite value in this flow", output->name);
  }
  if (!(plant->b = calloc(plant->input_count * plant->linear.count, sizeof(double))))
    return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < plant->input_count; i++) {
    tfm_solver *changed = NULL;
    double change = 0;
    tfm_status status = change_input(plant, plant->inputs + i, &changed, &change, error);
    if (status == TFM_OK) status = take_slopes(plant, i, changed, change, error);
    tfm_solver_destroy(changed);
    TFM_TRY(status);
  }
  return TFM_OK;
}

void tfm_plant_close(tfm_plant *plant) {
  tfm_readout_close(&plant->readout);
  tfm_linear_close(&plant->linear);
  free(plant->b);
}

/* C x, by a central difference. */
static tfm_status observe(tfm_plant *plant, const double *x, size_t stride, double *outputs,
                          tfm_error *error) {
  const double amount =
      TFM_SMALL_DEPARTURE / fmax(tfm_linear_largest(&plant->linear, x, stride), 1e-100);
  double below[TFM_MOST_CHANNELS];
  tfm_linear_displace(&plant->linear, -amount, x, stride);
  TFM_TRY(tfm_readout_take(&plant->readout, plant->columns, plant->output_count, below, error));
  tfm_linear_displace(&plant->linear, amount, x, stride);
  TFM_TRY(tfm_readout_take(&plant->readout, plant->columns, plant->output_count, outputs, error));
  for (size_t i = 0; i < plant->output_count; i++)
    outputs[i] = (outputs[i] - below[i]) / (2 * amount);
  return TFM_OK;
}

static tfm_status respond(tfm_plant *plant, const tfm_shifted *factors, double complex *x,
                          double complex *response, tfm_error *error) {
  const size_t count = plant->linear.count, outputs = plant->output_count;
  for (size_t input = 0; input < plant->input_count; input++) {
    double real[TFM_MOST_CHANNELS], imaginary[TFM_MOST_CHANNELS];
    for (size_t i = 0; i < count; i++)
      x[i] = plant->b[input * count + i];
    tfm_shifted_solve(factors, x);
    TFM_TRY(observe(plant, (const double *)x, 2, real, error));
    TFM_TRY(observe(plant, (const double *)x + 1, 2, imaginary, error));
    for (size_t i = 0; i < outputs; i++)
      response[input * outputs + i] = real[i] + plant->d[input * outputs + i] + I * imaginary[i];
  }
  return TFM_OK;
}

tfm_status tfm_plant_response(tfm_plant *plant, double frequency, double complex *response,
                              tfm_error *error) {
  tfm_shifted *factors = NULL;
  TFM_TRY(tfm_shifted_create(&plant->linear, I * frequency, &factors, error));
  double complex *x = calloc(plant->linear.count, sizeof *x);
  const tfm_status status = x ? respond(plant, factors, x, response, error) : TFM_NO_MEMORY(error);
  tfm_shifted_destroy(factors);
  free(x);
  return status;
}

tfm_status tfm_plant_in_full(tfm_plant *plant, tfm_state_space *model, tfm_error *error) {
  const size_t count = plant->linear.count;
  if (!tfm_state_space_create(model, count, plant->input_count, plant->output_count))
    return TFM_NO_MEMORY(error);
  double *unit = model->a;
  for (size_t i = 0; i < count; unit[i++] = 0) {
    unit[i] = 1;
    TFM_TRY(observe(plant, unit, 1, model->c + i * plant->output_count, error));
  }
  memcpy(model->b, plant->b, count * plant->input_count * sizeof(double));
  memcpy(model->d, plant->d, plant->output_count * plant->input_count * sizeof(double));
  free(model->a);
  return (model->a = tfm_linear_dense(&plant->linear)) ? TFM_OK : TFM_NO_MEMORY(error);
}
