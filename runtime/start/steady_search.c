/* Makes a state steady for the discrete scheme itself, by linearly implicit steps that grow until
 * they are Newton's method. */
#include "runtime/start/steady_search.h"

#include "runtime/core/error.h"
#include "runtime/stepping/implicit/matrix.h"

#include <math.h>
#include <string.h>

/* Residuals are changes in one explicit step, relative to each unknown's scale. */
static const double CONVERGED = 2e-16, ALREADY_STEADY = 2e-15, GOOD_ENOUGH = 1e-13;

/* Where one incompressible fluid fills a stretch, the other's round-off leaves this much. */
static const double NOISE_OF_NO_LAYER = 1e-10;

/* Of a layer in one iteration, relative to itself. */
static const double LARGEST_CHANGE = 0.5;

/* A smaller layer has vanished, so it may change by more than itself. */
static const double TRACE = 1e-6;

/* A cell's own step, in strides, and the most that it is of its neighbour's. */
static const double FIRST_PACE = 30, LEAST_PACE = 3, NEWTON_PACE = 1e12, PACE_RATIO = 10;

enum { MOST_ITERATIONS_AT_ROUND_OFF = 4, ROUND = 60, MOST_ROUNDS = 10 };

typedef struct search {
  tfm_system *system;
  tfm_matrix *matrix;
  double *state, *rate, *trial, *trial_rate, *paces, *changes, *last_changes, *guess, *best;
  double pace, stride, size, least_size, scales[TFM_MOST_UNKNOWN_FIELDS];
  bool periodic, linearised, out_of_memory;
} search;

static size_t bytes_of(const search *work) {
  return work->system->layout.size * sizeof(double);
}

static double *field_in(const search *work, double *values, size_t field) {
  return values + work->system->layout.parts[1 + field].begin;
}

static size_t count_of(const search *work, size_t field) {
  const tfm_span span = work->system->layout.parts[1 + field];
  return work->periodic ? work->system->layout.cells : span.end - span.begin;
}

static unsigned layer_trait(const search *work, size_t field) {
  return tfm_unknown_field(work->system, field)->traits & (TFM_FRACTION | TFM_MASS);
}

/* Gives the root mean square of the residuals. The numbers of the whole duct are held. */
static double evaluate(const search *work, double *state, double *rate) {
  const tfm_layout *layout = &work->system->layout;
  tfm_rates(work->system, state, rate);
  memset(rate, 0, layout->scalars * sizeof(double));
  double sum = 0;
  for (size_t field = 0; field < layout->fields; field++) {
    const double *own = field_in(work, rate, field), weight = work->pace / work->scales[field];
    for (size_t i = 0; i < count_of(work, field); i++)
      sum += own[i] * weight * own[i] * weight;
  }
  return sqrt(sum / (double)(layout->fields * layout->cells));
}

static double thinner_layer(const search *work, double *values, size_t field, size_t cell) {
  const double value = field_in(work, values, field)[cell];
  return fabs(layer_trait(work, field) == TFM_MASS ? value : fmin(value, 1 - value));
}

/* Pools of a fluid that is not fed would be steady too, and the search must not invent them. */
static bool stays_absent(const search *work, size_t field) {
  for (size_t i = 0; layer_trait(work, field) && i < count_of(work, field); i++)
    if (thinner_layer(work, work->guess, field, i) > 1e-12) return false;
  return layer_trait(work, field);
}

