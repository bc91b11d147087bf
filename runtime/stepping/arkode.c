#include "runtime/stepping/arkode.h"

#include "runtime/core/error.h"
#include "runtime/stepping/implicit/arkstep.h"
#include "runtime/stepping/version.h"

#include <math.h>
#include <string.h>

#if TFM_SUNDIALS_SINCE(6, 7)
#include <sunadaptcontroller/sunadaptcontroller_soderlind.h>
#endif

void tfm_sundials_version(char *text, size_t size) {
  SUNDIALSGetVersion(text, (int)size);
}

static int rates(double time, N_Vector state, N_Vector result, void *data) {
  const tfm_arkode *arkode = data;
  (void)time;
  arkode->calls.rates(arkode->calls.context, state, result);
  return 0;
}

static int weights(N_Vector state, N_Vector result, void *data) {
  const tfm_arkode *arkode = data;
  if (arkode->adaptive || arkode->newton)
    arkode->calls.weights(arkode->calls.context, state, result);
  return 0;
}

/* Before 6.7, ERKStep takes the next step's rates as it ends a step, so the state must settle in a
 * hook. Where a hook is still set after that, it evaluates them anew. Where none is, it reuses the
 * last stage's of any table whose last c is 1, which would cost RK4 an order. So the hook takes
 * itself off only where those are right. Later versions may reuse rates from before a hook, or run
 * it on rejected steps, so there the state settles after the step and ARKODE is reset. */
#if !TFM_SUNDIALS_SINCE(6, 7)
static int settle_in_hook(double time, N_Vector state, void *data) {
  const tfm_arkode *arkode = data;
  (void)time;
  const bool stale = arkode->calls.settle(arkode->calls.context, state);
  return stale || !arkode->ends_on_solution ? 0 : ERKStepSetPostprocessStepFn(arkode->memory, NULL);
}
#endif

tfm_status tfm_arkode_open(tfm_arkode *arkode, tfm_error *error) {
#if TFM_SUNDIALS_SINCE(7, 0)
  if (SUNContext_Create(SUN_COMM_NULL, &arkode->context) != 0) return TFM_NO_MEMORY(error);
  if (SUNContext_ClearErrHandlers(arkode->context) != 0) return TFM_NO_MEMORY(error);
#else
  if (SUNContext_Create(NULL, &arkode->context) != 0) return TFM_NO_MEMORY(error);
#endif
  return TFM_OK;
}

static tfm_status set_controller(tfm_arkode *arkode, const char *name, int embedding_order,
                                 tfm_error *error) {
  static const char *const names[] = {"pid", "pi", "i", "exp_gus"};
  size_t index = 0;
  while (index < TFM_COUNT(names) && strcmp(names[index], name) != 0)
    index++;
  if (index == TFM_COUNT(names))
    return TFM_REFUSE(error, "arkode.controller",
                      "arkode.controller is '%.40s'; it must be pid, pi, i or exp_gus", name);
#if TFM_SUNDIALS_SINCE(6, 7)
  SUNAdaptController (*const make[])(SUNContext) = {SUNAdaptController_PID, SUNAdaptController_PI,
                                                    SUNAdaptController_I,
                                                    SUNAdaptController_ExpGus};
  arkode->controller = make[index](arkode->context);
  const int failed = !arkode->controller ||
                     TFM_ARK(arkode, SetAdaptController, arkode->controller) ||
                     TFM_ARK(arkode, SetAdaptivityAdjustment, arkode->exponent_offset - 1);
  (void)embedding_order;
#else
  /* These versions divide the gains by the embedding's order, so the offset goes into the gains. */
  double gains[][3] = {{0.58, 0.21, 0.1}, {0.8, 0.31}, {1}, {0.367, 0.268}};
  for (size_t i = 0; i < TFM_COUNT(gains[index]); i++)
    gains[index][i] *= (double)embedding_order / (embedding_order + arkode->exponent_offset);
  const int failed = TFM_ARK(arkode, SetAdaptivityMethod, (int)index, 0, 0, gains[index]);
#endif
  return failed ? TFM_NO_MEMORY(error) : TFM_OK;
}

