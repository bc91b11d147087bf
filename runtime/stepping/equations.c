/* The state, its rates and their Jacobian, for an integrator of the caller's own. The caller's
 * vectors are packed: they have no padding and no ghost values. */
#include "runtime/core/error.h"
#include "runtime/core/soundness.h"
#include "runtime/stepping/integrator.h"
#include "runtime/stepping/run_state.h"

#include <math.h>
#include <string.h>

/* The last face of a periodic duct is its first, and is left out. */
static tfm_span packed_part(const tfm_system *system, size_t part) {
  const tfm_layout *layout = &system->layout;
  const tfm_span span = layout->parts[part];
  if (part == 0) return (tfm_span){0, layout->scalars};
  return tfm_has_end(&system->model, TFM_WRAPS) ? (tfm_span){span.begin, span.begin + layout->cells}
                                                : span;
}

/* A network's own time stands before its subsystems. */
static size_t own_scalars(const tfm_system *system) {
  return system->network ? system->layout.scalars : 0;
}

static void pack(const tfm_system *system, const double *values, double *packed) {
  packed = mempcpy(packed, values, own_scalars(system) * sizeof(double));
  TFM_FOR_SUBSYSTEMS(own, system)
    for (size_t part = 0; part <= own->layout.fields; part++) {
      const tfm_span span = packed_part(own, part);
      packed = mempcpy(packed, values + own->begin + span.begin,
                       (span.end - span.begin) * sizeof(double));
    }
}

static void unpack(const tfm_system *system, const double *packed, double *values) {
  memcpy(values, packed, own_scalars(system) * sizeof(double));
  packed += own_scalars(system);
  TFM_FOR_SUBSYSTEMS(own, system)
    for (size_t part = 0; part <= own->layout.fields; part++) {
      const tfm_span span = packed_part(own, part);
      memcpy(values + own->begin + span.begin, packed, (span.end - span.begin) * sizeof(double));
      if (part > 0 && span.end < own->layout.parts[part].end)
        values[own->begin + span.end] = *packed;
      packed += span.end - span.begin;
    }
}

size_t tfm_solver_state_size(const tfm_solver *solver) {
  size_t size = own_scalars(&solver->system);
  TFM_FOR_SUBSYSTEMS(own, &solver->system)
    for (size_t part = 0; part <= own->layout.fields; part++)
      size += packed_part(own, part).end - packed_part(own, part).begin;
  return size;
}

void tfm_solver_get_state(tfm_solver *solver, double *state) {
  pack(&solver->system, tfm_vector_values(solver->state), state);
}

/* Unpacks a vector of the caller's into the equations' state. */
static tfm_status take(tfm_solver *solver, const double *packed, tfm_error *error) {
  tfm_equations *own = &solver->equations;
  if (!own->state) own->state = tfm_array_create(solver->system.layout.size);
  if (!own->rate) own->rate = tfm_array_create(solver->system.layout.size);
  if (!own->state || !own->rate) return TFM_NO_MEMORY(error);
  unpack(&solver->system, packed, own->state);
  return TFM_OK;
}

tfm_status tfm_solver_set_state(tfm_solver *solver, const double *state, tfm_error *error) {
  TFM_TRY(tfm_refuse_if_broken(solver, error));
  TFM_TRY(take(solver, state, error));
  tfm_system *system = &solver->system;
  const double *values = solver->equations.state;
  if (!(state[0] >= 0 && isfinite(state[0])))
    return TFM_REFUSE(error, "", "the state's time is %g s; it must be finite, and not negative",
                      state[0]);
  if (!tfm_is_sound(system, values)) {
    const tfm_layer thinnest = tfm_thinnest_layer(system, values);
    if (!(thinnest.amount <= 0)) return TFM_REFUSE(error, "", "the state is not finite");
    return TFM_REFUSE(error, "", "in this state %s has run dry at %s", thinnest.name,
                      tfm_words_for(thinnest.spot).text);
  }
  unpack(system, state, tfm_vector_overwrite(solver->state));
  tfm_absorb_state(solver);
  return TFM_OK;
}

/* Takes the rates of the equations' state, or with a matrix their Jacobian, and leaves the solver
 * as it was. The guards of thin layers take the fixed time that they have in an implicit step, so
 * that the rates depend on the state alone. */
