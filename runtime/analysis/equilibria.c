/* Uniform flows in which friction, weight and one pressure gradient balance in both fluids. */
#include "runtime/analysis/root.h"
#include "runtime/analysis/uniform.h"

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

tfm_equilibria tfm_equilibria_with(const tfm_duct *duct, const tfm_initial *initial) {
  return search((family){.duct = duct, .given = initial},
                initial->holdup.given ? VELOCITY_LIMIT : TFM_LOGIT_LIMIT);
}
