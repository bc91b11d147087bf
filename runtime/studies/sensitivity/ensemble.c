#include "runtime/studies/sensitivity/ensemble.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/start/solver.h"
#include "runtime/start/steady_start.h"
#include "runtime/stepping/integrator.h"
#include "runtime/studies/linear/linear_system.h"
#include "runtime/studies/network_figures.h"

#include <math.h>
#include <string.h>

/* Of the transport rate. With this shift a neutral mode, such as a trapped pool, keeps its amount.
 */
static const double LEAST_SHIFT = 1e-10;

/* Of the whole change of the state: the correction that ends the iteration, and the one that
 * round-off may leave. */
static const double CLOSE = 1e-7, CLOSE_ENOUGH = 1e-4, ROUND_OFF = 1e-12;

enum { MOST_CORRECTIONS = 30, MAGNIFIED = 10000 };

typedef struct chord {
  tfm_linear_system linear;
  tfm_shifted *factors;
  double *x, *rate;
} chord;

static void close_chord(chord *work) {
  tfm_shifted_destroy(work->factors);
  tfm_linear_close(&work->linear);
  free(work->x);
  tfm_array_destroy(work->rate);
}

/* Leaves it in `x`, and gives its size. It aims at the original's own rates, which are zero but for
 * round-off. */
static double find_correction(const chord *work, tfm_solver *solver) {
  const tfm_linear_system *linear = &work->linear;
  tfm_rates(&solver->system, tfm_vector_values(solver->state), work->rate);
  for (size_t i = 0; i < linear->count; i++)
    work->rate[linear->places[i]] -= linear->rate[linear->places[i]];
  tfm_linear_gather(linear, work->rate, work->x);
  tfm_shifted_solve(work->factors, work->x);
  return tfm_linear_largest(linear, work->x, 1);
}

/* Newton's method with the original's Jacobian. Its first step is -J^-1 df, and the others make up
 * for what that Jacobian leaves out. */
static bool correct_state(const chord *work, tfm_solver *solver) {
  const tfm_linear_system *linear = &work->linear;
  double *state = tfm_vector_values(solver->state), size = INFINITY, moved = 0;
  for (int round = 0; round < MOST_CORRECTIONS; round++) {
    const double last = size;
    size = find_correction(work, solver);
    if (!(size < 2 * last)) return last <= CLOSE_ENOUGH * moved + ROUND_OFF;
    tfm_linear_add(linear, 1, work->x, 1, state);
    moved = fmax(moved, size);
    if (size <= CLOSE * moved || (size > last / 2 && size <= CLOSE_ENOUGH * moved)) return true;
  }
  return size <= CLOSE_ENOUGH * moved + ROUND_OFF;
}

/* A state on the way must not count among a run's extremes. */
static void impose_unrecorded(tfm_solver *solver) {
  solver->system.context.holding = true;
  tfm_impose_signals(solver, tfm_vector_values(solver->state));
  solver->system.context.holding = false;
}

/* At a kink of the scheme, the change may need the Jacobian of the other side. */
static tfm_status search_anew(const chord *work, tfm_solver *solver, bool *is_found,
                              tfm_error *error) {
  tfm_system *system = &solver->system;
  double *state = tfm_vector_values(solver->state);
  memcpy(state, work->linear.state, system->layout.size * sizeof(double));
  impose_unrecorded(solver);
  return tfm_steady_again(solver, TFM_QUICK, is_found, error);
}

