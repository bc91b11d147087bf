/* Finds the state y at which the discrete scheme's own rates f(y) are zero.
 *
 * Every iteration solves (I - h J) change = h f(y), where J is the Jacobian of f. That is one
 * linearly implicit step of length h in pseudo-time, and as h grows it becomes Newton's method.
 * Short steps follow the flow as it settles, which is safe but slow, and never reaches a steady
 * state that is unstable. Newton's method is fast and reaches any steady state, but only from
 * nearby. So `search_thoroughly` tries these in turn, until one succeeds:
 *
 *   1. `limited_newton`, if the scheme lets a layer vanish, and for a fluid that flashes then
 *      `newton_with_true_slopes`.
 *   2. Rounds of `step_locally`, each followed by `newton_with_line_search`.
 *   3. `step_in_time`, followed by such rounds.
 *   4. From the best state so far, `limited_newton` with ever smaller parts of each change.
 *   5. From there too, ever longer spells of `step_in_time`, each followed by `limited_newton`.
 *   6. From there too, `pass_fold` in each direction.
 *
 * A periodic duct takes only `step_in_time`. `search_quickly` takes 1, and one round of 2.
 *
 * The search changes the fields, and the numbers of the whole duct that have the trait TFM_SETTLES.
 * The other numbers are counters such as the time, which grow in a steady flow too. */
#include "runtime/start/steady_search.h"

#include "runtime/core/error.h"
#include "runtime/stepping/implicit/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The residual is the root mean square of what the unknowns would change by in one explicit step,
 * each relative to its scale. */
static const double CONVERGED = 2e-16;      /* the search's aim */
static const double ALREADY_STEADY = 2e-15; /* a guess that needs no search */
static const double GOOD_ENOUGH = 1e-13;    /* a search that has succeeded */

/* Where one fluid fills a stretch, the round-off of a fraction near 1 leaves this residual. */
static const double NOISE_OF_NO_LAYER = 1e-10;

/* And so does that of a flash, whose phases are differences of the unknowns. */
static const double NOISE_OF_FLASH = 1e-11;

/* What one iteration may change. */
static const double LARGEST_CHANGE = 0.5;           /* of a layer, relative to itself */
static const double LARGEST_CHANGE_OF_NUMBER = 0.1; /* of the whole duct, relative to its scale */
static const double LARGEST_CHANGE_IN_LINE_SEARCH = 0.7; /* it need only keep a layer positive */
static const double LARGEST_CHANGE_ON_FOLD = 0.1;

/* A smaller layer has vanished, so it may change by more than itself. */
static const double TRACE = 1e-6;
static const double TRACE_OF_PHASE = 1e-3; /* which may come and go at a bubble or dew point */

/* Pseudo-time steps count in transport steps. In one of those, the flow crosses 0.4 of a cell. */
static const double FIRST_STEP = 30, SHORTEST_STEP = 3; /* of a cell's own steps */
static const double NEIGHBOUR_RATIO = 10;        /* the most that two neighbours' steps differ by */
static const double NEWTON_STEP = 1e12;          /* so long that the iteration is Newton's method */
static const double LONGEST_PERIODIC_STEP = 1e6; /* it keeps the matrix from being singular */
static const double LONGEST_CAREFUL_STEP = 4;    /* it follows the flow closely */

enum { MOST_PERIODIC_ITERATIONS = 2000, MOST_CAREFUL_ITERATIONS = 300 };
enum { MOST_LINE_SEARCHES = 20, MOST_HALVINGS = 5 };
enum { MOST_ITERATIONS_AT_ROUND_OFF = 4, ROUND = 60, MOST_ROUNDS = 10 };

/* One subsystem's field of unknowns. */
typedef struct field {
  tfm_system *owner;
  size_t number, begin, count; /* among the owner's fields; in a state */
  size_t first_point;          /* the owner's, in the arrays of faces with their cells */
  unsigned layer;              /* its trait, if it is the fraction or the mass of one */
  bool on_faces, is_absent;
  double scale;
} field;

/* A number of a whole duct that settles. */
typedef struct number {
  size_t index, point;
  double scale;
} number;

