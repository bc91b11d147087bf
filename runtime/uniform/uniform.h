/* Uniform flows: their balance of forces, their equilibria and their linear waves. */
#pragma once

#include <complex.h>
#include <math.h>
#include <twofluid/case.h>
#include <twofluid/generated.h>
#include <twofluid/status.h>

/* A straight duct. Of the context, only the numbers count. */
typedef struct tfm_duct {
  tfm_model model;
  tfm_context context;
  double slope;    /* the sine of the inclination */
  double pressure; /* less the reference */
} tfm_duct;

static inline double tfm_degrees_of_slope(double slope) {
  return asin(slope) * 180 / M_PI;
}

typedef struct tfm_flow {
  double holdup, superficial_upper, superficial_lower;
} tfm_flow;

static inline bool tfm_is_one_fluid(tfm_flow flow) {
  return flow.holdup == 0 || flow.holdup == 1;
}

static inline double tfm_u_upper(tfm_flow flow) {
  return flow.holdup == 1 ? 0 : flow.superficial_upper / (1 - flow.holdup);
}

static inline double tfm_u_lower(tfm_flow flow) {
  return flow.holdup == 0 ? 0 : flow.superficial_lower / flow.holdup;
}

/* Searches work in the logit of the hold-up, which resolves a thin layer at either wall. */
static inline double tfm_logit(double holdup) {
  return log(holdup / (1 - holdup));
}

static inline double tfm_holdup_of_logit(double logit) {
  return 1 / (1 + exp(-logit));
}

#define TFM_LOGIT_LIMIT 20.75 /* 1e-9 from the wall */

/* Indexed by tfm_response. The rate of the flux is zero in an equilibrium. */
typedef struct tfm_linear {
  double flux_rate[TFM_RESPONSE_COUNT], pressure_gradient[TFM_RESPONSE_COUNT];
  double critical_slip;
  double density_upper, density_lower;
} tfm_linear;

enum { TFM_UNIFORM_BATCH = 8 };

/* Runs a pass at a flow's rates, for up to a batch of hold-ups. It fills `rows` of `results`. */
void tfm_call_uniform(tfm_uniform_pass *pass, const tfm_duct *duct, tfm_flow flow, size_t count,
                      const double *holdups, size_t rows, double (*results)[TFM_UNIFORM_BATCH]);

/* One fluid alone has no interface, so it has only its pressure gradient and the densities. */
tfm_linear tfm_linearise(const tfm_duct *duct, tfm_flow flow);

/* The rate of the flux, in m/s2, for many hold-ups at the same flow rates. */
void tfm_imbalances(const tfm_duct *duct, double superficial_upper, double superficial_lower,
                    size_t count, const double *holdups, double *imbalances);

/* Gives the duct a cell's section and coefficients, but not its slope. The result takes a
 * superficial velocity from the case's reference section to that one. */
double tfm_move_duct(tfm_duct *duct, const tfm_case *setup, ptrdiff_t cell);

/* Whether tfm_move_duct would give two cells the same duct. */
bool tfm_cells_are_alike(const tfm_model *model, const tfm_case *setup, ptrdiff_t cell,
                         ptrdiff_t other);

enum { TFM_MOST_EQUILIBRIA = 16 };

typedef struct tfm_equilibria {
  size_t count;
  tfm_flow flows[TFM_MOST_EQUILIBRIA]; /* by rising hold-up */
  bool indifferent;                    /* every state balances, and none is listed */
  /* Where a closure or the wall's length jumps, the net force may change sign without passing
   * through zero. That is no equilibrium. */
  bool jumps;
  tfm_flow jump;
} tfm_equilibria;

/* Every equilibrium at these flow rates; there may be none. No allocation. */
tfm_equilibria tfm_equilibria_at(const tfm_duct *duct, double superficial_upper,
                                 double superficial_lower);

/* The same, and where only one fluid flows also the duct full of that. A model in which
 * `one_fluid_fills` then has no other, as a gas line or a water main has none. */
tfm_equilibria tfm_steady_flows_at(const tfm_duct *duct, double superficial_upper,
                                   double superficial_lower);

/* Newton's method from an equilibrium at nearby flows, which keeps to its branch and is far cheaper
 * than a scan. Gives the hold-up, or 0 if it fails. */
double tfm_follow_equilibrium(const tfm_duct *duct, tfm_flow guess);

/* Every equilibrium that has the two constants given in a steady start. */
tfm_equilibria tfm_equilibria_with(const tfm_duct *duct, const tfm_initial *initial);

/* Every equilibrium of this hold-up that has this pressure gradient. */
tfm_equilibria tfm_equilibria_driven(const tfm_duct *duct, double holdup, double pressure_gradient);

/* The lower fluid's superficial velocity, of either sign, that makes an equilibrium of the other
 * two; NaN if there is none. More of it meets more drag, so there is only one. */
double tfm_balancing_flux(const tfm_duct *duct, double holdup, double superficial_upper,
                          double guess);

/* A wave exp(i (omega t - k s)), with its amplitudes for a hold-up amplitude of one. */
typedef struct tfm_mode {
  double complex omega, holdup, flux, u_upper, u_lower, pressure;
} tfm_mode;

/* The two modes, by rising frequency; where frequencies tie, the growing one comes last. */
void tfm_modes(const tfm_duct *duct, tfm_flow flow, double wavenumber, tfm_mode modes[2]);

/* The same from a linearisation at hand. */
void tfm_modes_of(const tfm_linear *linear, tfm_flow flow, double wavenumber, tfm_mode modes[2]);

/* The characteristic speeds, slow then fast. They are complex where the model is ill-posed. */
void tfm_wave_speeds(const tfm_linear *linear, double complex speeds[2]);

/* The speed of a wave for which the damping terms cancel. */
double tfm_kinematic_speed(const tfm_linear *linear, double wavenumber);

/* Both are positive where waves of this wavenumber grow, and pass through zero at the limit; 0
 * stands for long waves. The inviscid one leaves out the damping terms. In m2/s2. */
double tfm_inviscid_excess(const tfm_linear *linear, double wavenumber);
double tfm_viscous_excess(const tfm_linear *linear, double wavenumber);
