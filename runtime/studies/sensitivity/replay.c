/* For a perturbed solver, let d be its state less the run's, and dK its rates less the run's. A
 * stage of the run's own method then gives
 *
 *   d_i = d + h sum of a_ij dK_j
 *
 * An implicit stage is linear in so small a d, and so needs one solution with the Jacobian at the
 * run's own stage. All perturbations share those factors. An IMEX method is replayed by its
 * implicit table alone, whose stages have the same times. */
#include "runtime/studies/sensitivity/replay.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/integrator.h"
#include "runtime/stepping/weights.h"
#include "runtime/studies/run/line_figures.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

/* A perturbed signal's corner counts as the run's if it lies within this part of its time. */
static const double CORNER_WINDOW = 1e-4;

/* Of d_i. A larger one has met a kink. */
static const double LARGEST_CORRECTION = 0.1;

/* A mean difference of the layers beyond which it is no longer proportional to the change. */
static const double LARGEST_SEPARATION = 3e-3;

typedef struct follower {
  tfm_solver *solver;
  double **slopes;              /* dK of each stage, or the reference's rates themselves */
  double *departure, *at_stage; /* d, and d_i */
  tfm_corner corner;            /* its signals' next */
} follower;

struct tfm_replay {
  tfm_solver *original;
  tfm_ensemble ensemble;
  follower reference, perturbed[TFM_MOST_PERTURBATIONS];
  tfm_matrix *matrix;
  size_t stages;
  double **arrays, **solved_stages, *base, *known, *trial, *rate, *weights;
  double time;                   /* at which the last step ended */
  ARKodeButcherTable last_table; /* if that step's last slopes are the next one's first */
  tfm_cycles cycles;
  double switches,
      first_switch; /* the sum of the model's, and the time at which it first changed */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is declared */
#define FOR_PERTURBED(own, replay)                                                                 \
  for (follower *own = (replay)->perturbed;                                                        \
       (own) < (replay)->perturbed + (replay)->ensemble.perturbations->count; (own)++)             \
    if (!(replay)->ensemble.faults[(own) - (replay)->perturbed])
/* NOLINTEND(bugprone-macro-parentheses) */

static void combine(const tfm_replay *replay, const tfm_combination *sum, double *result) {
  const tfm_layout *layout = &replay->original->system.layout;
  tfm_combine(sum, result, layout->parts, (int)layout->fields + 1);
}

static void add(const tfm_replay *replay, const double *first, double factor, const double *second,
                double *result) {
  tfm_combination sum;
  sum.count = 2, sum.factors[0] = 1, sum.factors[1] = factor;
  sum.terms[0] = first, sum.terms[1] = second;
  combine(replay, &sum, result);
}

/* result = start + length * sum of weights times slopes */
static void advance(const tfm_replay *replay, const double *start, double length,
                    const double *weights, double *const *slopes, int count, double *result) {
  tfm_combination sum;
  sum.count = 1, sum.factors[0] = 1, sum.terms[0] = start;
  for (int i = 0; i < count; i++)
    if (weights[i] != 0)
      sum.factors[sum.count] = length * weights[i], sum.terms[sum.count++] = slopes[i];
  combine(replay, &sum, result);
}

static double *state_of(const follower *own) {
  return tfm_vector_values(own->solver->state);
}

/* Some models follow their peaks in the rates of a step's first stage. */
static void take_rates(const follower *own, double *state, bool is_first, double *rate) {
  tfm_system *system = &own->solver->system;
  system->context.accepted = is_first;
  tfm_rates(system, state, rate);
  system->context.accepted = false;
}

/* Leaves dK at the stage's present d_i in `result`. */
static void take_slope(const tfm_replay *replay, const follower *own, const double *base, int stage,
                       bool is_first, double *result) {
  add(replay, base, 1, own->at_stage, replay->trial);
  take_rates(own, replay->trial, is_first, replay->rate);
  add(replay, replay->rate, -1, replay->reference.slopes[stage], result);
}

static void replay_explicit_stage(tfm_replay *replay, ARKodeButcherTable table, int stage) {
  const double length = replay->original->clock.length;
  advance(replay, tfm_vector_values(replay->original->earlier), length, table->A[stage],
          replay->reference.slopes, stage, replay->base);
  take_rates(&replay->reference, replay->base, stage == 0, replay->reference.slopes[stage]);
  FOR_PERTURBED(own, replay) {
    advance(replay, own->departure, length, table->A[stage], own->slopes, stage, own->at_stage);
    take_slope(replay, own, replay->base, stage, stage == 0, own->slopes[stage]);
  }
}

/* Slopes that follow from an implicit stage's equation are free of the stiff terms' kinks. */
static void reuse_last_stage(tfm_replay *replay, ARKodeButcherTable table) {
  FOR_PERTURBED(own, replay) {
    double *first = own->slopes[0];
    own->slopes[0] = own->slopes[table->stages - 1], own->slopes[table->stages - 1] = first;
    if (!own->solver->system.model.checks_each_step)
      take_rates(own, state_of(own), true, replay->rate);
  }
  const follower *reference = &replay->reference;
  take_rates(reference, state_of(reference), true, reference->slopes[0]);
}

static void lose_all(tfm_replay *replay, const char *fault) {
  FOR_PERTURBED(own, replay)
    replay->ensemble.faults[own - replay->perturbed] = fault;
}

static double size_of(const tfm_replay *replay, const double *values) {
  const tfm_layout *layout = &replay->original->system.layout;
  double size = 0;
  for (const tfm_span *part = layout->parts + 1; part <= layout->parts + layout->fields; part++)
    size = fmax(size, tfm_weighted_peak(values + part->begin, replay->weights + part->begin,
                                        part->end - part->begin));
  return size;
}

/* One step of Newton's method from the present d_i. Gives its size over that of d_i. */
static double correct_stage(const tfm_replay *replay, const follower *own, const double *base,
                            int stage, double gamma) {
  double *change = own->slopes[stage];
  const double size = size_of(replay, own->at_stage);
  take_slope(replay, own, base, stage, false, change);
  advance(replay, replay->known, 1, (double[]){gamma, -1}, (double *[]){change, own->at_stage}, 2,
          change);
  tfm_matrix_solve(replay->matrix, change);
  add(replay, own->at_stage, 1, change, own->at_stage);
  return size_of(replay, change) / size;
}

/* From the last d_i, Newton's method also makes up for what the Jacobian leaves out. But where a
 * layer has vanished, even so small a d crosses kinks. From zero it is purely linear, and safe. */
static void replay_implicit_stage(tfm_replay *replay, ARKodeButcherTable table, int stage,
                                  double *base) {
  const tfm_solver *original = replay->original;
  const double length = original->clock.length, gamma = length * table->A[stage][stage];
  tfm_matrix_linearise(replay->matrix, base, replay->rate);
  if (tfm_matrix_factor(replay->matrix, gamma, NULL) != TFM_OK)
    lose_all(replay, "the equations of a step are singular");
  take_rates(&replay->reference, base, false, replay->reference.slopes[stage]);
  tfm_error_weights(&replay->reference.solver->system, &(tfm_time){0}, base, replay->weights);
  FOR_PERTURBED(own, replay) {
    advance(replay, own->departure, length, table->A[stage], own->slopes, stage, replay->known);
    if (!(correct_stage(replay, own, base, stage, gamma) <= LARGEST_CORRECTION)) {
      memset(own->at_stage, 0, original->system.layout.size * sizeof(double));
      correct_stage(replay, own, base, stage, gamma);
    }
    combine(replay, &(tfm_combination){2, {1 / gamma, -1 / gamma}, {own->at_stage, replay->known}},
            own->slopes[stage]);
  }
}

static void find_corner(const tfm_replay *replay, follower *own, double from, double until) {
  tfm_system *system = &own->solver->system;
  tfm_signals_begin_segment(&system->signals, from);
  own->corner = tfm_next_corner(&system->signals, &system->context, fmax(until - from, 0), 0);
  system->signals.passing = replay->original->system.signals.passing;
}

static void begin_step(const tfm_replay *replay, follower *own) {
  const tfm_solver *original = replay->original;
  tfm_copy_guards(&original->system, &own->solver->system);
  find_corner(replay, own, fmax(replay->time, own->solver->system.signals.segment_time),
              original->clock.time * (1 + CORNER_WINDOW));
}

/* Where a param moves a jump of a signal, the old rates last that much longer. */
static void pass_corners(const tfm_replay *replay, follower *own, double limit) {
  const double now = replay->original->clock.time;
  const bool passes = replay->original->system.signals.passing;
  while (own->corner.time <= limit) {
    const double delay = passes || own == &replay->reference ? 0 : own->corner.time - now;
    if (delay != 0) take_rates(own, state_of(own), false, replay->trial);
    find_corner(replay, own, own->corner.time, now * (1 + CORNER_WINDOW));
    if (delay == 0) continue;
    take_rates(own, state_of(own), false, replay->rate);
    advance(replay, state_of(own), delay, (double[]){1, -1},
            (double *[]){replay->trial, replay->rate}, 2, state_of(own));
  }
}

static void end_step(const tfm_replay *replay, follower *own, double limit) {
  tfm_solver *solver = own->solver;
  tfm_system *system = &solver->system;
  solver->clock.time = replay->original->clock.time;
  solver->observed = false;
  tfm_surge_follow(&solver->surge, state_of(own));
  pass_corners(replay, own, limit);
  if (system->signals.count > 0 || system->model.checks_each_step)
    tfm_impose_signals(solver, state_of(own));
}

static void watch_separation(tfm_replay *replay) {
  const tfm_system *system = &replay->reference.solver->system;
  const double *state = state_of(&replay->reference);
  double widest = 0;
  FOR_PERTURBED(own, replay) {
    add(replay, state_of(own), -1, state, own->departure);
    const double separation = tfm_mean_layer(system, own->departure);
    if (separation <= LARGEST_SEPARATION)
      widest = fmax(widest, separation);
    else
      replay->ensemble.faults[own - replay->perturbed] =
          "the flow amplifies the least change of it without bound, as a chaotic flow does";
  }
  tfm_cycles_follow(&replay->cycles, system, state, widest);
}

static double sum_of_switches(const tfm_system *system) {
  double sum = 0;
  for (size_t i = 0; i < system->model.records.count; i++)
    if (system->model.records.rows[i].traits & TFM_SWITCH) sum += system->context.records[i];
  return sum;
}

static void hear(void *context, const double *state, double stretch) {
  tfm_replay *replay = context;
  const tfm_solver *original = replay->original;
  const tfm_method *method = &original->stepper.method;
  ARKodeButcherTable table =
      method->implicit_table ? method->implicit_table : method->explicit_table;
  const double now = original->clock.time;
  begin_step(replay, &replay->reference);
  FOR_PERTURBED(own, replay) {
    begin_step(replay, own);
    advance(replay, own->departure, 0, NULL, NULL, 0, own->at_stage);
  }
  for (int stage = 0, solved = 0; stage < table->stages; stage++)
    if (stage == 0 && replay->last_table == table && table->A[0][0] == 0)
      reuse_last_stage(replay, table);
    else if (table->A[stage][stage] == 0)
      replay_explicit_stage(replay, table, stage);
    else
      replay_implicit_stage(replay, table, stage, replay->solved_stages[solved++]);

  const double close = now * (1 + 1e-13);
  const bool is_at_corner = replay->reference.corner.time <= close;
  advance(replay, state, 0, NULL, NULL, 0, state_of(&replay->reference));
  end_step(replay, &replay->reference, close);
  const double limit =
      is_at_corner ? fmin(now * (1 + CORNER_WINDOW), (now + replay->reference.corner.time) / 2)
                   : now;
  FOR_PERTURBED(own, replay) {
    advance(replay, own->departure, stretch * original->clock.length, table->b, own->slopes,
            table->stages, own->departure);
    add(replay, state, 1, own->departure, state_of(own));
    end_step(replay, own, limit);
  }
  replay->time = now;
  if (replay->first_switch == 0 && sum_of_switches(&original->system) != replay->switches)
    replay->first_switch = now;
  const bool ends_on_stage = method->implicit_table && tfm_butcher_ends_on_solution(table);
  replay->last_table = ends_on_stage && !is_at_corner && stretch == 1 ? table : NULL;
  watch_separation(replay);
}

static double **lend_arrays(const tfm_replay *replay, follower *own, tfm_solver *solver,
                            double **next) {
  *own = (follower){solver, next + 2, next[0], next[1], {.time = INFINITY}};
  solver->surge.between_steps = true;
  return next + 2 + replay->stages;
}

static bool allocate(tfm_replay *replay) {
  const tfm_solver *original = replay->original;
  const size_t count = replay->ensemble.perturbations->count;
  replay->stages =
      (size_t)MAX(original->stepper.method.stages, original->choice.idle.method.stages);
  double **next = replay->arrays = tfm_arrays_create(
      5 + replay->stages + (count + 1) * (2 + replay->stages), original->system.layout.size);
  if (!next) return false;
  replay->base = *next++, replay->known = *next++, replay->trial = *next++, replay->rate = *next++;
  replay->weights = *next++, replay->solved_stages = next;
  next = lend_arrays(replay, &replay->reference, replay->ensemble.reference, next + replay->stages);
  for (size_t i = 0; i < count; i++)
    next = lend_arrays(replay, replay->perturbed + i, replay->ensemble.solvers[i], next);
  return true;
}

tfm_status tfm_replay_create(tfm_solver *original, const tfm_perturbations *perturbations,
                             tfm_replay **created, tfm_error *error) {
  tfm_replay *replay = *created = calloc(1, sizeof *replay);
  if (!replay) return TFM_NO_MEMORY(error);
  replay->original = original;
  replay->switches = sum_of_switches(&original->system);
  TFM_TRY(tfm_ensemble_open(&replay->ensemble, original, perturbations, error));
  if (!allocate(replay)) return TFM_NO_MEMORY(error);
  if (original->stepper.method.kind != TFM_EXPLICIT || original->choice.open)
    TFM_TRY(
        tfm_matrix_create(&replay->ensemble.reference->system, TFM_WHOLE, &replay->matrix, error));
  original->newton.stages = replay->solved_stages;
  original->listener = (tfm_step_listener){hear, replay};
  watch_separation(replay);
  return TFM_OK;
}

void tfm_replay_destroy(tfm_replay *replay) {
  if (!replay) return;
  replay->original->newton.stages = NULL;
  replay->original->listener = (tfm_step_listener){0};
  tfm_matrix_destroy(replay->matrix);
  tfm_ensemble_close(&replay->ensemble);
  tfm_arrays_destroy(replay->arrays);
  free(replay);
}

const tfm_ensemble *tfm_replay_ensemble(const tfm_replay *replay) {
  return &replay->ensemble;
}

const tfm_cycles *tfm_replay_cycles(const tfm_replay *replay) {
  return &replay->cycles;
}

static json_t *final_figures(tfm_solver *solver) {
  json_auto_t *figures = tfm_line_figures(solver, false),
              *records = tfm_records_of(&solver->system, TFM_SUMMARISED);
  double energy = NAN;
  if (!tfm_is_open(&solver->system.model)) {
    energy = tfm_solver_trend_or(solver, "energy", NAN);
    json_object_del(figures, "pressure_drop");
  }
  if (json_object_update_missing(figures, records) != 0 ||
      json_object_set_new(figures, "energy_final", tfm_json_number(energy)) != 0)
    return NULL;
  return json_incref(figures);
}

void tfm_replay_note(const tfm_replay *replay, tfm_findings *findings) {
  const tfm_cycles *cycles = &replay->cycles;
  const bool has_cycled = cycles->period > 0, still = tfm_still_cycles(cycles, replay->time);
  if (still)
    tfm_add_warning(
        findings,
        "the flow cycles with a period of about %.3g s, and a param shifts the cycle "
        "further with each turn. The derivatives of this run's figures therefore have no "
        "meaning, and are left out. Compare runs at two values with `twofluid sweep`, or "
        "find where the cycle begins with `twofluid map --line`",
        cycles->period);
  else if (has_cycled)
    tfm_add_warning(findings,
                    "the flow has cycled until t = %.4g s, so the derivatives of its peak pressure "
                    "and its surge volume have no meaning, and are left out. Those at the end hold "
                    "only if the flow has forgotten that cycle",
                    cycles->last_time);
  if (replay->first_switch > 0 && !still)
    tfm_add_warning(
        findings,
        "an end changes between subcritical and supercritical flow, first at t = %.4g s. "
        "The derivatives leave out that a param moves such a moment, so check them "
        "with `twofluid sweep`",
        replay->first_switch);
  const tfm_meaningful meaningful = still        ? TFM_NONE_HAS_MEANING
                                    : has_cycled ? TFM_ALL_BUT_EXTREMES
                                                 : TFM_ALL_HAVE_MEANING;
  tfm_note_sensitivities(&replay->ensemble, final_figures, meaningful, findings);
}