typedef struct search {
  tfm_system *system;
  tfm_matrix *matrix;
  field *fields;
  number *numbers;
  size_t field_count, number_count, points;
  double *state, *rate;       /* the present iterate */
  double *trial, *trial_rate; /* the next one. `trial` first holds the change that leads to it */
  double *guess, *best;       /* the first iterate, and the one with the least residual */
  double *local_steps;        /* for each face with its cell, and after a duct's for its numbers */
  double *changes;            /* of each cell's thinner layer, relative to itself */
  double *last_changes;       /* an earlier change, to compare with or to go back to */
  double *phases;             /* the masses of the two fluids, where they are no unknowns */
  double *held;               /* 1 for each unknown that the next change leaves alone */
  double explicit_step, transport_step;
  double residual, least_residual;
  bool periodic, linearised, out_of_memory;
} search;

/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is declared */
#define FOR_FIELDS(own, work)                                                                      \
  for (field *own = (work)->fields; (own) < (work)->fields + (work)->field_count; (own)++)
#define FOR_NUMBERS(own, work)                                                                     \
  for (const number *own = (work)->numbers; (own) < (work)->numbers + (work)->number_count; (own)++)
/* NOLINTEND(bugprone-macro-parentheses) */

static size_t bytes_of(const search *work) {
  return work->system->layout.size * sizeof(double);
}

/* Fills `rate`, and gives the residual. */
static double evaluate(const search *work, double *state, double *rate) {
  tfm_rates(work->system, state, rate);
  double sum = 0;
  FOR_NUMBERS(own, work)
    sum += pow(rate[own->index] * work->explicit_step / own->scale, 2);
  FOR_FIELDS(own, work) {
    const double *rates = rate + own->begin, weight = work->explicit_step / own->scale;
    for (size_t i = 0; i < own->count; i++)
      sum += rates[i] * weight * rates[i] * weight;
  }
  return sqrt(sum / (double)work->system->layout.values);
}

static double thinner_layer(const field *own, const double *values, size_t cell) {
  const double value = values[own->begin + cell];
  return fabs(own->layer == TFM_MASS ? value : fmin(value, 1 - value));
}

/* Finds each fluid of which the guess has none, and gains none. Pools of such a fluid would be
 * steady too, and the search must not invent them. */
static void find_absent_fluids(const search *work) {
  bool is_present[TFM_MOST_UNKNOWN_FIELDS] = {0};
  FOR_FIELDS(own, work)
    for (size_t i = 0; own->layer && i < own->count; i++)
      is_present[own->number] |=
          thinner_layer(own, work->guess, i) > 1e-12 ||
          (own->layer == TFM_MASS && work->rate[own->begin + i] * work->transport_step > 1e-12);
  FOR_FIELDS(own, work)
    own->is_absent = own->layer && !is_present[own->number];
}

/* Any trace of a fluid is steady where that fluid does not reach, as in a well below its lift gas.
 * The matrix is singular there, and would turn round-off into such traces. */
static void hold_empty_cells(const search *work) {
  FOR_FIELDS(own, work)
    for (size_t i = own->begin; own->layer == TFM_MASS && i < own->begin + own->count; i++)
      work->held[i] = own->is_absent || (work->state[i] == 0 && work->rate[i] == 0);
  tfm_matrix_hold(work->matrix, work->held);
}

static void clear_other_numbers(const search *work) {
  TFM_FOR_SUBSYSTEMS(own, work->system)
    for (size_t i = 0; i < own->layout.scalars; i++)
      if (!(own->model.unknowns.rows[i].traits & TFM_SETTLES)) work->trial[own->begin + i] = 0;
}

/* Solves for the change, and leaves it in `trial`. The step h is `steps` transport steps, times
 * each cell's own factor in `local_steps` unless that is NULL. False if the matrix is singular. */
static bool find_change(search *work, double steps, const double *local_steps) {
  if (!work->linearised) tfm_matrix_linearise(work->matrix, work->state, work->trial);
  work->linearised = true;
  hold_empty_cells(work);
  const double step = steps * work->transport_step;
  const tfm_status status = tfm_matrix_factor(work->matrix, step, local_steps);
  work->out_of_memory |= status == TFM_MACHINE_FAULT;
  if (status != TFM_OK) return false;
  memset(work->trial, 0, bytes_of(work));
  FOR_FIELDS(own, work)
    for (size_t i = 0; i < own->count; i++)
      work->trial[own->begin + i] =
          step * (local_steps ? local_steps[own->first_point + i] : 1) * work->rate[own->begin + i];
  FOR_NUMBERS(own, work)
    work->trial[own->index] =
        step * (local_steps ? local_steps[own->point] : 1) * work->rate[own->index];
  tfm_matrix_solve(work->matrix, work->trial);
  clear_other_numbers(work);
  FOR_FIELDS(own, work)
    if (own->is_absent) memset(work->trial + own->begin, 0, own->count * sizeof(double));
  return true;
}