/* Leaves in `trial` the change over so many strides, times `paces` unless that is NULL. */
static bool find_change(search *work, double steps, const double *paces) {
  if (!work->linearised) tfm_matrix_linearise(work->matrix, work->state, work->trial);
  work->linearised = true;
  const tfm_status status = tfm_matrix_factor(work->matrix, steps * work->stride, paces);
  work->out_of_memory |= status == TFM_MACHINE_FAULT;
  if (status != TFM_OK) return false;
  memset(work->trial, 0, bytes_of(work));
  for (size_t field = 0; field < work->system->layout.fields; field++)
    for (size_t i = 0; i < count_of(work, field); i++)
      field_in(work, work->trial, field)[i] =
          steps * work->stride * (paces ? paces[i] : 1) * field_in(work, work->rate, field)[i];
  tfm_matrix_solve(work->matrix, work->trial);
  memset(work->trial, 0, work->system->layout.scalars * sizeof(double));
  for (size_t field = 0; field < work->system->layout.fields; field++)
    if (stays_absent(work, field))
      memset(field_in(work, work->trial, field), 0, count_of(work, field) * sizeof(double));
  return true;
}

/* Of each cell's thinner layer, relative to itself. Gives the largest. */
static double measure_changes(const search *work) {
  double largest = 0;
  memset(work->changes, 0, (work->system->layout.cells + 1) * sizeof(double));
  for (size_t field = 0; field < work->system->layout.fields; field++)
    for (size_t i = 0; layer_trait(work, field) && i < count_of(work, field); i++) {
      const double change = fabs(field_in(work, work->trial, field)[i]) /
                            fmax(thinner_layer(work, work->state, field, i), TRACE);
      work->changes[i] = isnan(change) ? INFINITY : fmax(work->changes[i], change);
      largest = fmax(largest, work->changes[i]);
    }
  return largest;
}

/* A change may take more of a trace than there is. The search need not keep the masses. */
static void keep_layers_in_range(const search *work) {
  for (size_t field = 0; field < work->system->layout.fields; field++) {
    double *values = field_in(work, work->trial, field);
    const double most = layer_trait(work, field) == TFM_MASS ? INFINITY : 1;
    for (size_t i = 0; layer_trait(work, field) && i < count_of(work, field); i++)
      values[i] = values[i] < 0 ? 0 : values[i] > most ? most : values[i];
  }
}

static double evaluate_trial(const search *work, double part) {
  for (size_t i = 0; i < work->system->layout.size; i++)
    work->trial[i] = work->state[i] + part * work->trial[i];
  keep_layers_in_range(work);
  return evaluate(work, work->trial, work->trial_rate);
}

/* A line that has lost a fluid is calm, and still no start for a flow of both. */
static bool has_drained(const search *work) {
  for (size_t field = 0; field < work->system->layout.fields; field++) {
    double now = 0, at_first = 0;
    for (size_t i = 0; layer_trait(work, field) && i < count_of(work, field); i++) {
      now += field_in(work, work->state, field)[i];
      at_first += field_in(work, work->guess, field)[i];
    }
    if (now < at_first / 2) return true;
  }
  return false;
}

static void accept(search *work, double size) {
  memcpy(work->state, work->trial, bytes_of(work));
  memcpy(work->rate, work->trial_rate, bytes_of(work));
  work->size = size;
  work->linearised = false;
  if (size >= work->least_size || has_drained(work)) return;
  work->least_size = size;
  memcpy(work->best, work->state, bytes_of(work));
}

static bool goes_on(const search *work, int *polished) {
  *polished += work->size < GOOD_ENOUGH;
  return work->size > CONVERGED && *polished <= MOST_ITERATIONS_AT_ROUND_OFF &&
         !work->out_of_memory;
}

static bool is_steady(const search *work) {
  return work->size <= GOOD_ENOUGH;
}

/* Near round-off, only a step that gains is taken. */
static bool is_acceptable(const search *work, double size) {
  return size < (is_steady(work) ? work->size : INFINITY);
}

/* Steps in time, which grow while the state changes little. The residual is a poor guide, since it
 * rises while pools fill. */
static void settle(search *work, int most_iterations, double most_steps) {
  double steps = 2;
  for (int iteration = 0, polished = 0; iteration < most_iterations && goes_on(work, &polished);
       iteration++) {
    const double change = find_change(work, steps, NULL) ? measure_changes(work) : INFINITY;
    const double next = change < LARGEST_CHANGE ? evaluate_trial(work, 1) : INFINITY;
    if (!is_acceptable(work, next)) {
      steps /= 3;
      continue;
    }
    const double growth = fmin(next < work->size ? 2 : 1.2, LARGEST_CHANGE / 2 / change);
    steps = fmax(0.5, fmin(most_steps, steps * growth));
    accept(work, next);
  }
}

