/* Integrates a generated solver's equations with CVODE's BDF methods. CVODE gets the rates, and a
 * linear solver that uses twofluid's exact Jacobian. The case's own method checks the answer. */
#include "case.h"

#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <twofluid/solver.h>

typedef struct equations {
  tfm_solver *solver;
  tfm_error error;
  void *cvode;
} equations;

/* A positive answer lets CVODE try again with a shorter step. */
static int answer(tfm_status status) {
  return status == TFM_OK ? 0 : status == TFM_BREAKDOWN ? 1 : -1;
}

/* The time is the state's first number, so the equations are autonomous. */
static int rates(double time, N_Vector state, N_Vector result, void *data) {
  equations *own = data;
  (void)time;
  return answer(tfm_solver_rates(own->solver, NV_DATA_S(state), NV_DATA_S(result), &own->error));
}

static SUNLinearSolver_Type type_of(SUNLinearSolver linear) {
  (void)linear;
  return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

/* One Newton update: solves (I - gamma J) x = b, with J at the present iterate. */
static int solve(SUNLinearSolver linear, SUNMatrix matrix, N_Vector x, N_Vector b,
                 double tolerance) {
  equations *own = linear->content;
  N_Vector iterate = NULL;
  double gamma = 0;
  (void)matrix, (void)tolerance;
  if (CVodeGetCurrentState(own->cvode, &iterate) || CVodeGetCurrentGamma(own->cvode, &gamma))
    return -1;
  tfm_status status = tfm_solver_linearise(own->solver, NV_DATA_S(iterate), &own->error);
  if (status == TFM_OK)
    status = tfm_solver_solve_jacobian(own->solver, gamma, NV_DATA_S(b), NV_DATA_S(x), &own->error);
  return answer(status);
}

/* Leaves the solver at CVODE's last state, where all its fields and trends can be read. */
static bool integrate(equations *own, SUNContext context, double stop, long *steps) {
  N_Vector state = N_VNew_Serial((sunindextype)tfm_solver_state_size(own->solver), context);
  SUNLinearSolver linear = SUNLinSolNewEmpty(context);
  void *cvode = own->cvode = CVodeCreate(CV_BDF, context);
  double time = 0;
  bool done = state && linear && cvode;
  if (done) {
    tfm_solver_get_state(own->solver, NV_DATA_S(state));
    linear->content = own;
    linear->ops->gettype = type_of;
    linear->ops->solve = solve;
    done = !CVodeInit(cvode, rates, 0, state) && !CVodeSetUserData(cvode, own) &&
           !CVodeSStolerances(cvode, 1e-7, 1e-8) && !CVodeSetLinearSolver(cvode, linear, NULL) &&
           !CVodeSetMaxNumSteps(cvode, 100000) &&
           CVode(cvode, stop, state, &time, CV_NORMAL) >= 0 && !CVodeGetNumSteps(cvode, steps) &&
           tfm_solver_set_state(own->solver, NV_DATA_S(state), &own->error) == TFM_OK;
  }
  CVodeFree(&cvode);
  SUNLinSolFreeEmpty(linear);
  N_VDestroy(state);
  return done;
}

static double largest_difference(tfm_solver *first, tfm_solver *second, const char *field) {
  size_t count = 0;
  const double *a = tfm_solver_field_named(first, field, &count);
  const double *b = tfm_solver_field_named(second, field, NULL);
  double largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = fmax(largest, fabs(a[i] - b[i]));
  return largest;
}

int main(void) {
  equations own = {.error.message = "CVODE has failed"};
  tfm_solver *usual = NULL;
  SUNContext context = NULL;
  const double stop = generated_case.time.stop;
  long steps = 0;
  /* 0 stands for "no MPI" in every version of SUNDIALS. */
  const bool done =
      !SUNContext_Create(0, &context) &&
      tfm_solver_create(&generated_case, &tfm_generated_kernels, &own.solver, &own.error) ==
          TFM_OK &&
      tfm_solver_create(&generated_case, &tfm_generated_kernels, &usual, &own.error) == TFM_OK &&
      integrate(&own, context, stop, &steps) &&
      tfm_solver_advance(usual, stop, &own.error) == TFM_OK;
  if (done)
    printf(
        "BDF took %ld steps to t = %g s.\nIts hold-up differs from the case's method's by %.2g.\n",
        steps, tfm_solver_time(own.solver), largest_difference(own.solver, usual, "holdup"));
  else
    fprintf(stderr, "%s\n", own.error.message);
  tfm_solver_destroy(usual);
  tfm_solver_destroy(own.solver);
  SUNContext_Free(&context);
  return !done;
}
