#include "runtime/stepping/implicit/newton.h"

#include "runtime/core/error.h"
#include "runtime/core/soundness.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

/* Of one update over the last. Above the first, the Jacobian is taken anew. Above the second, the
 * iterates may be swinging across a limiter's kink, and only half of the update is kept. */
static const double SLOW = 0.3, SWINGING = 0.6, DIVERGING = 5;

/* An iterate this close to the solution has a negative layer because the solution has. */
static const double SETTLED = 1e-6;

/* A thrifty iteration costs a third of a new matrix, so it has this many tries with each. */
enum { PATIENCE = 4 };

/* A Jacobian is kept for the next attempt if each update was at most this part of the last. It then
 * counts as no better than that, and as twice as bad with each attempt that has not measured it. */
static const double BRISK = 0.1;

/* Of the tolerance, where it converges easily. The steps that follow then repay that iteration. */
static const double EASY_SHARE = 0.1;

/* What it leaves in a stage that is shown is an imbalance of the flows at a junction. Such a stage
 * tries for this share of the tolerance, in its first iterations. */
static const double SHOWN_SHARE = 0.01;
enum { ITERATIONS_FOR_SHOWN = 8 };

#define VECTORS_OF(newton)                                                                         \
  {                                                                                                \
    &(newton)->iterate, &(newton)->update, &(newton)->last_change, &(newton)->scratch,             \
        &(newton)->first_rate, &(newton)->last_rate, &(newton)->past_change                        \
  }

tfm_status tfm_newton_open(tfm_newton *newton, tfm_system *system, tfm_jacobian_kind kind,
                           N_Vector like, tfm_error *error) {
  newton->system = system;
  newton->kind = kind;
  N_Vector *vectors[] = VECTORS_OF(newton);
  for (size_t i = 0; i < TFM_COUNT(vectors); i++)
    if (!(*vectors[i] = like->ops->nvclone(like))) return TFM_NO_MEMORY(error);
  if (newton->is_thrifty && !tfm_anderson_open(&newton->anderson, like))
    return TFM_NO_MEMORY(error);
  return tfm_matrix_create(system, newton->is_thrifty ? TFM_COMPACT : kind, &newton->matrix, error);
}

void tfm_newton_close(tfm_newton *newton) {
  tfm_matrix_destroy(newton->matrix);
  N_Vector *vectors[] = VECTORS_OF(newton);
  for (size_t i = 0; i < TFM_COUNT(vectors); i++)
    N_VDestroy(*vectors[i]);
  tfm_anderson_close(&newton->anderson);
  *newton = (tfm_newton){.counts = newton->counts};
}

void tfm_newton_begin_attempt(tfm_newton *newton) {
  newton->has_jacobian &= newton->is_thrifty && newton->worst_ratio <= BRISK;
  newton->contraction = newton->has_jacobian ? fmin(1, fmax(2 * newton->contraction, BRISK)) : 1;
  newton->last_span = newton->worst_ratio = 0;
  newton->solved_stages = 0;
  newton->has_solved = false;
}

void tfm_newton_rates(tfm_newton *newton, N_Vector state, bool is_start, N_Vector result) {
  if (is_start && newton->has_first_rate) {
    tfm_vector_copy(newton->first_rate, result);
    return;
  }
  tfm_matrix_rates(newton->matrix, tfm_vector_values(state), tfm_vector_overwrite(result));
  newton->counts.evaluations++;
  if (!is_start) return;
  tfm_vector_copy(result, newton->first_rate);
  newton->has_first_rate = true;
}

void tfm_newton_end_step(tfm_newton *newton, bool goes_on) {
  if (!goes_on || !newton->is_thrifty) {
    tfm_newton_forget(newton);
    return;
  }
  newton->has_first_rate = true;
  newton->past_span = newton->last_span;
  tfm_vector_copy(newton->last_rate, newton->first_rate);
  tfm_vector_copy(newton->last_change, newton->past_change);
}

void tfm_newton_forget(tfm_newton *newton) {
  newton->has_jacobian = newton->has_first_rate = false;
  newton->past_span = 0;
}

/* Gives whether it is sound. */
static bool set_iterate(tfm_newton *newton, const tfm_stage *stage) {
  N_VLinearSum(1, stage->start, 1, stage->change, newton->iterate);
  return tfm_is_sound(newton->system, tfm_vector_values(newton->iterate));
}

/* A line through the start and the stage or the step before. The rates would be a poor guide, as
 * they are stiff. The time is known exactly, and so needs no column in the Jacobian. */
static void guess(tfm_newton *newton, const tfm_stage *stage) {
  const double span =
      tfm_vector_values(stage->known)[0] + (newton->kind == TFM_WHOLE ? stage->gamma : 0);
  const bool is_first = !(newton->last_span > 0);
  N_Vector guide = is_first ? newton->past_change : newton->last_change;
  const double guide_span = is_first ? newton->past_span : newton->last_span;
  if (guide_span > 0) {
    N_VLinearSum(fmin(span / guide_span, is_first ? INFINITY : 2), guide, 0, guide, stage->change);
    if (!set_iterate(newton, stage)) N_VLinearSum(!is_first, guide, 0, guide, stage->change);
  }
  tfm_vector_values(stage->change)[0] = newton->last_span = span;
  N_VLinearSum(1, stage->start, 1, stage->change, newton->iterate);
}