/* A cell's step shrinks where its layer changes fast or swings to and fro. */
static void adjust_paces(search *work, double largest_change) {
  const size_t cells = work->system->layout.cells;
  double *paces = work->paces;
  for (size_t i = 0; i < cells; i++) {
    const double own = field_in(work, work->trial, 0)[i], last = work->last_changes[i];
    const bool swings =
        own * last < 0 && fabs(own) > fabs(last) / 2 && work->changes[i] > largest_change / 10;
    const double growth = fmin(swings ? 0.5 : 2, LARGEST_CHANGE / 2 / work->changes[i]);
    paces[i] = fmax(LEAST_PACE, fmin(NEWTON_PACE, paces[i] * fmax(0.1, growth)));
    work->last_changes[i] = own;
  }
  paces[cells] = paces[cells - 1];
  for (size_t i = 1; i <= cells; i++)
    paces[i] = fmin(paces[i], PACE_RATIO * paces[i - 1]);
  for (size_t i = cells; i-- > 0;)
    paces[i] = fmin(paces[i], PACE_RATIO * paces[i + 1]);
}

/* Each cell takes a step of its own, so that one restless place does not hold up the line. */
static void relax(search *work) {
  for (size_t i = 0; i <= work->system->layout.cells; i++)
    work->paces[i] = FIRST_PACE, work->last_changes[i] = 0;
  for (int iteration = 0, polished = 0; iteration < ROUND && goes_on(work, &polished);
       iteration++) {
    const double change = find_change(work, 1, work->paces) ? measure_changes(work) : INFINITY;
    if (!isfinite(change)) return;
    adjust_paces(work, change);
    const double next = evaluate_trial(work, fmin(1, LARGEST_CHANGE / change));
    if (is_acceptable(work, next)) accept(work, next);
  }
}

/* Newton's method with a line search, which also finds a steady state that is unstable. */
static void descend(search *work, double steps) {
  for (int iteration = 0, polished = 0; iteration < 20 && goes_on(work, &polished); iteration++) {
    if (!find_change(work, steps, NULL)) return;
    double part = fmin(1, 0.7 / measure_changes(work)), next = INFINITY;
    memcpy(work->last_changes, work->trial, bytes_of(work));
    for (int cuts = 0; !((next = evaluate_trial(work, part)) < work->size); cuts++, part /= 2) {
      if (cuts == 5) return;
      memcpy(work->trial, work->last_changes, bytes_of(work));
    }
    accept(work, next);
  }
}

/* Cuts the change in each cell, and on its faces, to what that cell's layers can bear. */
static void limit_each_cell(const search *work) {
  const size_t cells = work->system->layout.cells;
  for (size_t field = 0; field < work->system->layout.fields; field++) {
    const bool on_faces = tfm_unknown_field(work->system, field)->place == TFM_ON_FACES;
    for (size_t i = 0; i < count_of(work, field); i++) {
      const double change =
          fmax(work->changes[i - (i == cells)], work->changes[i - (on_faces && i > 0)]);
      field_in(work, work->trial, field)[i] *= fmin(1, LARGEST_CHANGE / change);
    }
  }
}

/* Newton's method, limited cell by cell. Steps in time would follow a flow that slugs away from its
 * steady state, and a line search stalls at the limiters' kinks. */
static void leap(search *work) {
  for (int iteration = 0, polished = 0; iteration < ROUND && goes_on(work, &polished);
       iteration++) {
    if (!find_change(work, NEWTON_PACE, NULL) || !isfinite(measure_changes(work))) return;
    limit_each_cell(work);
    const double next = evaluate_trial(work, 1);
    if (!is_acceptable(work, next)) return;
    accept(work, next);
  }
}