/* The defaults differ between versions, so each one is set. */
static tfm_status set_adaptivity(tfm_arkode *arkode, const tfm_time *time, const tfm_method *method,
                                 double first_step, tfm_error *error) {
  /* An implicit step follows from the last alone, so that a resumed run takes the same ones. */
  const char *usual = arkode->newton ? "i" : "pi";
  const double growth = arkode->newton ? TFM_IMPLICIT_GROWTH : 20;
  TFM_TRY(set_controller(arkode, time->controller ? time->controller : usual,
                         method->embedding_order, error));
  if (TFM_ARK(arkode, SetSafetyFactor, time->safety_factor > 0 ? time->safety_factor : 0.9) ||
      TFM_ARK(arkode, SetErrorBias, 1.2) || TFM_ARK(arkode, SetMaxGrowth, growth) ||
      (arkode->newton && TFM_ARK(arkode, SetMaxFirstGrowth, growth)) ||
      (arkode->newton && (TFM_ARKSTEP(SetMaxCFailGrowth)(arkode->memory, 0.5) ||
                          TFM_ARKSTEP(SetMaxConvFails)(arkode->memory, 30))) ||
      TFM_ARK(arkode, SetFixedStepBounds, 1, 1) || TFM_ARK(arkode, SetMaxErrTestFails, 30) ||
      TFM_ARK(arkode, SetInitStep, first_step) || TFM_ARK(arkode, SetMinStep, time->min_step) ||
      TFM_ARK(arkode, SetMaxStep, time->max_step))
    return TFM_REFUSE(error, "arkode",
                      "ARKODE refuses these options: min_step must be below "
                      "max_step, and safety_factor below 1");
  return TFM_OK;
}

static bool create_erkstep(tfm_arkode *arkode, const tfm_method *method, N_Vector state) {
  arkode->memory = ERKStepCreate(rates, 0, state, arkode->context);
  arkode->ends_on_solution = tfm_butcher_ends_on_solution(method->explicit_table);
  return arkode->memory && !ERKStepSetTable(arkode->memory, method->explicit_table);
}

tfm_status tfm_arkode_start(tfm_arkode *arkode, const tfm_time *time, const tfm_method *method,
                            double first_step, N_Vector state, tfm_error *error) {
  arkode->time = arkode->next_step = 0;
  arkode->stale = false;
  arkode->adaptive = time->rtol > 0;
  arkode->min_step = time->min_step;
  if (!(arkode->newton ? tfm_arkstep_create : create_erkstep)(arkode, method, state) ||
      TFM_ARK(arkode, SetUserData, arkode) || TFM_ARK(arkode, WFtolerances, weights) ||
      TFM_ARK(arkode, SetMaxHnilWarns, -1))
    return TFM_NO_MEMORY(error);
#if TFM_SUNDIALS_SINCE(7, 1)
  int failed = ARKodeSetInterpolantType(arkode->memory, ARK_INTERP_NONE);
#else
  /* Of degree zero, it is a copy of the last state. */
  int failed = TFM_ARK(arkode, SetInterpolantType, ARK_INTERP_LAGRANGE) ||
               TFM_ARK(arkode, SetInterpolantDegree, 0);
#endif
#if !TFM_SUNDIALS_SINCE(7, 0)
  failed |= TFM_ARK(arkode, SetErrFile, NULL);
#endif
  if (failed) return TFM_FAIL(error, TFM_MACHINE_FAULT, "ARKODE could not be set up");
  return arkode->adaptive ? set_adaptivity(arkode, time, method, first_step, error) : TFM_OK;
}

void tfm_arkode_stop(tfm_arkode *arkode) {
#if TFM_SUNDIALS_SINCE(7, 1)
  if (arkode->memory) ARKodeFree(&arkode->memory);
#else
  if (arkode->memory) (arkode->newton ? ARKStepFree : ERKStepFree)(&arkode->memory);
#endif
  if (arkode->nonlinear_solver) SUNNonlinSolFreeEmpty(arkode->nonlinear_solver);
#if TFM_SUNDIALS_SINCE(6, 7)
  if (arkode->controller) SUNAdaptController_Destroy(arkode->controller);
#endif
  arkode->memory = arkode->controller = arkode->nonlinear_solver = NULL;
}

void tfm_arkode_close(tfm_arkode *arkode) {
  if (arkode->context) SUNContext_Free(&arkode->context);
}

