/* Linear waves on a uniform flow. For perturbations a of the hold-up and j of the flux,
 *
 *   a_t = -j_s,   j_t = A(d/ds) a + B(d/ds) j,
 *
 * where the kernel gives the polynomials A and B. With exp(i (omega t - k s)), d/ds = -i k and
 *
 *   omega^2 + i B omega + i k A = 0,   j = a omega / k. */
#include "runtime/uniform/uniform.h"

#include <float.h>

static double complex by_holdup(const double *response, double k) {
  return response[TFM_BY_HOLDUP] - k * k * response[TFM_BY_HOLDUP_SS] -
         I * k * (response[TFM_BY_HOLDUP_S] - k * k * response[TFM_BY_HOLDUP_SSS]);
}

static double complex by_flux(const double *response, double k) {
  return response[TFM_BY_FLUX] - k * k * response[TFM_BY_FLUX_SS] - I * k * response[TFM_BY_FLUX_S];
}

/* Roots of x^2 - 2 mean x + product, by rising real part and then by falling imaginary part. */
static void solve_quadratic(double complex mean, double complex product, double complex roots[2]) {
  double complex spread = csqrt(mean * mean - product);
  const bool tie = creal(spread) <= 4 * DBL_EPSILON * cabs(spread);
  if (tie) spread = -I * fabs(cimag(spread));
  roots[0] = mean - spread;
  roots[1] = mean + spread;
  /* Under strong damping the smaller root would be lost to cancellation. */
  const int small = cabs(roots[1]) < cabs(roots[0]);
  if (cabs(roots[small]) < 0.5 * cabs(roots[!small])) roots[small] = product / roots[!small];
  if (tie) roots[small] = creal(mean) + I * cimag(roots[small]);
}

void tfm_modes_of(const tfm_linear *linear, tfm_flow flow, double wavenumber, tfm_mode modes[2]) {
  const double k = wavenumber;
  double complex omega[2];
  solve_quadratic(-0.5 * I * by_flux(linear->flux_rate, k), I * k * by_holdup(linear->flux_rate, k),
                  omega);
  for (int m = 0; m < 2; m++) {
    const double complex flux = omega[m] / k;
    const double complex pressure_gradient =
        by_holdup(linear->pressure_gradient, k) + by_flux(linear->pressure_gradient, k) * flux;
    modes[m] = (tfm_mode){.omega = omega[m],
                          .holdup = 1,
                          .flux = flux,
                          .u_upper = (tfm_u_upper(flow) - flux) / (1 - flow.holdup),
                          .u_lower = (flux - tfm_u_lower(flow)) / flow.holdup,
                          .pressure = I * pressure_gradient / k};
  }
}

void tfm_modes(const tfm_duct *duct, tfm_flow flow, double wavenumber, tfm_mode modes[2]) {
  const tfm_linear linear = tfm_linearise(duct, flow);
  tfm_modes_of(&linear, flow, wavenumber, modes);
}

void tfm_wave_speeds(const tfm_linear *linear, double complex speeds[2]) {
  solve_quadratic(-0.5 * linear->flux_rate[TFM_BY_FLUX_S], linear->flux_rate[TFM_BY_HOLDUP_S],
                  speeds);
}

/* Negative between the speeds of the two undamped waves of wavenumber k. */
static double characteristic(const tfm_linear *linear, double k, double speed) {
  const double *rate = linear->flux_rate;
  return (speed + rate[TFM_BY_FLUX_S]) * speed + rate[TFM_BY_HOLDUP_S] -
         k * k * rate[TFM_BY_HOLDUP_SSS];
}

double tfm_inviscid_excess(const tfm_linear *linear, double wavenumber) {
  return characteristic(linear, wavenumber, -0.5 * linear->flux_rate[TFM_BY_FLUX_S]);
}

double tfm_kinematic_speed(const tfm_linear *linear, double wavenumber) {
  return -creal(by_holdup(linear->flux_rate, wavenumber)) /
         creal(by_flux(linear->flux_rate, wavenumber));
}

/* Whitham's condition: waves grow once the kinematic speed lies outside the two undamped speeds. */
double tfm_viscous_excess(const tfm_linear *linear, double wavenumber) {
  return characteristic(linear, wavenumber, tfm_kinematic_speed(linear, wavenumber));
}
