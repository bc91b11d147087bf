#include "runtime/core/system.h"

#include "runtime/core/error.h"
#include "runtime/core/level.h"
#include "runtime/core/loops.h"
#include "runtime/core/network/network.h"
#include "runtime/core/text.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Below this many operations a pass, a thread costs more to wake than it saves. */
static const double OPERATIONS_FOR_A_THREAD = 4e5;

/* A smaller grid's stages stay in the caches, where a sum is cheapest by itself. */
enum { LEAST_CELLS_FOR_FUSED_SUMS = 200000 };

typedef struct pass_job {
  const tfm_system *system;
  const tfm_job *job;
} pass_job;

static double *totals_of(const tfm_system *system, size_t chunk) {
  return system->chunk_totals + chunk * (size_t)system->model.totals;
}

static void run_chunk(void *context, size_t chunk, tfm_span span) {
  const pass_job *work = context;
  work->job->pass(&work->system->context, work->job->given, totals_of(work->system, chunk),
                  (ptrdiff_t)span.begin, (ptrdiff_t)span.end);
}

/* The chunks' totals are joined in pairs, so that rounding does not grow with their number. */
static void run_pass(tfm_context *in, const tfm_job *job, double *totals) {
  const tfm_system *system = (const tfm_system *)in;
  const size_t chunks = ((size_t)job->count + TFM_CHUNK - 1) / TFM_CHUNK;
  const int count = job->sums + 2 * job->peaks;
  tfm_for_chunks(system->threads, system->layout.cells, (size_t)job->count, run_chunk,
                 &(pass_job){system, job});
  for (size_t stride = 1; stride < chunks; stride *= 2)
    for (size_t chunk = 0; chunk + stride < chunks; chunk += 2 * stride) {
      double *into = totals_of(system, chunk);
      const double *from = totals_of(system, chunk + stride);
      for (int i = 0; i < job->sums; i++)
        into[i] += from[i];
      for (int i = job->sums; i < count; i += 2)
        if (from[i] > into[i]) into[i] = from[i], into[i + 1] = from[i + 1];
    }
  memcpy(totals, system->chunk_totals, (size_t)count * sizeof *totals);
}