static tfm_status evaluate(tfm_solver *solver, tfm_matrix *matrix, tfm_error *error) {
  tfm_system *system = &solver->system;
  tfm_context *in = &system->context;
  tfm_equations *own = &solver->equations;
  const tfm_signals signals = system->signals;
  const tfm_answer answer = in->answer;
  const double step = in->step, stiff_step = in->stiff_step;
  const unsigned mode = tfm_flush_subnormals();
  in->step = in->stiff_step = tfm_guard_time(system);
  tfm_signals_begin_segment(&system->signals, own->state[0]);
  if (matrix)
    tfm_matrix_linearise(matrix, own->state, own->rate);
  else
    tfm_rates(system, own->state, own->rate);
  const tfm_status status = tfm_refuse_blamed_input(system, error);
  tfm_restore_subnormals(mode);
  system->blamed_input.key[0] = '\0';
  system->halted = solver->observed = false;
  system->signals = signals;
  in->answer = answer;
  in->step = step, in->stiff_step = stiff_step;
  tfm_signals_read(&system->signals, in, solver->clock.time);
  return status == TFM_OK ? TFM_OK : TFM_BREAKDOWN;
}

tfm_status tfm_solver_rates(tfm_solver *solver, const double *state, double *rates,
                            tfm_error *error) {
  TFM_TRY(take(solver, state, error));
  TFM_TRY(evaluate(solver, NULL, error));
  pack(&solver->system, solver->equations.rate, rates);
  double sum = 0;
  for (size_t i = tfm_solver_state_size(solver); i-- > 0;)
    sum += rates[i];
  if (isfinite(sum)) return TFM_OK;
  return TFM_FAIL(error, TFM_BREAKDOWN, "the rates of this state are not finite");
}

tfm_status tfm_solver_linearise(tfm_solver *solver, const double *state, tfm_error *error) {
  tfm_equations *own = &solver->equations;
  own->linearised = false;
  own->gamma = NAN;
  tfm_listed_release(&own->listed);
  TFM_TRY(take(solver, state, error));
  const tfm_status made =
      own->matrix ? TFM_OK : tfm_matrix_create(&solver->system, TFM_WHOLE, &own->matrix, error);
  if (made != TFM_OK) {
    tfm_matrix_destroy(own->matrix);
    own->matrix = NULL;
    return made;
  }
  TFM_TRY(evaluate(solver, own->matrix, error));
  own->linearised = true;
  return TFM_OK;
}

static tfm_status take_operand(tfm_solver *solver, const double *vector, tfm_error *error) {
  if (solver->equations.linearised) return take(solver, vector, error);
  return TFM_REFUSE(error, "", "there is no Jacobian yet; call tfm_solver_linearise first");
}

tfm_status tfm_solver_apply_jacobian(tfm_solver *solver, const double *vector, double *product,
                                     tfm_error *error) {
  tfm_equations *own = &solver->equations;
  TFM_TRY(take_operand(solver, vector, error));
  if (own->listed.size == 0) tfm_matrix_list(own->matrix, &own->listed);
  if (own->listed.out_of_memory) return TFM_NO_MEMORY(error);
  tfm_listed_multiply(&own->listed, own->state);
  pack(&solver->system, own->state, product);
  return TFM_OK;
}

tfm_status tfm_solver_solve_jacobian(tfm_solver *solver, double gamma, const double *right_side,
                                     double *solution, tfm_error *error) {
  tfm_equations *own = &solver->equations;
  TFM_TRY(take_operand(solver, right_side, error));
  if (!isfinite(gamma)) return TFM_REFUSE(error, "", "gamma must be finite, not %g", gamma);
  const tfm_status status =
      gamma == own->gamma ? TFM_OK : tfm_matrix_factor(own->matrix, gamma, NULL);
  own->gamma = status == TFM_OK ? gamma : NAN;
  if (status == TFM_MACHINE_FAULT) return TFM_NO_MEMORY(error);
  if (status != TFM_OK)
    return TFM_FAIL(error, status, "I - gamma J is singular for gamma = %g s", gamma);
  tfm_matrix_solve(own->matrix, own->state);
  pack(&solver->system, own->state, solution);
  return TFM_OK;
}

void tfm_equations_close(tfm_equations *equations) {
  tfm_matrix_destroy(equations->matrix);
  tfm_listed_release(&equations->listed);
  tfm_array_destroy(equations->state);
  tfm_array_destroy(equations->rate);
}