static void resume_from(search *work, const double *state) {
  memcpy(work->state, state, bytes_of(work));
  work->size = evaluate(work, work->state, work->rate);
  work->linearised = false;
}

static void search_in_rounds(search *work) {
  for (int round = 0; round < MOST_ROUNDS && !is_steady(work); round++) {
    relax(work);
    descend(work, NEWTON_PACE);
  }
}

/* Only steps in time keep the contents of a periodic duct. As those are free, its matrix is
 * singular at an infinite step. */
static void search_thoroughly(search *work) {
  if (work->periodic) {
    settle(work, 2000, 1e6);
    return;
  }
  if (work->system->model.dissipative) {
    leap(work);
    if (is_steady(work)) return;
    resume_from(work, work->guess);
  }
  search_in_rounds(work);
  if (is_steady(work)) return;
  resume_from(work, work->guess);
  settle(work, 300, 4);
  search_in_rounds(work);
}

static ptrdiff_t most_restless_cell(const search *work) {
  size_t worst = 0;
  double largest = 0;
  for (size_t field = 0; field < work->system->layout.fields; field++)
    for (size_t i = 0; i < work->system->layout.cells; i++) {
      const double residual = fabs(field_in(work, work->rate, field)[i]) / work->scales[field];
      if (residual > largest) largest = residual, worst = i;
    }
  return (ptrdiff_t)worst;
}

static tfm_status solve(search *work, bool thorough, ptrdiff_t *restless, tfm_error *error) {
  work->least_size = work->size = evaluate(work, work->state, work->rate);
  if (work->size <= ALREADY_STEADY) return TFM_OK;
  TFM_TRY(tfm_matrix_create(work->system, TFM_WHOLE, &work->matrix, error));
  memcpy(work->guess, work->state, bytes_of(work));
  memcpy(work->best, work->state, bytes_of(work));
  if (thorough)
    search_thoroughly(work);
  else
    descend(work, work->periodic ? 1e6 : NEWTON_PACE);
  if (!thorough && !work->periodic && !is_steady(work)) relax(work);
  if (work->out_of_memory) return TFM_NO_MEMORY(error);
  if (is_steady(work)) return TFM_OK;
  const tfm_model *model = &work->system->model;
  const bool at_noise =
      model->dissipative && !model->compressible && work->least_size <= NOISE_OF_NO_LAYER;
  resume_from(work, thorough || at_noise ? work->best : work->guess);
  if (!at_noise) *restless = most_restless_cell(work);
  return TFM_OK;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is written through `work` */
tfm_status tfm_make_steady(tfm_system *system, double *state, double pace, bool thorough,
                           ptrdiff_t *restless, tfm_error *error) {
  const tfm_layout *layout = &system->layout;
  search work = {.system = system,
                 .state = state,
                 .pace = pace,
                 .periodic = system->setup->left.kind == TFM_PERIODIC};
  double **members[] = {&work.rate,    &work.trial,        &work.trial_rate, &work.paces,
                        &work.changes, &work.last_changes, &work.guess,      &work.best};
  double **arrays = tfm_arrays_create(TFM_COUNT(members), layout->size);
  if (!arrays) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < TFM_COUNT(members); i++)
    *members[i] = arrays[i];
  /* A flow on faces counts in cells a step. */
  for (size_t field = 0; field < layout->fields; field++)
    work.scales[field] = tfm_unknown_field(system, field)->place == TFM_ON_FACES
                             ? system->context.shortest_cell / pace
                             : system->context.scales[layout->scalars + field];
  /* Sound settles by itself in steps that follow the flow. */
  const double transport = system->context.answer.transport;
  work.stride = system->model.compressible && transport > 0 ? fmax(pace, 0.4 / transport) : pace;
  *restless = -1;
  const tfm_status status = solve(&work, thorough, restless, error);
  system->context.answer.invalid = false;
  tfm_matrix_destroy(work.matrix);
  tfm_arrays_destroy(arrays);
  return status;
}