static tfm_status explain(int flag, tfm_error *error) {
  if (flag == ARK_MEM_FAIL) return TFM_NO_MEMORY(error);
  if (flag == ARK_ERR_FAILURE)
    return TFM_FAIL(error, TFM_BREAKDOWN,
                    "no step meets the tolerance. Raise time.rtol, or lower arkode.min_step");
  if (flag == ARK_CONV_FAILURE)
    return TFM_FAIL(error, TFM_BREAKDOWN, "Newton's method does not converge");
  if (flag == ARK_TOO_MUCH_ACC)
    return TFM_FAIL(error, TFM_BREAKDOWN, "the tolerance is below round-off. Raise time.rtol");
  return TFM_FAIL(error, TFM_BREAKDOWN, "ARKODE failed with status %d", flag);
}

tfm_status tfm_arkode_step(tfm_arkode *arkode, double length, N_Vector state, tfm_error *error) {
  const double end = arkode->time + length;
  int flag = arkode->stale ? TFM_ARK(arkode, Reset, arkode->time, state) : ARK_SUCCESS;
#if !TFM_SUNDIALS_SINCE(6, 7)
  if (flag == ARK_SUCCESS) flag = ERKStepSetPostprocessStepFn(arkode->memory, settle_in_hook);
#endif
  if (flag == ARK_SUCCESS && arkode->adaptive)
    flag = TFM_ARK(arkode, SetStopTime, end);
  else if (flag == ARK_SUCCESS && (arkode->stale || length != arkode->next_step))
    flag = TFM_ARK(arkode, SetFixedStep, arkode->next_step = length);
  if (flag == ARK_SUCCESS) flag = TFM_ARK(arkode, Evolve, end, state, &arkode->time, ARK_ONE_STEP);
  if (flag >= 0 && arkode->adaptive) flag = TFM_ARK(arkode, GetCurrentStep, &arkode->next_step);
  if (flag < 0) return explain(flag, error);
#if TFM_SUNDIALS_SINCE(6, 7)
  arkode->stale = arkode->calls.settle(arkode->calls.context, state);
#else
  arkode->stale = false;
#endif
  return TFM_OK;
}

tfm_status tfm_arkode_try_step(tfm_arkode *arkode, double *length, N_Vector state,
                               tfm_error *error) {
  int flag = TFM_ARK(arkode, Reset, 0, state);
  if (flag == ARK_SUCCESS && !arkode->adaptive) flag = TFM_ARK(arkode, SetFixedStep, *length);
  if (flag == ARK_SUCCESS && arkode->adaptive && *length != arkode->next_step)
    flag = TFM_ARK(arkode, SetInitStep, *length);
  if (flag == ARK_SUCCESS && arkode->adaptive)
    flag = TFM_ARK(arkode, SetMinStep, fmin(arkode->min_step, *length));
  double taken = 0;
  arkode->next_step = 0;
  if (flag == ARK_SUCCESS) flag = TFM_ARK(arkode, Evolve, *length, state, &taken, ARK_ONE_STEP);
  if (flag >= 0 && arkode->adaptive) flag = TFM_ARK(arkode, GetCurrentStep, &arkode->next_step);
  if (flag < 0) return explain(arkode->newton->out_of_memory ? ARK_MEM_FAIL : flag, error);
  *length = taken;
  return TFM_OK;
}

tfm_status tfm_arkode_bound_step(tfm_arkode *arkode, double longest, tfm_error *error) {
  const int flag = TFM_ARK(arkode, SetMaxStep, longest);
  return flag < 0 ? explain(flag, error) : TFM_OK;
}

static int count_evaluations(const tfm_arkode *arkode, long *count) {
#if TFM_SUNDIALS_SINCE(7, 2)
  return ARKodeGetNumRhsEvals(arkode->memory, 0, count);
#else
  return ERKStepGetNumRhsEvals(arkode->memory, count);
#endif
}

/* These calls fail only without a memory block, and the counts are then zero. */
tfm_arkode_counts tfm_arkode_count(const tfm_arkode *arkode) {
  tfm_arkode_counts counts = {0};
  const bool failed = !arkode->memory || TFM_ARK(arkode, GetNumStepAttempts, &counts.attempts) ||
                      TFM_ARK(arkode, GetNumErrTestFails, &counts.error_test_failures) ||
                      (!arkode->newton && count_evaluations(arkode, &counts.evaluations));
  return failed ? (tfm_arkode_counts){0} : counts;
}