/* The change of a number, scaled so that LARGEST_CHANGE is its limit too. */
static double change_of_number(const search *work, const number *own) {
  return fabs(work->trial[own->index]) / own->scale * LARGEST_CHANGE / LARGEST_CHANGE_OF_NUMBER;
}

/* The phases of a fluid that flashes are no unknowns, so their changes come from a small move. */
static void measure_phase_changes(const search *work) {
  static const double part = 1e-6;
  tfm_system *system = work->system;
  tfm_call(system, system->model.flash, work->state);
  TFM_FOR_SUBSYSTEMS(own, system)
    for (size_t phase = 0; phase < 2; phase++)
      memcpy(work->phases + phase * work->points + own->first_point,
             tfm_mass_field(own, NULL, phase), own->layout.cells * sizeof(double));
  for (size_t i = 0; i < system->layout.size; i++)
    work->trial_rate[i] = work->state[i] + part * work->trial[i];
  tfm_call(system, system->model.flash, work->trial_rate);
  TFM_FOR_SUBSYSTEMS(own, system)
    for (size_t phase = 0; phase < 2; phase++)
      for (size_t i = 0, point = own->first_point; i < own->layout.cells; i++, point++) {
        const double mass = work->phases[phase * work->points + point],
                     change = (tfm_mass_field(own, NULL, phase)[i] - mass) / part;
        work->changes[point] =
            fmax(work->changes[point], fabs(change) / fmax(mass, TRACE_OF_PHASE));
      }
}

/* Fills `changes` with the change of each cell's thinner layer, relative to itself. Gives the
 * largest change of all. */
static double measure_changes(const search *work) {
  double largest = 0;
  FOR_NUMBERS(own, work)
    largest = fmax(largest, change_of_number(work, own));
  memset(work->changes, 0, work->points * sizeof(double));
  if (work->system->model.changes_phase) measure_phase_changes(work);
  FOR_FIELDS(own, work)
    for (size_t i = 0; own->layer && i < own->count; i++) {
      const double change =
          fabs(work->trial[own->begin + i]) / fmax(thinner_layer(own, work->state, i), TRACE);
      double *kept = work->changes + own->first_point + i;
      *kept = isnan(change) ? INFINITY : fmax(*kept, change);
      largest = fmax(largest, *kept);
    }
  return largest;
}

/* A change may take more of a trace than there is. The search need not keep the masses. It also
 * removes a fraction that is only noise, since that layer's velocity would be noise over noise. */
static void keep_layers_in_range(const search *work) {
  FOR_FIELDS(own, work) {
    double *values = work->trial + own->begin;
    const bool is_mass = own->layer == TFM_MASS;
    const double most = is_mass ? INFINITY : 1, noise = is_mass ? 0 : NOISE_OF_NO_LAYER;
    for (size_t i = 0; own->layer && i < own->count; i++)
      values[i] = values[i] < noise ? 0 : values[i] > most - noise ? most : values[i];
  }
}

/* Turns `trial` into the state plus this part of the change, and gives its residual. */
static double evaluate_trial(const search *work, double part) {
  for (size_t i = 0; i < work->system->layout.size; i++)
    work->trial[i] = work->state[i] + part * work->trial[i];
  keep_layers_in_range(work);
  return evaluate(work, work->trial, work->trial_rate);
}

/* Whether the duct has lost half of a fluid. Such a state has a small residual, but is a poor start
 * for a flow of both fluids, so it never counts as the best. */
static bool has_drained(const search *work) {
  double now[TFM_MOST_UNKNOWN_FIELDS] = {0}, at_first[TFM_MOST_UNKNOWN_FIELDS] = {0};
  FOR_FIELDS(own, work)
    for (size_t i = own->begin; own->layer && i < own->begin + own->count; i++)
      now[own->number] += work->state[i], at_first[own->number] += work->guess[i];
  for (size_t i = 0; i < TFM_MOST_UNKNOWN_FIELDS; i++)
    if (now[i] < at_first[i] / 2) return true;
  return false;
}