static tfm_status begin_steady(tfm_ensemble *ensemble, const chord *work, tfm_solver *original,
                               size_t number, tfm_error *error) {
  const tfm_case *given = original->system.setup;
  tfm_case setup = *ensemble->perturbations->list[number].setup;
  setup.initial = given->initial, setup.time = given->time;
  TFM_TRY(tfm_solver_create_like(original, &setup, ensemble->solvers + number, error));
  tfm_solver *solver = ensemble->solvers[number];
  solver->system.signals.held = true;
  impose_unrecorded(solver);
  bool is_found = correct_state(work, solver);
  if (!is_found) TFM_TRY(search_anew(work, solver, &is_found, error));
  if (!is_found) ensemble->faults[number] = "no steady flow was found beside the case's own";
  if (find_correction(work, solver) < ROUND_OFF) {
    if (!(ensemble->remainders[number] = tfm_array_create(original->system.layout.size)))
      return TFM_NO_MEMORY(error);
    tfm_linear_add(&work->linear, 1, work->x, 1, ensemble->remainders[number]);
  }
  solver->system.signals.held = false;
  tfm_impose_signals(solver, tfm_vector_values(solver->state));
  tfm_solver_begin_at_state(solver);
  return TFM_OK;
}

static tfm_status open_steady(tfm_ensemble *ensemble, tfm_solver *original, tfm_error *error) {
  TFM_AUTO(close_chord) chord work = {0};
  TFM_TRY(tfm_linear_open(&work.linear, original, TFM_OF_SCHEME, error));
  TFM_TRY(
      tfm_shifted_create(&work.linear, LEAST_SHIFT * work.linear.transport, &work.factors, error));
  work.x = tfm_allocate(work.linear.count, sizeof(double));
  work.rate = tfm_array_create(original->system.layout.size);
  if (!work.x || !work.rate) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < ensemble->perturbations->count; i++)
    TFM_TRY(begin_steady(ensemble, &work, original, i, error));
  tfm_solver *reference = ensemble->reference = work.linear.solver;
  work.linear.solver = NULL;
  reference->system.signals.held = false;
  reference->system.context.starting = true;
  tfm_solver_begin_at_state(reference);
  return TFM_OK;
}

tfm_status tfm_ensemble_open(tfm_ensemble *ensemble, tfm_solver *original,
                             const tfm_perturbations *perturbations, tfm_error *error) {
  *ensemble = (tfm_ensemble){.perturbations = perturbations};
  if (original->starts_steady && !tfm_has_end(&original->system.model, TFM_WRAPS))
    return open_steady(ensemble, original, error);
  const tfm_kernels *kernels = tfm_solver_kernels(original);
  for (size_t i = 0; i < perturbations->count; i++)
    TFM_TRY(tfm_solver_create(perturbations->list[i].setup, kernels, ensemble->solvers + i, error));
  return tfm_solver_create(original->system.setup, kernels, &ensemble->reference, error);
}

void tfm_ensemble_close(tfm_ensemble *ensemble) {
  tfm_solver_destroy(ensemble->reference);
  for (size_t i = 0; i < TFM_MOST_PERTURBATIONS; i++) {
    tfm_solver_destroy(ensemble->solvers[i]);
    tfm_array_destroy(ensemble->remainders[i]);
  }
}

/* These get a derivative, wherever a summary has them. */
static const char *const FIGURES[] = {
    "inlet_pressure",  "peak_inlet_pressure", "pressure_drop",      "liquid_inventory",
    "surge_volume",    "outlet_temperature",  "lowest_temperature", "cooldown_time",
    "mass_flow_upper", "mass_flow_lower",     "energy_final",       NULL};

typedef struct difference {
  const json_t *from, *to, *beyond; /* the last has the remainder, magnified */
  double change;
  bool *moves;
} difference;

static json_t *slopes_of(difference of, const char *const *keys, tfm_findings *findings) {
  json_t *slopes = json_object();
  for (; *keys; keys++) {
    const double from = tfm_number_in(of.from, *keys), to = tfm_number_in(of.to, *keys),
                 rest = of.beyond ? (tfm_number_in(of.beyond, *keys) - to) / MAGNIFIED : 0;
    if (isnan(from)) continue;
    *of.moves |= to != from;
    tfm_put(findings, slopes, *keys, tfm_json_number((to - from + rest) / of.change + 0.0));
  }
  return slopes;
}

