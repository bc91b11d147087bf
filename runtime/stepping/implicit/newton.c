#include "runtime/stepping/implicit/newton.h"

#include "runtime/core/error.h"
#include "runtime/core/soundness.h"

#include <math.h>
#include <string.h>

/* Of one update over the last. Above the first, the Jacobian is taken anew. Above the second, the
 * iterates may be swinging across a limiter's kink, and only half of the update is kept. */
static const double SLOW = 0.3, SWINGING = 0.6, DIVERGING = 5;

/* An iterate this close to the solution has a negative layer because the solution has. */
static const double SETTLED = 1e-6;

tfm_status tfm_newton_open(tfm_newton *newton, tfm_system *system, tfm_jacobian_kind kind,
                           N_Vector like, tfm_error *error) {
  newton->system = system;
  newton->kind = kind;
  N_Vector *vectors[] = {&newton->iterate, &newton->update, &newton->last_change, &newton->scratch};
  for (size_t i = 0; i < TFM_COUNT(vectors); i++)
    if (!(*vectors[i] = like->ops->nvclone(like))) return TFM_NO_MEMORY(error);
  return tfm_matrix_create(system, kind, &newton->matrix, error);
}

void tfm_newton_close(tfm_newton *newton) {
  tfm_matrix_destroy(newton->matrix);
  N_VDestroy(newton->iterate);
  N_VDestroy(newton->update);
  N_VDestroy(newton->last_change);
  N_VDestroy(newton->scratch);
  *newton = (tfm_newton){.counts = newton->counts};
}

void tfm_newton_begin_attempt(tfm_newton *newton) {
  newton->factored_gamma = newton->last_span = 0;
  newton->contraction = 1;
  newton->solved_stages = 0;
  newton->has_solved = false;
}

/* Gives whether it is sound. */
static bool set_iterate(tfm_newton *newton, const tfm_stage *stage) {
  N_VLinearSum(1, stage->start, 1, stage->change, newton->iterate);
  return tfm_is_sound(newton->system, tfm_vector_values(newton->iterate));
}

/* A line through the start and the stage before. The rates would be a poor guide, as they are
 * stiff. The time is known exactly, and so needs no column in the Jacobian. */
static void guess(tfm_newton *newton, const tfm_stage *stage) {
  const double span =
      tfm_vector_values(stage->known)[0] + (newton->kind == TFM_WHOLE ? stage->gamma : 0);
  if (newton->last_span > 0) {
    N_VLinearSum(fmin(span / newton->last_span, 2), newton->last_change, 0, newton->last_change,
                 stage->change);
    if (!set_iterate(newton, stage))
      N_VLinearSum(1, newton->last_change, 0, newton->last_change, stage->change);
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

static bool converge(tfm_newton *newton, const tfm_stage *stage) {
  double last = NAN;
  bool anew = newton->factored_gamma == 0;
  for (int iteration = 1; iteration <= newton->most_iterations; iteration++) {
    const double size = improve(newton, stage, anew), ratio = size / last;
    if (!isfinite(size)) return false;
    if (iteration > 1) newton->contraction = fmax(SLOW * newton->contraction, fmin(ratio, 1));
    const bool sound = set_iterate(newton, stage), slow = ratio > SLOW;
    const bool close =
        size * fmin(1, newton->contraction / (1 - newton->contraction)) <= newton->tolerance ||
        (slow && size <= newton->stalled_tolerance);
    if (close && (sound || size <= SETTLED * newton->stalled_tolerance ||
                  iteration == newton->most_iterations))
      return true;
    if (anew && ratio > DIVERGING && !close) return false;
    if (newton->meets_kinks && ratio > SWINGING) {
      N_VLinearSum(1, stage->change, -0.5, newton->update, stage->change);
      set_iterate(newton, stage);
    }
    anew = slow;
    last = size;
  }
  return false;
}

bool tfm_newton_solve(tfm_newton *newton, const tfm_stage *stage) {
  guess(newton, stage);
  newton->has_solved = converge(newton, stage);
  if (newton->has_solved) {
    tfm_vector_copy(stage->change, newton->last_change);
    if (newton->stages)
      memcpy(newton->stages[newton->solved_stages++], tfm_vector_values(newton->iterate),
             newton->system->layout.size * sizeof(double));
  } else {
    newton->counts.failures++;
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