static void accept(search *work, double residual) {
  memcpy(work->state, work->trial, bytes_of(work));
  memcpy(work->rate, work->trial_rate, bytes_of(work));
  work->residual = residual;
  work->linearised = false;
  if (residual >= work->least_residual || has_drained(work)) return;
  work->least_residual = residual;
  memcpy(work->best, work->state, bytes_of(work));
}

/* A search that has succeeded goes on for a few iterations, which `polished` counts, to reach
 * round-off. */
static bool goes_on(const search *work, int *polished) {
  *polished += work->residual < GOOD_ENOUGH;
  return work->residual > CONVERGED && *polished <= MOST_ITERATIONS_AT_ROUND_OFF &&
         !work->out_of_memory;
}

static bool is_steady(const search *work) {
  return work->residual <= GOOD_ENOUGH;
}

/* On the way, the residual may rise. Once the state is steady, it must fall. */
static bool is_acceptable(const search *work, double residual) {
  return residual < (is_steady(work) ? work->residual : INFINITY);
}

/* One step for the whole duct, which grows while the state changes little. The residual
 * would be a poor guide for the step, since it rises while pools fill. */
static void step_in_time(search *work, int most_iterations, double most_steps) {
  double steps = 2;
  for (int iteration = 0, polished = 0; iteration < most_iterations && goes_on(work, &polished);
       iteration++) {
    const double change = find_change(work, steps, NULL) ? measure_changes(work) : INFINITY;
    const double next = change < LARGEST_CHANGE ? evaluate_trial(work, 1) : INFINITY;
    if (!is_acceptable(work, next)) {
      steps /= 3;
      continue;
    }
    const double growth = fmin(next < work->residual ? 2 : 1.2, LARGEST_CHANGE / 2 / change);
    steps = fmax(0.5, fmin(most_steps, steps * growth));
    accept(work, next);
  }
}

/* A cell's step shrinks where its layer changes fast or swings to and fro, and else doubles. The
 * numbers of the whole duct take the shortest. */
static void adjust_local_steps(search *work, const field *first, double largest_change) {
  const size_t cells = first->owner->layout.cells;
  double *local_steps = work->local_steps + first->first_point,
         *last_changes = work->last_changes + first->first_point;
  const double *changes = work->changes + first->first_point;
  for (size_t i = 0; i < cells; i++) {
    const double own = work->trial[first->begin + i], last = last_changes[i];
    const bool swings =
        own * last < 0 && fabs(own) > fabs(last) / 2 && changes[i] > largest_change / 10;
    const double growth = fmin(swings ? 0.5 : 2, LARGEST_CHANGE / 2 / changes[i]);
    local_steps[i] = fmax(SHORTEST_STEP, fmin(NEWTON_STEP, local_steps[i] * fmax(0.1, growth)));
    last_changes[i] = own;
  }
  if (first->owner->model.ports) return; /* junctions are no neighbours of each other */
  local_steps[cells] = local_steps[cells - 1];
  for (size_t i = 1; i <= cells; i++)
    local_steps[i] = fmin(local_steps[i], NEIGHBOUR_RATIO * local_steps[i - 1]);
  local_steps[cells + 1] = local_steps[cells];
  for (size_t i = cells; i-- > 0;) {
    local_steps[i] = fmin(local_steps[i], NEIGHBOUR_RATIO * local_steps[i + 1]);
    local_steps[cells + 1] = fmin(local_steps[cells + 1], local_steps[i]);
  }
}

/* Each cell takes a step of its own, so one place that settles slowly does not hold up
 * the rest of the line. */
static void step_locally(search *work) {
  for (size_t i = 0; i < work->points; i++)
    work->local_steps[i] = FIRST_STEP, work->last_changes[i] = 0;
  for (int iteration = 0, polished = 0; iteration < ROUND && goes_on(work, &polished);
       iteration++) {
    const double change =
        find_change(work, 1, work->local_steps) ? measure_changes(work) : INFINITY;
    if (!isfinite(change)) return;
    FOR_FIELDS(own, work)
      if (own->number == 0) adjust_local_steps(work, own, change);
    const double next = evaluate_trial(work, fmin(1, LARGEST_CHANGE / change));
    if (is_acceptable(work, next)) accept(work, next);
  }
}