static void add_parts(difference of, const char *kind, const char *const *keys, json_t *slopes,
                      tfm_findings *findings) {
  json_t *parts = json_object_get(of.from, kind), *part = NULL;
  const char *name = NULL;
  if (parts) tfm_put(findings, slopes, kind, json_object());
  json_object_foreach(parts, name, part) {
    const json_t *to = json_object_get(json_object_get(of.to, kind), name),
                 *beyond = json_object_get(json_object_get(of.beyond, kind), name);
    tfm_put(findings, json_object_get(slopes, kind), name,
            slopes_of((difference){part, to, beyond, of.change, of.moves}, keys, findings));
  }
}

/* It moves that solver's state for good. */
static json_t *figures_beyond(const tfm_ensemble *ensemble, size_t number,
                              tfm_figures_of *figures_of) {
  tfm_solver *solver = ensemble->solvers[number];
  if (!ensemble->remainders[number] || solver->clock.time > 0) return NULL;
  double *state = tfm_vector_values(solver->state);
  for (size_t i = 0; i < solver->system.layout.size; i++)
    state[i] += MAGNIFIED * ensemble->remainders[number][i];
  solver->observed = false;
  return figures_of(solver);
}

static bool moves_faces(const tfm_case *one, const tfm_case *other) {
  bool moves = false;
  for (size_t i = 0; i < one->duct_count; i++)
    moves |= moves_faces(one->ducts[i].setup, other->ducts[i].setup);
  if (one->duct_count > 0) return moves;
  for (size_t face = 0; one->faces && other->faces && face < one->cells; face++)
    moves |= one->faces[face] != other->faces[face];
  return moves || tfm_route_length(&one->route) != tfm_route_length(&other->route);
}

void tfm_note_sensitivities(const tfm_ensemble *ensemble, tfm_figures_of *figures_of,
                            tfm_meaningful meaningful, tfm_findings *findings) {
  json_auto_t *reference = figures_of(ensemble->reference);
  json_t *all = json_object(), *params = json_object();
  findings->out_of_memory |= !reference;
  for (size_t i = 0; i < ensemble->perturbations->count; i++) {
    const tfm_perturbation *own = ensemble->perturbations->list + i;
    const char *fault = meaningful == TFM_NONE_HAS_MEANING ? NULL : ensemble->faults[i];
    json_auto_t *all_figures = figures_of(ensemble->solvers[i]);
    /* A cooldown time that was reached before the fault still holds. */
    json_auto_t *figures =
        meaningful == TFM_NONE_HAS_MEANING ? json_object()
        : fault ? json_pack("{sO*}", "cooldown_time", json_object_get(all_figures, "cooldown_time"))
                : json_incref(all_figures);
    findings->out_of_memory |= !figures;
    if (meaningful == TFM_ALL_BUT_EXTREMES)
      json_object_del(figures, "peak_inlet_pressure"), json_object_del(figures, "surge_volume");
    bool moves = false;
    json_auto_t *beyond = figures_beyond(ensemble, i, figures_of);
    const difference of = {reference, figures, beyond, own->change, &moves};
    json_t *slopes = slopes_of(of, FIGURES, findings);
    add_parts(of, "nodes", tfm_node_figures, slopes, findings);
    add_parts(of, "ducts", tfm_duct_figures, slopes, findings);
    tfm_put(findings, all, own->name, slopes);
    tfm_put(findings, params, own->name, json_real(own->value));
    if (fault) tfm_add_warning(findings, "there is no derivative by %s: %s", own->name, fault);
    if (moves_faces(ensemble->reference->system.setup, own->setup))
      tfm_add_warning(
          findings,
          "%s changes the grid. Its derivatives are taken on as many cells, whose faces "
          "move with it",
          own->name);
    if (!moves)
      tfm_add_warning(
          findings,
          "no figure depends on %s. What it sets has no effect here, or moves in steps, "
          "as a place does that is taken to the nearest face",
          own->name);
  }
  tfm_note(findings, "sensitivities", all);
  tfm_note(findings, "sensitivity_params", params);
}
