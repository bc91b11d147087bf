#include "runtime/studies/linear/linearise.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/studies/line.h"
#include "runtime/studies/linear/linear_file.h"
#include "runtime/studies/linear/modes.h"

#include <math.h>
#include <string.h>

enum { EVEN_POINTS = 200, POINTS_A_PEAK = 8, MOST_STATES_IN_FULL = 3000 };

/* A mode with a smaller damping ratio has a peak that the even points would miss. */
static const double SHARP_PEAK = 0.1;

typedef struct linearising {
  tfm_solver *solver;
  tfm_plant plant;
  tfm_line_modes modes;
  tfm_response_table table;
  tfm_state_space model;
  double complex *of_model; /* its responses, if it is a reduced one */
  tfm_findings *findings;
} linearising;

static void release(linearising *work) {
  tfm_state_space_release(&work->model);
  free(work->table.frequencies);
  free(work->table.responses);
  free(work->table.steady);
  free(work->of_model);
  tfm_modes_release(&work->modes);
  tfm_plant_close(&work->plant);
  tfm_solver_destroy(work->solver);
}

static int by_size(const void *one, const void *other) {
  return (*(const double *)one > *(const double *)other) -
         (*(const double *)one < *(const double *)other);
}

static void choose_frequencies(linearising *work, tfm_range range) {
  tfm_response_table *table = &work->table;
  const tfm_line_mode *end = work->modes.list + work->modes.count;
  if (range.to == 0) {
    range = (tfm_range){1e-3 * work->plant.linear.transport, 3 * work->plant.linear.transport};
    for (const tfm_line_mode *mode = work->modes.list; mode < end; mode++)
      range.from = fmin(range.from, cabs(mode->rate) / 50);
  }
  for (; table->count < EVEN_POINTS; table->count++)
    table->frequencies[table->count] =
        range.from * pow(range.to / range.from, (double)table->count / (EVEN_POINTS - 1));
  for (const tfm_line_mode *mode = work->modes.list; mode < end; mode++)
    for (int i = 0; fabs(creal(mode->rate)) < SHARP_PEAK * cimag(mode->rate) && i < POINTS_A_PEAK;
         i++) {
      const double frequency =
          cimag(mode->rate) + creal(mode->rate) * tan(M_PI * ((i + 0.5) / POINTS_A_PEAK - 0.5));
      if (frequency > range.from && frequency < range.to)
        table->frequencies[table->count++] = frequency;
    }
  qsort(table->frequencies, table->count, sizeof(double), by_size);
}

static tfm_status tabulate(linearising *work, tfm_range range, tfm_error *error) {
  const size_t most = EVEN_POINTS + TFM_MOST_MODES * POINTS_A_PEAK,
               channels = work->plant.input_count * work->plant.output_count;
  tfm_response_table *table = &work->table;
  *table = (tfm_response_table){0,
                                work->plant.input_count,
                                work->plant.output_count,
                                tfm_allocate(most, sizeof(double)),
                                tfm_allocate(most * channels, sizeof(double complex)),
                                tfm_allocate(channels, sizeof(double))};
  if (!table->frequencies || !table->responses || !table->steady) return TFM_NO_MEMORY(error);
  choose_frequencies(work, range);
  /* At zero itself, a neutral mode would make the equations singular. */
  TFM_TRY(tfm_plant_response(&work->plant, 1e-9 * work->plant.linear.transport, table->responses,
                             error));
  for (size_t i = 0; i < channels; i++)
    table->steady[i] = creal(table->responses[i]);
  for (size_t i = 0; i < table->count; i++)
    TFM_TRY(tfm_plant_response(&work->plant, table->frequencies[i], table->responses + i * channels,
                               error));
  return TFM_OK;
}

static tfm_status note_poles(const linearising *work, json_t *reduced, tfm_error *error) {
  const size_t order = work->model.states;
  double a[TFM_HIGHEST_ORDER * TFM_HIGHEST_ORDER];
  double complex poles[TFM_HIGHEST_ORDER];
  TFM_TRY(
      tfm_eigenvalues(order, memcpy(a, work->model.a, order * order * sizeof *a), poles, error));
  json_t *list = json_array();
  size_t growing = 0, of_line = 0;
  for (size_t i = 0; i < order; i++) {
    if (cimag(poles[i]) < 0) continue;
    growing += tfm_grows(poles[i]);
    tfm_append(work->findings, list,
               TFM_RECORD({"growth_rate", creal(poles[i])}, {"frequency", cimag(poles[i])}));
  }
  tfm_put(work->findings, reduced, "poles", list);
  for (size_t i = 0; i < work->modes.count; i++)
    of_line += tfm_grows(work->modes.list[i].rate);
  if (growing != of_line)
    tfm_add_warning(
        work->findings,
        "the line has %zu growing modes, and the model of order %zu has %zu. Try another "
        "order, or inputs and outputs that reach those modes",
        of_line, order, growing);
  return TFM_OK;
}