/* Newton's method, with each change halved until the residual falls. */
static void newton_with_line_search(search *work, double steps) {
  for (int iteration = 0, polished = 0; iteration < MOST_LINE_SEARCHES && goes_on(work, &polished);
       iteration++) {
    if (!find_change(work, steps, NULL)) return;
    double part = fmin(1, LARGEST_CHANGE_IN_LINE_SEARCH / measure_changes(work)), next = INFINITY;
    memcpy(work->last_changes, work->trial, bytes_of(work));
    for (int cuts = 0; !((next = evaluate_trial(work, part)) < work->residual); cuts++, part /= 2) {
      if (cuts == MOST_HALVINGS) return;
      memcpy(work->trial, work->last_changes, bytes_of(work));
    }
    accept(work, next);
  }
}

/* Scales the change in each cell, and on its faces, down to LARGEST_CHANGE. */
static void limit_each_cell(const search *work) {
  FOR_NUMBERS(own, work)
    work->trial[own->index] *= fmin(1, LARGEST_CHANGE / change_of_number(work, own));
  FOR_FIELDS(own, work) {
    const double *changes = work->changes + own->first_point;
    for (size_t i = 0; i < own->count; i++) {
      const double change =
          fmax(changes[i - (i == own->owner->layout.cells)], changes[i - (own->on_faces && i > 0)]);
      work->trial[own->begin + i] *= fmin(1, LARGEST_CHANGE / change);
    }
  }
}

/* Newton's method, limited cell by cell and with no test of the residual. It suits a
 * flow that slugs, which steps in time would follow away from its steady state. A line search would
 * stall there, at the kinks of the scheme's limiters. */
static void limited_newton(search *work, double part) {
  for (int iteration = 0, polished = 0; iteration < ROUND && goes_on(work, &polished);
       iteration++) {
    if (!find_change(work, NEWTON_STEP, NULL) || !isfinite(measure_changes(work))) return;
    limit_each_cell(work);
    const double next = evaluate_trial(work, part);
    if (!is_acceptable(work, next)) return;
    accept(work, next);
  }
}

static void resume_from(search *work, const double *state) {
  memcpy(work->state, state, bytes_of(work));
  work->residual = evaluate(work, work->state, work->rate);
  work->linearised = false;
}

static double agreement_with_last(const search *work) {
  double sum = 0;
  FOR_FIELDS(own, work)
    for (size_t i = own->begin; own->layer && i < own->begin + own->count; i++)
      sum += work->trial[i] * work->last_changes[i];
  return sum;
}

/* Where a closure switches, the residual can have a least value that is small but not zero, and
 * Newton's changes point at it from both sides. Branin's method goes on in one direction, against
 * those changes, until they point onwards again (IBM J. Res. Dev. 16, 1972). */
static void pass_fold(search *work, double direction) {
  bool has_climbed = false;
  for (int iteration = 0; iteration < ROUND && !is_steady(work); iteration++) {
    if (!find_change(work, NEWTON_STEP, NULL)) return;
    const double sign = iteration == 0 ? direction : copysign(1, agreement_with_last(work));
    if (has_climbed && sign > 0) break;
    has_climbed = sign < 0;
    for (size_t i = 0; i < work->system->layout.size; i++)
      work->last_changes[i] = sign * work->trial[i];
    const double next =
        evaluate_trial(work, sign * fmin(1, LARGEST_CHANGE_ON_FOLD / measure_changes(work)));
    if (!isfinite(next)) return;
    accept(work, next);
  }
  limited_newton(work, 1);
}

static void search_in_rounds(search *work) {
  for (int round = 0; round < MOST_ROUNDS && !is_steady(work); round++) {
    step_locally(work);
    newton_with_line_search(work, NEWTON_STEP);
  }
}

/* Just before a bubble point the gas's velocity is that of a guard alone, so Newton's method needs
 * that guard's derivative. */
static void newton_with_true_slopes(search *work) {
  work->system->context.true_slopes = true;
  resume_from(work, work->best);
  limited_newton(work, 1);
  work->system->context.true_slopes = false;
}

