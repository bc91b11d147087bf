/* With exp(i (omega t - k s)), i omega is an eigenvalue of the sum over n of rates[..][..][n] (-i
 * k)^n. */
#include "runtime/uniform/sound.h"

#include <lapack.h>
#include <string.h>

enum { SIZE = TFM_WAVE_VARIABLES, COUNT = SIZE * SIZE * TFM_WAVE_ORDERS };

/* Of the largest eigenvalue. A smaller growth rate is round-off. */
static const double NOISE = 1e-13;

tfm_wave_equations tfm_wave_equations_of(const tfm_duct *duct, tfm_flow flow) {
  double values[COUNT][TFM_UNIFORM_BATCH];
  tfm_call_uniform(duct->model.linear_waves, duct, flow, 1, &flow.holdup, COUNT, values);
  tfm_wave_equations equations;
  for (int i = 0; i < COUNT; i++)
    equations.rates[i / TFM_WAVE_ORDERS / SIZE][i / TFM_WAVE_ORDERS % SIZE][i % TFM_WAVE_ORDERS] =
        values[i][0];
  return equations;
}

typedef struct eigenpair {
  double complex omega, vector[SIZE];
} eigenpair;

/* Where frequencies tie, the growing one comes last. */
static bool precedes(const eigenpair *first, const eigenpair *second) {
  const double gap = creal(second->omega - first->omega);
  return fabs(gap) > 1e-9 * cabs(second->omega - first->omega)
             ? gap > 0
             : cimag(first->omega) > cimag(second->omega);
}

/* Sound is the outermost pair, so it goes to the end. */
static void put_in_order(eigenpair pairs[SIZE]) {
  for (int sorted = 1; sorted < SIZE; sorted++)
    for (int i = sorted; i > 0 && precedes(pairs + i, pairs + i - 1); i--) {
      const eigenpair later = pairs[i - 1];
      pairs[i - 1] = pairs[i], pairs[i] = later;
    }
  const eigenpair backward = pairs[0];
  pairs[0] = pairs[1], pairs[1] = pairs[2], pairs[2] = backward;
}

static void solve(const tfm_wave_equations *equations, const double complex powers[TFM_WAVE_ORDERS],
                  eigenpair pairs[SIZE]) {
  double complex matrix[SIZE][SIZE] = {{0}}, values[SIZE] = {0}, vectors[SIZE][SIZE] = {{0}},
                 work[4 * SIZE];
  double real_work[2 * SIZE], largest = 0, size = 0;
  for (int row = 0; row < SIZE; row++)
    for (int column = 0; column < SIZE; column++) {
      for (int order = 0; order < TFM_WAVE_ORDERS; order++)
        matrix[column][row] += equations->rates[row][column][order] * powers[order];
      size += cabs(matrix[column][row]);
    }
  const int count = SIZE, room = 4 * SIZE;
  int fault = !isfinite(size); /* on which LAPACK would end the process */
  if (!fault)
    LAPACK_zgeev("N", "V", &count, *matrix, &count, values, NULL, &count, *vectors, &count, work,
                 &room, real_work, &fault);
  for (int i = 0; i < SIZE; i++)
    largest = fmax(largest, cabs(values[i]));
  for (int i = 0; i < SIZE; i++) {
    const double growth = fabs(creal(values[i])) > NOISE * largest ? creal(values[i]) : 0;
    pairs[i].omega = fault ? NAN : cimag(values[i]) - I * growth;
    memcpy(pairs[i].vector, vectors[i], sizeof pairs[i].vector);
  }
  put_in_order(pairs);
}

void tfm_modes_with_sound(const tfm_wave_equations *equations, double wavenumber,
                          tfm_mode modes[4]) {
  const double complex derivative = -I * wavenumber;
  eigenpair pairs[SIZE];
  solve(equations,
        (const double complex[]){1, derivative, derivative * derivative,
                                 derivative * derivative * derivative},
        pairs);
  for (int i = 0; i < SIZE; i++) {
    const double complex *vector = pairs[i].vector;
    const double complex unit = vector[i < 2 ? TFM_WAVE_HOLDUP : TFM_WAVE_PRESSURE];
    modes[i] = (tfm_mode){.omega = pairs[i].omega,
                          .holdup = vector[TFM_WAVE_HOLDUP] / unit,
                          .u_upper = vector[TFM_WAVE_U_UPPER] / unit,
                          .u_lower = vector[TFM_WAVE_U_LOWER] / unit,
                          .pressure = vector[TFM_WAVE_PRESSURE] / unit};
  }
}

void tfm_speeds_with_sound(const tfm_wave_equations *equations, double complex speeds[4]) {
  eigenpair pairs[SIZE];
  solve(equations, (const double complex[]){0, -I, 0, 0}, pairs);
  for (int i = 0; i < SIZE; i++)
    speeds[i] = pairs[i].omega;
}
