/* Uniform flows: their balance of forces, their equilibria and their linear waves. */
#ifndef TFM_UNIFORM_H
#define TFM_UNIFORM_H

#include <complex.h>
#include <twofluid/case.h>
#include <twofluid/kernels.h>
#include <twofluid/status.h>

/* A straight duct: `inputs` holds the numbers and the slope. */
typedef struct tfm_duct {
  const tfm_kernels *kernels;
  tfm_inputs inputs;
} tfm_duct;

typedef struct tfm_flow {
  double holdup, superficial_upper, superficial_lower;
} tfm_flow;

/* Indexed by tfm_response. The rate of the flux is zero in an equilibrium. */
typedef struct tfm_linear {
  double flux_rate[TFM_RESPONSE_COUNT], pressure_gradient[TFM_RESPONSE_COUNT];
  double critical_slip;
} tfm_linear;

tfm_linear tfm_linearise(const tfm_duct *duct, tfm_flow flow);

enum { TFM_MOST_EQUILIBRIA = 16 };

typedef struct tfm_equilibria {
  size_t count;
  tfm_flow flows[TFM_MOST_EQUILIBRIA]; /* by rising hold-up */
} tfm_equilibria;

/* Every equilibrium at these flow rates; there may be none. No allocation. */
tfm_equilibria tfm_equilibria_at(const tfm_duct *duct, double superficial_upper,
                                 double superficial_lower);

/* Every equilibrium that has the two constants given in a steady start. */
tfm_equilibria tfm_equilibria_with(const tfm_duct *duct, const tfm_initial *initial);

/* A wave exp(i (omega t - k s)), with its amplitudes for a hold-up amplitude of one. */
typedef struct tfm_mode {
  double complex omega, flux, u_upper, u_lower, pressure;
} tfm_mode;

/* The two modes, by rising frequency; where frequencies tie, the growing one comes last. */
void tfm_modes(const tfm_duct *duct, tfm_flow flow, double wavenumber, tfm_mode modes[2]);

#endif
