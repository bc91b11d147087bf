#include "runtime/stepping/method_choice.h"

#include "runtime/core/error.h"
#include "runtime/stepping/run_state.h"

#include <math.h>
#include <string.h>

/* An implicit method damps the waves that its step does not resolve, and so could hide their
 * growth. Up to here it follows all that the grid does, or all that counts where the closures give
 * the mean over short waves. */
static const double MOST_COURANT = 1.5, MOST_COURANT_OF_MEAN_FLOW = 1e9;

/* Measured: a Jacobian with its factors, an iteration with its solution, and a usual stage. */
static const double JACOBIAN_WORK = 2.5, ITERATION_WORK = 0.8, STAGE_WORK = 2;

/* Implicit steps are tried where they promise this gain, and given up once they have lost this. */
static const double WORTHWHILE = 3, BEARABLE_LOSS = 300;

/* A line's hard spells are short beside the calm ones, in which implicit steps gain a lot. */
static const double BEARABLE_LOSS_OF_MEAN_FLOW = 10000;

enum { FIRST_SPELL = 2048, LONGEST_SPELL = 1 << 30 };

static bool is_implicit(const tfm_solver *solver) {
  return solver->stepper.method.kind != TFM_EXPLICIT;
}

static double most_courant(const tfm_system *system) {
  return system->context.averages_waves ? MOST_COURANT_OF_MEAN_FLOW : MOST_COURANT;
}

tfm_status tfm_method_choice_open(tfm_solver *solver, tfm_error *error) {
  const tfm_system *system = &solver->system;
  tfm_method_choice *choice = &solver->choice;
  tfm_time time = system->setup->time;
  choice->open = !time.method && time.butcher.stages == 0 && time.order == 0 && time.step == 0 &&
                 time.cfl == 0 && time.rtol == 0 && !time.relaxation &&
                 !system->model.conservative && !system->model.implicit_by_default &&
                 tfm_has_jacobian(system, TFM_WHOLE);
  if (!choice->open) return TFM_OK;
  /* As accurate as the explicit method that it stands in for, which has order 3 or 4. */
  const bool precise = !system->model.dissipative;
  time.method = precise ? "ARKODE_ESDIRK436L2SA_6_3_4" : "implicit";
  if (precise) time.rtol = 1e-7, time.atol = 1e-8;
  TFM_TRY(tfm_stepper_open(&choice->idle, system, &time, error));
  choice->idle.most_courant = most_courant(system);
  return TFM_OK;
}

static double work_so_far(const tfm_solver *solver) {
  const tfm_newton_counts *counts = &solver->newton.counts;
  return JACOBIAN_WORK * (double)counts->jacobians + ITERATION_WORK * (double)counts->iterations;
}

static void exchange(tfm_solver *solver) {
  const tfm_stepper last = solver->stepper;
  solver->stepper = solver->choice.idle;
  solver->choice.idle = last;
}

void tfm_method_choice_switch(tfm_solver *solver) {
  const tfm_stepper last = solver->stepper;
  exchange(solver);
  solver->choice.gain = 0;
  solver->choice.counted_work = work_so_far(solver);
  solver->stepper.step = solver->stepper.longest = 0;
  solver->stepper.safe = last.safe;
  solver->stepper.stable = last.stable;
  tfm_choose_step(&solver->stepper, &solver->system, tfm_vector_values(solver->state));
}

/* How many times cheaper implicit steps may be at best, by the model's last bounds. */
static double promise(const tfm_solver *solver, double explicit_step) {
  const tfm_system *system = &solver->system;
  const tfm_method *method =
      &(is_implicit(solver) ? &solver->stepper : &solver->choice.idle)->method;
  const double every = system->setup->output.every;
  const double longest =
      fmin(most_courant(system) / system->context.answer.crossing, every > 0 ? every : INFINITY);
  return longest / (STAGE_WORK * method->stages * explicit_step);
}

static bool promises_gain(const tfm_solver *solver) {
  return (solver->stepper.limit == TFM_BY_DAMPING || solver->system.context.averages_waves) &&
         promise(solver, solver->stepper.step) > WORTHWHILE;
}

void tfm_method_choice_begin(tfm_solver *solver) {
  if (solver->choice.open && !is_implicit(solver) && promises_gain(solver))
    tfm_method_choice_switch(solver);
}

bool tfm_method_choice_resume(tfm_solver *solver, const char *method, bool open) {
  tfm_method_choice *choice = &solver->choice;
  if (choice->open &&
      (method ? strcmp(method, choice->idle.method.name) == 0 : is_implicit(solver))) {
    const tfm_stepper last = solver->stepper;
    exchange(solver);
    solver->stepper.safe = last.safe;
    solver->stepper.stable = last.stable;
  }
  choice->open = choice->open && open;
  return !method || strcmp(method, solver->stepper.method.name) == 0;
}

static void hold_off(tfm_solver *solver) {
  tfm_method_choice *choice = &solver->choice;
  choice->spell = choice->spell > 0 ? 2 * choice->spell : FIRST_SPELL;
  if (choice->spell > LONGEST_SPELL) choice->spell = LONGEST_SPELL;
  choice->explicit_until = solver->steps + choice->spell;
}

bool tfm_method_choice_changes(tfm_solver *solver) {
  tfm_method_choice *choice = &solver->choice;
  if (!is_implicit(solver)) return solver->steps >= choice->explicit_until && promises_gain(solver);
  const double explicit_step =
      tfm_automatic_step(&choice->idle, &solver->system, &solver->system.context.answer);
  const double work = work_so_far(solver);
  choice->implicit_time += solver->clock.length;
  choice->gain += solver->clock.length / explicit_step - (work - choice->counted_work);
  choice->counted_work = work;
  if (promise(solver, explicit_step) < 1) return true;
  /* Old gains must not pay for a long run of losses. */
  if (choice->gain > FIRST_SPELL) choice->gain = FIRST_SPELL, choice->spell = 0;
  const bool averaged = solver->system.context.averages_waves;
  if (choice->gain > -(averaged ? BEARABLE_LOSS_OF_MEAN_FLOW : BEARABLE_LOSS)) return false;
  hold_off(solver);
  return true;
}

bool tfm_method_choice_retreats(tfm_solver *solver) {
  if (!solver->choice.open || !is_implicit(solver)) return false;
  hold_off(solver);
  return true;
}

const tfm_method *tfm_main_method(const tfm_solver *solver) {
  const tfm_method_choice *choice = &solver->choice;
  const bool mostly_implicit = 2 * choice->implicit_time > solver->clock.time;
  return !choice->open || solver->steps == 0 || mostly_implicit == is_implicit(solver)
             ? &solver->stepper.method
             : &choice->idle.method;
}
