#include "runtime/stepping/implicit/arkstep.h"

#include "runtime/stepping/version.h"

static int implicit_rates(double time, N_Vector state, N_Vector result, void *data) {
  const tfm_arkode *arkode = data;
  tfm_newton_rates(arkode->newton, state, time == 0 && arkode->starts_once, result);
  return 0;
}

static bool starts_once(ARKodeButcherTable table) {
  for (int stage = 1; stage < table->stages; stage++)
    if (table->c[stage] == 0) return false;
  return true;
}

static int explicit_rates(double time, N_Vector state, N_Vector result, void *data) {
  tfm_newton *newton = ((const tfm_arkode *)data)->newton;
  (void)time;
  tfm_matrix_other_rates(newton->matrix, tfm_vector_values(state), tfm_vector_overwrite(result));
  newton->counts.evaluations++;
  return 0;
}

static SUNNonlinearSolver_Type type_of(SUNNonlinearSolver solver) {
  (void)solver;
  return SUNNONLINEARSOLVER_ROOTFIND;
}

/* Newton's method forms the residual itself, as it needs the iterate for more than that. */
static int decline_residual(SUNNonlinearSolver solver, SUNNonlinSolSysFn residual) {
  (void)solver, (void)residual;
  return 0;
}

static int begin_attempt(SUNNonlinearSolver solver, N_Vector unused, void *memory) {
  (void)unused, (void)memory;
  tfm_newton_begin_attempt(solver->content);
  return 0;
}

static int solve(SUNNonlinearSolver solver, N_Vector start, N_Vector change, N_Vector weights,
                 double tolerance, int stale, void *memory) {
  tfm_newton *newton = solver->content;
  tfm_stage stage = {.start = start, .change = change, .weights = weights};
  N_Vector unused = NULL;
  double time = 0;
  void *data = NULL;
  (void)tolerance, (void)stale;
  if (TFM_ARKSTEP(GetNonlinearSystemData)(memory, &time, &unused, &unused, &unused, &stage.gamma,
                                          &stage.known, &data))
    return -1;
  return tfm_newton_solve(newton, &stage) ? 0 : newton->out_of_memory ? -1 : SUN_NLS_CONV_RECVR;
}

bool tfm_arkstep_create(tfm_arkode *arkode, const tfm_method *method, N_Vector state) {
  SUNNonlinearSolver solver = arkode->nonlinear_solver = SUNNonlinSolNewEmpty(arkode->context);
  void *memory = arkode->memory = ARKStepCreate(method->explicit_table ? explicit_rates : NULL,
                                                implicit_rates, 0, state, arkode->context);
  if (!solver || !memory) return false;
  arkode->starts_once = starts_once(method->implicit_table);
  const int last = method->stages - 1;
  arkode->ends_on_solution = tfm_butcher_ends_on_solution(method->implicit_table) &&
                             method->implicit_table->A[last][last] != 0;
  solver->content = arkode->newton;
  solver->ops->gettype = type_of;
  solver->ops->setsysfn = decline_residual;
  solver->ops->setup = begin_attempt;
  solver->ops->solve = solve;
  /* Rates deduced from a stage's equation do not magnify what Newton's method has left. */
  return !ARKStepSetTables(memory, method->order, method->embedding_order, method->implicit_table,
                           method->explicit_table) &&
         !TFM_ARKSTEP(SetNonlinearSolver)(memory, solver) &&
         !TFM_ARKSTEP(SetDeduceImplicitRhs)(memory, 1) &&
         !TFM_ARKSTEP(SetPredictorMethod)(memory, 0);
}