static void form(const tfm_context *in, ptrdiff_t strip, ptrdiff_t stop) {
  tfm_form_strip(((const tfm_system *)in)->sum, (size_t)strip, (size_t)stop);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the correction writes it */
static void correct(tfm_context *in, double *field, double factor, const double *addend) {
  tfm_system *system = (tfm_system *)in;
  tfm_state_sum rates;
  rates.correction = (tfm_correction){field, factor, addend};
  rates.layout = &system->layout, rates.threads = system->threads;
  tfm_correct_edges(&rates);
  if (in->form)
    system->correction = rates.correction;
  else
    tfm_correct_strips(&rates);
}

void tfm_system_fuse_sums(tfm_system *system) {
  system->fuses_sums = system->model.forms_state;
  system->context.correct = system->fuses_sums ? correct : NULL;
}

tfm_correction tfm_rates_of_sum(tfm_system *system, const tfm_state_sum *sum, double *rate) {
  tfm_form_edges(sum);
  system->sum = sum;
  system->correction.field = NULL;
  system->context.form = form;
  tfm_rates(system, sum->result, rate);
  system->context.form = NULL;
  return system->correction;
}

/* Of a subsystem, each kind of warning is given for so many ducts. */
enum { MOST_DUCTS_WARNED = 4 };

static void word_for_whole(const tfm_system *system, tfm_warning *warning) {
  tfm_error error;
  tfm_error_set(&error, warning->key, "%s", warning->text);
  tfm_in_duct(system, TFM_BAD_INPUT, &error);
  snprintf(warning->key, sizeof warning->key, "%s", error.key);
  snprintf(warning->text, sizeof warning->text, "%.*s", TFM_NOTE_SIZE - 1, error.message);
}

static void warn_with(tfm_system *system, const char *key, const char *format, va_list arguments) {
  if (!system->whole) {
    tfm_warn_with(&system->warnings, key, format, arguments);
    return;
  }
  tfm_warnings *warnings = &system->whole->warnings;
  tfm_warning own;
  char whole_key[sizeof own.key];
  const int length = snprintf(whole_key, sizeof whole_key, "%.40s in ", key);
  size_t alike = 0;
  for (size_t i = 0; i < warnings->count; i++)
    alike += tfm_starts_with(warnings->list[i].key, whole_key);
  snprintf(whole_key + length, sizeof whole_key - (size_t)length, "%s", system->name);
  if (alike >= MOST_DUCTS_WARNED || tfm_has_warned(warnings, whole_key)) return;
  tfm_warn_with(&(tfm_warnings){0, &own}, key, format, arguments);
  word_for_whole(system, &own);
  tfm_warn(warnings, whole_key, "%s%s", own.text,
           alike + 1 == MOST_DUCTS_WARNED ? ". No further duct with this warning is named" : "");
}

void tfm_system_warn(tfm_system *system, const char *key, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  warn_with(system, key, format, arguments);
  va_end(arguments);
}

/* The order of reports must not depend on the threads. */
static bool must_wait(tfm_context *in) {
  tfm_system *own = (tfm_system *)in;
  return own->has_report = own->whole && own->whole->on_threads;
}

static void warn(tfm_context *in, const char *key, const char *format, ...) {
  if (must_wait(in)) return;
  va_list arguments;
  va_start(arguments, format);
  warn_with((tfm_system *)in, key, format, arguments);
  va_end(arguments);
}

static tfm_system *whole_of(tfm_context *in) {
  tfm_system *system = (tfm_system *)in;
  return system->whole ? system->whole : system;
}

static void name_cause(tfm_context *in, const char *key, const char *format, va_list arguments) {
  tfm_warning *blamed_input = &whole_of(in)->blamed_input;
  tfm_warn_with(&(tfm_warnings){0, blamed_input}, key, format, arguments);
  if (((tfm_system *)in)->whole) word_for_whole((tfm_system *)in, blamed_input);
}

static void blame(tfm_context *in, const char *key, const char *format, ...) {
  if (must_wait(in)) return;
  va_list arguments;
  va_start(arguments, format);
  if (!whole_of(in)->blamed_input.key[0]) name_cause(in, key, format, arguments);
  va_end(arguments);
}

static void halt(tfm_context *in, const char *key, const char *format, ...) {
  if (must_wait(in)) return;
  va_list arguments;
  va_start(arguments, format);
  if (!whole_of(in)->halted) name_cause(in, key, format, arguments);
  va_end(arguments);
  whole_of(in)->halted = true;
}

static double place_of(tfm_context *in, double index) {
  return tfm_place_of_index(&((tfm_system *)in)->grid, index);
}

static double index_of(tfm_context *in, double place) {
  return tfm_index_of_place(&((tfm_system *)in)->grid, place);
}

static double holdup_at(tfm_context *in, double cell, double level) {
  const tfm_section section = tfm_section_at(((tfm_system *)in)->setup, (ptrdiff_t)cell);
  return tfm_holdup_at(&section, level);
}

static double no_equilibrium(tfm_context *in, double upper, double lower) {
  (void)in, (void)upper, (void)lower;
  return 0;
}

bool tfm_system_allow_totals(tfm_system *system, int totals) {
  if (totals > system->model.totals) system->model.totals = totals;
  free(system->chunk_totals);
  system->chunk_totals = calloc(
      (system->setup->cells / TFM_CHUNK + 1) * (size_t)system->model.totals + 1, sizeof(double));
  return system->chunk_totals != NULL;
}

static tfm_status allocate(tfm_system *system, tfm_error *error) {
  const tfm_model *model = &system->model;
  const size_t cells = system->setup->cells;
  tfm_context *in = &system->context;
  in->records =
      calloc(model->records.count + model->trends.count + model->unknowns.count, sizeof(double));
  in->signals = calloc(model->signals.count + 1, sizeof *in->signals);
  in->coefficients = tfm_arrays_create(model->coefficients.count, cells);
  in->fields = tfm_arrays_create(model->fields.count, cells);
  in->scratch = tfm_arrays_create((size_t)model->scratch, cells);
  system->warnings.list = malloc((system->whole ? 1 : TFM_MOST_WARNINGS) * sizeof(tfm_warning));
  if (!in->records || !in->signals || !in->coefficients || !in->fields || !in->scratch ||
      !tfm_system_allow_totals(system, model->totals) || !system->warnings.list)
    return TFM_NO_MEMORY(error);
  in->trends = in->records + model->records.count;
  in->scales = in->trends + model->trends.count;
  for (size_t row = 0; row < model->records.count; row++)
    in->records[row] = model->records.rows[row].value;
  return TFM_OK;
}

static tfm_status fill_coefficients(tfm_system *system, tfm_error *error) {
  const tfm_grid *grid = &system->grid;
  for (size_t index = 0; index < system->model.coefficients.count; index++) {
    const tfm_quantity *row = system->model.coefficients.rows + index;
    double *values = system->context.coefficients[index];
    const tfm_profile *profile = tfm_case_profile(system->setup, row->name);
    if (row->traits & TFM_DERIVED || (!profile && tfm_grid_fill(grid, row->name, values))) continue;
    if (!profile)
      return TFM_REFUSE(error, row->name, "the case lacks the profile %s, which its kernels read",
                        row->name);
    for (ptrdiff_t cell = 0; cell < grid->cells; cell++)
      values[cell] = tfm_profile_value(profile, cell);
    tfm_grid_extend(grid, values);
  }
  system->context.shortest_cell = grid->mean_length;
  for (ptrdiff_t cell = 0; grid->faces && cell < grid->cells; cell++)
    system->context.shortest_cell =
        fmin(system->context.shortest_cell, tfm_cell_length(grid, cell));
  for (ptrdiff_t cell = 0; !grid->level && cell < grid->cells; cell++)
    system->context.steepest_slope =
        fmax(system->context.steepest_slope, fabs(tfm_cell_slope(grid, cell)));
  return TFM_OK;
}

tfm_status tfm_subsystem_create(const tfm_kernels *kernels, tfm_joint *joint, double datum,
                                tfm_system *system, tfm_error *error) {
  const tfm_case *setup = system->setup;
  tfm_context *in = &system->context;
  system->subsystems = system, system->subsystem_count = 1;
  TFM_TRY(tfm_model_open(setup, kernels, &system->model, in, error));
  in->joint = joint;
  if (!tfm_layout_of(system->model.unknowns, setup->cells, &system->layout))
    return TFM_NO_MEMORY(error);
  if (system->layout.fields + tfm_count_with(system->model.coefficients, TFM_SAVED) >
      TFM_MOST_UNKNOWN_FIELDS)
    return TFM_REFUSE(error, "", "the model has more than %d fields of unknowns",
                      TFM_MOST_UNKNOWN_FIELDS);
  system->grid = tfm_grid_of(setup, &system->model);
  if (joint && datum != system->grid.lowest_elevation)
    system->grid.lowest_elevation = datum, system->grid.level = false;
  in->first_field = (ptrdiff_t)system->layout.parts[1].begin;
  in->stride = (ptrdiff_t)system->layout.stride;
  in->run_pass = run_pass;
  if (setup->cells >= LEAST_CELLS_FOR_FUSED_SUMS) tfm_system_fuse_sums(system);
  in->equilibrium = no_equilibrium;
  in->warn = warn;
  in->blame = blame;
  in->halt = halt;
  in->place_of = place_of;
  in->index_of = index_of;
  in->holdup_at = holdup_at;
  tfm_system_set_threads(system, 0);
  TFM_TRY(allocate(system, error));
  TFM_TRY(tfm_signals_create(setup, &system->model, &system->signals, error));
  TFM_TRY(fill_coefficients(system, error));
  tfm_call(system, system->model.prepare, (double[]){0});
  if (system->model.supply)
    system->liquid_per_count = tfm_supply_between(&system->model, in, 0, 0).liquid_per_count;
  in->state = NULL;
  return TFM_OK;
}

tfm_status tfm_system_create(const tfm_case *setup, const tfm_kernels *kernels, tfm_system *system,
                             tfm_error *error) {
  *system = (tfm_system){.setup = setup};
  return kernels->part_count > 0 ? tfm_network_create(kernels, system, error)
                                 : tfm_subsystem_create(kernels, NULL, 0, system, error);
}

double tfm_liquid_delivered(const tfm_system *system, const double *state) {
  double delivered = 0;
  TFM_FOR_DUCTS(own, system)
    for (int side = 0; side < 2; side++)
      if (own->model.end_traits[side] == TFM_DRAINS)
        delivered += (side ? 1 : -1) * own->liquid_per_count *
                     state[own->begin + (size_t)own->model.liquid_counters[side]];
  return delivered;
}

void tfm_system_destroy(tfm_system *system) {
  tfm_context *in = &system->context;
  if (system->network) tfm_network_destroy(system);
  free(system->layout.parts);
  free(in->records);
  free(in->signals);
  tfm_arrays_destroy(in->coefficients);
  tfm_arrays_destroy(in->fields);
  tfm_arrays_destroy(in->scratch);
  free(system->chunk_totals);
  free(system->warnings.list);
  free(system->signals.sources);
}

tfm_status tfm_refuse_blamed_input(const tfm_system *system, tfm_error *error) {
  if (!system->blamed_input.key[0]) return TFM_OK;
  return TFM_REFUSE(error, system->blamed_input.key, "%s", system->blamed_input.text);
}

void tfm_system_set_threads(tfm_system *system, int most) {
  double operations = 0;
  TFM_FOR_DUCTS(own, system)
    operations += (double)own->setup->cells * own->model.operations;
  const double shares =
      system->network ? (double)tfm_duct_count(system) : (double)system->setup->cells / TFM_CHUNK;
  const double worthwhile = fmin(shares, operations / OPERATIONS_FOR_A_THREAD);
  *(system->network ? &system->duct_threads : &system->threads) =
      (int)fmax(1, fmin(worthwhile, most > 0 ? most : omp_get_max_threads()));
}