static tfm_status reduce(linearising *work, size_t order, tfm_error *error) {
  const tfm_response_table *table = &work->table;
  const size_t channels = table->inputs * table->outputs;
  double importance[TFM_HIGHEST_ORDER];
  TFM_TRY(tfm_reduce(table, order, &work->model, importance, error));
  if (work->model.states < order)
    tfm_add_warning(work->findings,
                    "the model has order %zu, since further states would add only noise",
                    work->model.states);
  if (!(work->of_model = tfm_allocate(table->count * channels, sizeof(double complex))))
    return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < table->count; i++)
    if (!tfm_state_space_response(&work->model, table->frequencies[i],
                                  work->of_model + i * channels))
      return TFM_NO_MEMORY(error);
  json_t *reduced = json_pack("{sI s[]}", "order", (json_int_t)work->model.states, "hankel_values");
  tfm_note(work->findings, "reduced", reduced);
  for (size_t i = 0; i < TFM_HIGHEST_ORDER; i++)
    tfm_append(work->findings, json_object_get(reduced, "hankel_values"), json_real(importance[i]));
  return note_poles(work, reduced, error);
}

/* The tables so far have been without this, which no A, B, C and D could follow. */
static void add_inertia(const linearising *work, double complex *responses) {
  const size_t channels = work->table.inputs * work->table.outputs;
  for (size_t i = 0; responses && i < work->table.count * channels; i++)
    responses[i] += I * work->table.frequencies[i / channels] * work->plant.d_rate[i % channels];
}

/* In degrees, within half a turn of the last. */
static double phase_after(double last, double complex response) {
  const double phase = carg(response) * 180 / M_PI;
  return phase + 360 * round((last - phase) / 360);
}

static json_t *describe_channel(const linearising *work, size_t channel) {
  const tfm_response_table *table = &work->table;
  const tfm_channel *input = work->plant.inputs + channel / table->outputs,
                    *output = work->plant.outputs + channel % table->outputs;
  double phase = table->steady[channel] < 0 ? 180 : 0, of_model = phase, peak = 0, miss = 0;
  for (size_t i = 0, at = channel; i < table->count; i++, at += table->inputs * table->outputs) {
    const double complex own = table->responses[at],
                         reduced = work->of_model ? work->of_model[at] : NAN;
    phase = phase_after(phase, own), of_model = phase_after(of_model, reduced);
    peak = fmax(peak, cabs(own)), miss = fmax(miss, cabs(own - reduced));
    json_auto_t *row = json_pack("{so so}", "input", tfm_json_text(input->name), "output",
                                 tfm_json_text(output->name));
    work->findings->out_of_memory |=
        json_object_update_new(row,
                               TFM_RECORD({"frequency", table->frequencies[i]}, {"gain", cabs(own)},
                                          {"phase", phase},
                                          {work->of_model ? "reduced_gain" : NULL, cabs(reduced)},
                                          {"reduced_phase", of_model})) != 0;
    tfm_append(work->findings, work->findings->rows, json_incref(row));
  }
  if (peak == 0)
    tfm_add_warning(work->findings,
                    "%s does not depend on %s. A count of what has passed, such as an "
                    "energy's line, is no output; take its rate",
                    output->name, input->name);
  if (work->plant.d_rate[channel] != 0)
    tfm_add_warning(
        work->findings,
        "%s also follows the rate of change of %s, since constant densities have no give. "
        "D_rate in linear.nc has that term",
        output->name, input->name);
  json_t *entry = TFM_RECORD({"steady_input", input->steady}, {"steady_output", output->steady},
                             {"steady_gain", table->steady[channel]}, {"peak_gain", peak},
                             {"reduced_error", work->of_model ? miss / peak : NAN});
  work->findings->out_of_memory |=
      json_object_update_new(entry, json_pack("{so so so so}", "input", tfm_json_text(input->name),
                                              "input_unit", tfm_json_text(input->unit), "output",
                                              tfm_json_text(output->name), "output_unit",
                                              tfm_json_text(output->unit))) != 0;
  return entry;
}

tfm_status tfm_linearise_line(const tfm_case *setup, const tfm_kernels *kernels, tfm_plant plant,
                              tfm_linearise_request request, tfm_findings *findings,
                              tfm_error *error) {
  TFM_AUTO(release) linearising work = {.plant = plant, .findings = findings};
  TFM_TRY(tfm_file_claim(request.folder, &tfm_linear_file, error));
  TFM_TRY(tfm_solver_of_line(setup, kernels, &work.solver, findings, error));
  TFM_TRY(tfm_require_steady(work.solver, "linear model", error));
  TFM_TRY(tfm_plant_open(&work.plant, work.solver, error));
  const size_t states = work.plant.linear.count;
  if (request.order == 0 && states > MOST_STATES_IN_FULL)
    return TFM_REFUSE(
        error, "",
        "the line has %zu states, and linear.nc holds at most %d; give --order, such as 12", states,
        MOST_STATES_IN_FULL);
  TFM_TRY(tfm_find_modes(&work.plant.linear, TFM_RIGHTMOST_MODES, &work.modes, error));
  TFM_TRY(tabulate(&work, request.frequencies, error));
  TFM_TRY(request.order > 0 ? reduce(&work, request.order, error)
                            : tfm_plant_in_full(&work.plant, &work.model, error));
  add_inertia(&work, work.table.responses);
  add_inertia(&work, work.of_model);
  TFM_TRY(tfm_linear_file_write(request.folder, &work.plant, &work.model, &work.table, error));
  json_t *line = json_object(), *channels = json_array();
  tfm_put_verdict(&work.modes, true, line, findings);
  tfm_note(findings, "line", line);
  tfm_note(findings, "states", json_integer((json_int_t)states));
  for (size_t i = 0; i < work.table.inputs * work.table.outputs; i++)
    tfm_append(findings, channels, describe_channel(&work, i));
  tfm_note(findings, "channels", channels);
  tfm_note(findings, "response", json_incref(findings->rows));
  return TFM_OK;
}