/* Goes back to the guess if it fails. */
static bool try_newton(search *work) {
  limited_newton(work, 1);
  if (!is_steady(work) && work->system->model.changes_phase) newton_with_true_slopes(work);
  if (is_steady(work)) return true;
  resume_from(work, work->guess);
  return false;
}

/* A periodic duct is steady with any amount of each fluid in it, so Newton's matrix is singular.
 * Only steps in time keep the amounts that it has. Any other duct tries the quickest way first, and
 * goes back to the guess after each failure. */
static void search_thoroughly(search *work) {
  if (work->periodic) {
    step_in_time(work, MOST_PERIODIC_ITERATIONS, LONGEST_PERIODIC_STEP);
    return;
  }
  if (work->system->model.dissipative && try_newton(work)) return;
  search_in_rounds(work);
  if (is_steady(work)) return;
  resume_from(work, work->guess);
  step_in_time(work, MOST_CAREFUL_ITERATIONS, LONGEST_CAREFUL_STEP);
  search_in_rounds(work);
  /* Whole changes can swing to and fro across a kink for ever. */
  for (int halvings = 0; halvings < 3 && !is_steady(work); halvings++) {
    resume_from(work, work->best);
    limited_newton(work, ldexp(1, -halvings));
    newton_with_line_search(work, NEWTON_STEP);
  }
  /* Newton's method can be caught where the residual is small but not zero. The flow itself passes
   * such a place, and a few steps do not give a slug the time to grow. */
  for (int steps = 10; steps <= MOST_CAREFUL_ITERATIONS && !is_steady(work); steps *= 3) {
    resume_from(work, work->best);
    step_in_time(work, steps, LONGEST_CAREFUL_STEP);
    limited_newton(work, 1);
  }
  for (int turn = 0; turn < 2 && !is_steady(work); turn++) {
    resume_from(work, work->best);
    pass_fold(work, turn ? -1 : 1);
  }
}

static void search_quickly(search *work) {
  if (try_newton(work)) return;
  newton_with_line_search(work, NEWTON_STEP);
  step_locally(work);
  newton_with_line_search(work, NEWTON_STEP);
}

/* The search may leave a trace of gas in a full stretch. The guards of vanished layers hold it
 * there for a while, and then it rises as a bubble. So the state without it is the better one. */
static void remove_traces(search *work) {
  memcpy(work->best, work->state, bytes_of(work));
  memcpy(work->trial, work->state, bytes_of(work));
  FOR_FIELDS(own, work)
    for (size_t i = own->begin; own->layer == TFM_MASS && i < own->begin + own->count; i++)
      if (work->trial[i] < TRACE) work->trial[i] = 0;
  if (memcmp(work->trial, work->state, bytes_of(work)) == 0) return;
  work->least_residual = 0; /* which keeps `best` as it is */
  resume_from(work, work->trial);
  limited_newton(work, 1);
  if (!is_steady(work)) resume_from(work, work->best);
}

static tfm_spot find_largest_residual(const search *work) {
  tfm_spot worst = {.in = work->system->subsystems};
  double largest = 0;
  FOR_FIELDS(own, work)
    for (size_t i = 0; i < own->owner->layout.cells; i++) {
      const double residual = fabs(work->rate[own->begin + i]) / own->scale;
      if (residual > largest)
        largest = residual, worst = (tfm_spot){.in = own->owner, .point = (ptrdiff_t)i};
    }
  return worst;
}

static tfm_status solve(search *work, tfm_effort effort, tfm_spot *least_steady, tfm_error *error) {
  const bool thorough = effort != TFM_POLISH;
  work->least_residual = work->residual = evaluate(work, work->state, work->rate);
  if (work->residual <= ALREADY_STEADY) return TFM_OK;
  TFM_TRY(tfm_matrix_create(work->system, TFM_WHOLE, &work->matrix, error));
  memcpy(work->guess, work->state, bytes_of(work));
  memcpy(work->best, work->state, bytes_of(work));
  find_absent_fluids(work);
  if (thorough)
    (effort == TFM_QUICK ? search_quickly : search_thoroughly)(work);
  else
    newton_with_line_search(work, work->periodic ? LONGEST_PERIODIC_STEP : NEWTON_STEP);
  if (!thorough && !work->periodic && !is_steady(work)) step_locally(work);
  if (thorough && !work->periodic && is_steady(work)) remove_traces(work);
  if (work->out_of_memory) return TFM_NO_MEMORY(error);
  if (is_steady(work)) return TFM_OK;
  const tfm_model *model = &work->system->model;
  const bool has_fraction = model->dissipative && tfm_row_with(model->unknowns, TFM_FRACTION) >= 0;
  const bool at_noise = (has_fraction && work->least_residual <= NOISE_OF_NO_LAYER) ||
                        (model->changes_phase && work->least_residual <= NOISE_OF_FLASH);
  resume_from(work, thorough || at_noise ? work->best : work->guess);
  if (!at_noise) *least_steady = find_largest_residual(work);
  return TFM_OK;
}