static bool prepare_matrix(tfm_newton *newton, double gamma, bool anew) {
  if (anew) {
    tfm_matrix_linearise(newton->matrix, tfm_vector_values(newton->iterate),
                         tfm_vector_overwrite(newton->scratch));
    tfm_vector_clear(newton->scratch);
    newton->counts.jacobians++;
    newton->has_jacobian = true;
  } else if (gamma == newton->factored_gamma) {
    return true;
  }
  newton->factored_gamma = gamma;
  const tfm_status status = tfm_matrix_factor(newton->matrix, gamma, NULL);
  newton->out_of_memory = status == TFM_MACHINE_FAULT;
  return status == TFM_OK;
}

/* Gives the weighted size of the update. One bad cell must count, so it is the largest. */
static double improve(tfm_newton *newton, const tfm_stage *stage, bool anew) {
  if (!prepare_matrix(newton, stage->gamma, anew)) return NAN;
  tfm_matrix_rates(newton->matrix, tfm_vector_values(newton->iterate),
                   tfm_vector_overwrite(newton->update));
  newton->counts.evaluations++;
  newton->counts.iterations++;
  N_VLinearCombination(3, (double[]){stage->gamma, 1, -1},
                       (N_Vector[]){newton->update, stage->known, stage->change}, newton->update);
  tfm_matrix_solve(newton->matrix, tfm_vector_values(newton->update));
  N_VLinearSum(1, stage->change, 1, newton->update, stage->change);
  return tfm_vector_largest(newton->update, stage->weights, NULL);
}

static void steer(tfm_newton *newton, const tfm_stage *stage, double ratio) {
  if (!newton->is_thrifty ||
      !tfm_anderson_improve(&newton->anderson, stage->change, newton->update, stage->weights)) {
    if (!(newton->meets_kinks && ratio > SWINGING)) return;
    N_VLinearSum(1, stage->change, -0.5, newton->update, stage->change);
  }
  N_VLinearSum(1, stage->start, 1, stage->change, newton->iterate);
}

static bool converge(tfm_newton *newton, const tfm_stage *stage) {
  double last = NAN;
  bool anew = !newton->has_jacobian;
  const bool is_shown =
      newton->is_thrifty && fabs(newton->last_span / newton->shown_span - 1) < 1e-6;
  for (int iteration = 1, tries = 0; iteration <= newton->most_iterations; iteration++) {
    const double size = improve(newton, stage, anew), ratio = size / last;
    if (!isfinite(size)) return false;
    if (iteration > 1) newton->contraction = fmax(SLOW * newton->contraction, fmin(ratio, 1));
    newton->worst_ratio = fmax(newton->worst_ratio, ratio);
    const bool sound = set_iterate(newton, stage), slow = ratio > SLOW;
    const bool is_easy = newton->is_thrifty && newton->worst_ratio <= SLOW;
    const bool strives = is_shown && iteration < MIN(ITERATIONS_FOR_SHOWN, newton->most_iterations);
    const double share = strives ? SHOWN_SHARE : is_easy ? EASY_SHARE : 1;
    const bool close = size * fmin(1, newton->contraction / (1 - newton->contraction)) <=
                           newton->tolerance * share ||
                       (slow && !strives && size <= newton->stalled_tolerance);
    if (close && (sound || size <= SETTLED * newton->stalled_tolerance ||
                  iteration == newton->most_iterations))
      return true;
    if (anew && ratio > DIVERGING && !close) return false;
    tries = anew ? 1 : tries + 1;
    if (tries == 1) newton->anderson.count = 0;
    steer(newton, stage, ratio);
    anew = slow && (!newton->is_thrifty || tries >= PATIENCE);
    last = size;
  }
  return false;
}

bool tfm_newton_solve(tfm_newton *newton, const tfm_stage *stage) {
  guess(newton, stage);
  newton->has_solved = converge(newton, stage);
  if (newton->has_solved) {
    tfm_vector_copy(stage->change, newton->last_change);
    if (newton->is_thrifty) {
      N_VLinearSum(1 / stage->gamma, stage->change, -1 / stage->gamma, stage->known,
                   newton->last_rate);
      tfm_vector_values(newton->last_rate)[0] = 1;
    }
    if (newton->stages)
      memcpy(newton->stages[newton->solved_stages++], tfm_vector_values(newton->iterate),
             newton->system->layout.size * sizeof(double));
  } else {
    newton->counts.failures++;
    newton->has_jacobian = newton->has_first_rate = false;
    tfm_vector_largest(stage->change, stage->weights, &newton->worst_unknown);
  }
  tfm_vector_clear(newton->iterate);
  tfm_vector_clear(newton->update);
  return newton->has_solved;
}

void tfm_newton_filter(void *context, double *estimate) {
  tfm_newton *newton = context;
  if (newton->has_solved) tfm_matrix_solve(newton->matrix, estimate);
  newton->has_solved = false;
}
