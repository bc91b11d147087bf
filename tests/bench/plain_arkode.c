/* Our rates under ARKODE as it comes, with the packaged serial N_Vector. */
#include "runtime/core/system.h"
#include "runtime/stepping/arkode.h"
#include "runtime/stepping/methods/catalogue.h"
#include "tests/bench/baselines.h"
#include "tests/support/testing.h"

#include <nvector/nvector_serial.h>
#include <omp.h>

static double *holdup_of(const tfm_system *system, N_Vector vector) {
  return N_VGetArrayPointer(vector) + system->layout.parts[1].begin;
}

static void rates(void *system, N_Vector state, N_Vector rate) {
  tfm_rates(system, N_VGetArrayPointer(state), N_VGetArrayPointer(rate));
}

static bool settle(void *system, N_Vector state) {
  (void)system, (void)state;
  return false;
}

/* The serial vector's arrays are zeroed and aligned here, as the kernels need. */
static N_Vector clone(N_Vector model) {
  N_Vector vector = N_VCloneEmpty(model);
  const size_t bytes = (size_t)N_VGetLength(model) * sizeof(double);
  N_VSetArrayPointer(memset(aligned_alloc(64, bytes), 0, bytes), vector);
  NV_OWN_DATA_S(vector) = SUNTRUE;
  return vector;
}

double plain_arkode(const tfm_case *setup, const tfm_kernels *kernels, long steps, double *holdup) {
  tfm_system system;
  tfm_method method = {0};
  tfm_error error;
  tfm_arkode arkode = {.calls = {.context = &system, .rates = rates, .settle = settle}};
  assert_succeeds(tfm_system_create(setup, kernels, &system, &error), error);
  assert_succeeds(tfm_method_named(NULL, "rk4", &method, &error), error);
  assert_succeeds(tfm_arkode_open(&arkode, &error), error);
  tfm_system_set_threads(&system, 1);
  N_Vector model =
      N_VNewEmpty_Serial((sunindextype)system.layout.size + TFM_PADDING, arkode.context);
  model->ops->nvclone = clone;
  N_Vector state = clone(model);
  memcpy(holdup_of(&system, state), setup->initial.holdup.values, setup->cells * sizeof(double));
  assert_succeeds(tfm_arkode_start(&arkode, &setup->time, &method, 0, state, &error), error);

  const double began = omp_get_wtime();
  for (long step = 0; step < steps; step++)
    assert_succeeds(tfm_arkode_step(&arkode, setup->time.step, state, &error), error);
  const double seconds = omp_get_wtime() - began;
  memcpy(holdup, holdup_of(&system, state), setup->cells * sizeof(double));
  tfm_arkode_stop(&arkode);
  N_VDestroy(state);
  N_VDestroy(model);
  tfm_arkode_close(&arkode);
  tfm_method_free(&method);
  tfm_system_destroy(&system);
  return seconds;
}
