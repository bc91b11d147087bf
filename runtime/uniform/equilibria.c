/* Uniform flows in which drag, weight and one pressure gradient balance in both fluids. */
#include "runtime/core/root.h"
#include "runtime/uniform/uniform.h"

_Static_assert((int)TFM_MOST_ROOTS <= (int)TFM_MOST_EQUILIBRIA, "every root needs a place");

/* A velocity is sought as CREEP sinh(x), which covers both signs and every size up to 16 km/s. */
#define CREEP 1e-6
#define VELOCITY_LIMIT 24.2

/* The flows along one unknown: with `given`, the field that it lacks; else the hold-up. */
typedef struct family {
  const tfm_duct *duct;
  const tfm_initial *given;
  double superficial_upper, superficial_lower;
} family;

static tfm_flow member(const family *flows, double x) {
  const tfm_initial *given = flows->given;
  if (!given)
    return (tfm_flow){tfm_holdup_of_logit(x), flows->superficial_upper, flows->superficial_lower};
  const double holdup = given->holdup.given ? given->holdup.constant : tfm_holdup_of_logit(x);
  const double u_upper = given->u_upper.given ? given->u_upper.constant : CREEP * sinh(x);
  const double u_lower = given->u_lower.given ? given->u_lower.constant : CREEP * sinh(x);
  return (tfm_flow){holdup, (1 - holdup) * u_upper, holdup * u_lower};
}

static void imbalances(size_t count, const double *x, double *values, void *context) {
  const family *flows = context;
  if (flows->given) {
    /* The mixture varies here, and a kernel takes only one. */
    for (size_t i = 0; i < count; i++)
      values[i] = tfm_linearise(flows->duct, member(flows, x[i])).flux_rate[TFM_VALUE];
    return;
  }
  double holdups[TFM_SCAN_POINTS];
  for (size_t i = 0; i < count; i++)
    holdups[i] = tfm_holdup_of_logit(x[i]);
  tfm_imbalances(flows->duct, flows->superficial_upper, flows->superficial_lower, count, holdups,
                 values);
}

static tfm_equilibria search(family flows, double limit) {
  const tfm_roots roots = tfm_scan_roots(imbalances, &flows, -limit, limit);
  tfm_equilibria found = {.count = roots.count,
                          .indifferent = roots.everywhere,
                          .jumps = roots.jumps,
                          .jump = member(&flows, roots.jump)};
  for (size_t i = 0; i < roots.count; i++)
    found.flows[i] = member(&flows, roots.x[i]);
  return found;
}

tfm_equilibria tfm_equilibria_at(const tfm_duct *duct, double superficial_upper,
                                 double superficial_lower) {
  return search((family){duct, NULL, superficial_upper, superficial_lower}, TFM_LOGIT_LIMIT);
}

tfm_equilibria tfm_steady_flows_at(const tfm_duct *duct, double superficial_upper,
                                   double superficial_lower) {
  if ((superficial_upper == 0) == (superficial_lower == 0))
    return tfm_equilibria_at(duct, superficial_upper, superficial_lower);
  const tfm_equilibria layers = duct->model.one_fluid_fills
                                    ? (tfm_equilibria){0}
                                    : tfm_equilibria_at(duct, superficial_upper, superficial_lower);
  const bool dry = superficial_lower == 0;
  const size_t kept = layers.count - (layers.count == TFM_MOST_EQUILIBRIA);
  tfm_equilibria all = {.count = kept + 1};
  for (size_t i = 0; i < kept; i++)
    all.flows[i + dry] = layers.flows[i];
  all.flows[dry ? 0 : kept] = (tfm_flow){dry ? 0 : 1, superficial_upper, superficial_lower};
  return all;
}

double tfm_follow_equilibrium(const tfm_duct *duct, tfm_flow guess) {
  for (int iteration = 0; iteration < 8; iteration++) {
    const tfm_linear linear = tfm_linearise(duct, guess);
    const double change = -linear.flux_rate[TFM_VALUE] / linear.flux_rate[TFM_BY_HOLDUP];
    const double thinner = fmin(guess.holdup, 1 - guess.holdup);
    if (!(fabs(change) < thinner / 4)) return 0;
    guess.holdup += change;
    if (fabs(change) < 1e-9 * thinner) return guess.holdup;
  }
  return 0;
}

tfm_equilibria tfm_equilibria_with(const tfm_duct *duct, const tfm_initial *initial) {
  return search((family){.duct = duct, .given = initial},
                initial->holdup.given ? VELOCITY_LIMIT : TFM_LOGIT_LIMIT);
}

typedef struct layers {
  const tfm_duct *duct;
  double holdup, superficial_upper, pressure_gradient;
} layers;

static double imbalance_at_flux(double flux, void *context) {
  const layers *fixed = context;
  const tfm_flow flow = {fixed->holdup, fixed->superficial_upper, flux};
  return tfm_linearise(fixed->duct, flow).flux_rate[TFM_VALUE];
}

double tfm_balancing_flux(const tfm_duct *duct, double holdup, double superficial_upper,
                          double guess) {
  layers fixed = {.duct = duct, .holdup = holdup, .superficial_upper = superficial_upper};
  double near = isfinite(guess) ? guess : 0, at_near = imbalance_at_flux(near, &fixed);
  /* The flux goes the way that the net force pushes it, in ever longer steps. */
  double step = copysign(0.125 * fabs(near) + CREEP * holdup, at_near);
  for (int i = 0; i < 32 && isfinite(at_near); i++) {
    const double far = near + step, at_far = imbalance_at_flux(far, &fixed);
    if (at_near * at_far <= 0)
      return tfm_find_root(imbalance_at_flux, &fixed, near, at_near, far, at_far);
    near = far, at_near = at_far;
    step *= 4;
  }
  return NAN;
}

static tfm_flow driven_member(const layers *fixed, double x) {
  const double upper = (1 - fixed->holdup) * CREEP * sinh(x);
  return (tfm_flow){fixed->holdup, upper, tfm_balancing_flux(fixed->duct, fixed->holdup, upper, 0)};
}

static void excess_gradients(size_t count, const double *x, double *values, void *context) {
  const layers *fixed = context;
  for (size_t i = 0; i < count; i++) {
    const tfm_linear linear = tfm_linearise(fixed->duct, driven_member(fixed, x[i]));
    values[i] = linear.pressure_gradient[TFM_VALUE] - fixed->pressure_gradient;
  }
}

tfm_equilibria tfm_equilibria_driven(const tfm_duct *duct, double holdup,
                                     double pressure_gradient) {
  layers fixed = {.duct = duct, .holdup = holdup, .pressure_gradient = pressure_gradient};
  const tfm_roots roots = tfm_scan_roots(excess_gradients, &fixed, -VELOCITY_LIMIT, VELOCITY_LIMIT);
  tfm_equilibria found = {
      .count = roots.count, .jumps = roots.jumps, .jump = driven_member(&fixed, roots.jump)};
  for (size_t i = 0; i < roots.count; i++)
    found.flows[i] = driven_member(&fixed, roots.x[i]);
  return found;
}