/* The scale of a velocity is that which crosses the shortest cell in one explicit step. A junction
 * is about as long as a duct is high, so its rates are that much larger than a cell's. */
static double scale_of(const search *work, const field *own) {
  const tfm_system *owner = own->owner, *duct = work->system->subsystems;
  double scale = own->on_faces ? owner->context.shortest_cell / work->explicit_step
                               : owner->context.scales[owner->layout.scalars + own->number];
  /* A flash's unknowns count a cell's liquid with its gas, and so have the round-off of both. */
  for (size_t i = 0; owner->model.flash && i < owner->layout.cells; i++)
    scale = fmax(scale, fabs(work->state[own->begin + i]));
  return scale *
         (owner->model.ports ? fmax(1, duct->grid.mean_length / duct->setup->section.height) : 1);
}

static void list_unknowns(search *work, tfm_system *owner) {
  const tfm_layout *layout = &owner->layout;
  for (size_t i = 0; i < layout->scalars; i++)
    if (owner->model.unknowns.rows[i].traits & TFM_SETTLES)
      work->numbers[work->number_count++] = (number){
          owner->begin + i, owner->first_point + layout->cells + 1, owner->context.scales[i]};
  for (size_t i = 0; i < layout->fields; i++) {
    const tfm_span span = layout->parts[1 + i];
    const tfm_quantity *row = tfm_unknown_field(owner, i);
    field *own = work->fields + work->field_count++;
    *own = (field){owner,
                   i,
                   owner->begin + span.begin,
                   work->periodic ? layout->cells : span.end - span.begin,
                   owner->first_point,
                   row->traits & (TFM_FRACTION | TFM_MASS),
                   .on_faces = row->place == TFM_ON_FACES};
    own->scale = scale_of(work, own);
  }
  work->points += layout->cells + 2;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is written through `work` */
tfm_status tfm_make_steady(tfm_system *system, double *state, double explicit_step,
                           tfm_effort effort, tfm_spot *least_steady, tfm_error *error) {
  search work = {.system = system,
                 .fields = calloc(system->model.unknowns.count, sizeof(field)),
                 .numbers = calloc(system->model.unknowns.count, sizeof(number)),
                 .state = state,
                 .explicit_step = explicit_step,
                 .periodic = tfm_has_end(&system->model, TFM_WRAPS)};
  double **members[] = {&work.rate,    &work.trial,        &work.trial_rate, &work.local_steps,
                        &work.changes, &work.last_changes, &work.guess,      &work.best,
                        &work.phases,  &work.held};
  double **arrays = tfm_arrays_create(TFM_COUNT(members), system->layout.size);
  const bool has_memory = arrays && work.fields && work.numbers;
  for (size_t i = 0; has_memory && i < TFM_COUNT(members); i++)
    *members[i] = arrays[i];
  if (has_memory)
    TFM_FOR_SUBSYSTEMS(own, system)
      list_unknowns(&work, own);
  /* Where sound sets the explicit step, the search need only follow the flow: long steps damp
   * sound. */
  const double transport = system->context.answer.transport;
  work.transport_step = transport > 0 ? fmax(explicit_step, 0.4 / transport) : explicit_step;
  *least_steady = (tfm_spot){0};
  const tfm_status status =
      has_memory ? solve(&work, effort, least_steady, error) : TFM_NO_MEMORY(error);
  system->context.answer.invalid = false;
  tfm_matrix_destroy(work.matrix);
  tfm_arrays_destroy(arrays);
  free(work.fields);
  free(work.numbers);
  return status;
}
