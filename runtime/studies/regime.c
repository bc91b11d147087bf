#include "runtime/studies/regime.h"

#include "runtime/core/root.h"

enum { GRID_CELLS = 64, BATCH = TFM_UNIFORM_BATCH };

/* In the logit of the hold-up. */
static const double THINNEST = -12, THICKEST = 10, SPACING = 0.25;

typedef struct probe {
  const tfm_duct *duct;
  tfm_flow flow;
  double responses[TFM_REGIME_RESPONSES][BATCH];
} probe;

/* At `count` hold-ups, SPACING apart. */
static void evaluate(probe *at, double logit, size_t count) {
  double holdups[BATCH] = {0};
  for (size_t i = 0; i < count; i++)
    holdups[i] = tfm_holdup_of_logit(logit + (double)i * SPACING);
  tfm_call_uniform(at->duct->model.regime, at->duct, at->flow, count, holdups, TFM_REGIME_RESPONSES,
                   at->responses);
}

static double plain_imbalance(double logit, void *context) {
  probe *at = context;
  evaluate(at, logit, 1);
  return at->responses[TFM_PLAIN_IMBALANCE][0];
}

/* The logit of the lowest equilibrium of two layers with a plain interface, or NaN. */
static double lowest_plain_equilibrium(probe *at) {
  double before = NAN;
  for (int first = 0; THINNEST + first * SPACING < THICKEST; first += BATCH) {
    evaluate(at, THINNEST + first * SPACING, BATCH);
    for (int i = 0; i < BATCH; i++) {
      const double now = at->responses[TFM_PLAIN_IMBALANCE][i],
                   logit = THINNEST + (first + i) * SPACING;
      if (before * now < 0)
        return tfm_find_root(plain_imbalance, at, logit - SPACING, before, logit, now);
      before = now;
    }
  }
  return NAN;
}

/* The criteria were made for the level that a plain interface gives, whatever the case's closure.
 */
const char *tfm_regime_of(const tfm_duct *duct, const tfm_equilibria *found, size_t index) {
  static const char *const names[] = TFM_REGIME_NAMES;
  if (!duct->model.regime || index >= found->count) return NULL;
  if (tfm_is_one_fluid(found->flows[index])) return names[0];
  probe at = {.duct = duct, .flow = found->flows[index]};
  const double plain = index == 0 ? lowest_plain_equilibrium(&at) : NAN;
  evaluate(&at, isnan(plain) ? tfm_logit(at.flow.holdup) : plain, 1);
  return names[(int)at.responses[isnan(plain) ? TFM_REGIME_HERE : TFM_REGIME_IF_PLAIN][0]];
}

json_t *tfm_json_regime(const tfm_duct *duct, const tfm_equilibria *found, size_t index) {
  const char *name = tfm_regime_of(duct, found, index);
  return name ? json_string(name) : json_null();
}

static double centre_of(tfm_range range, int cell) {
  return range.from * pow(range.to / range.from, (cell + 0.5) / GRID_CELLS);
}

json_t *tfm_regime_grid(const tfm_duct *duct, tfm_range upper, tfm_range lower,
                        tfm_findings *findings) {
  json_t *grid = json_array();
  for (int row = 0; row < GRID_CELLS; row++) {
    json_t *names = json_array();
    for (int column = 0; column < GRID_CELLS; column++) {
      const tfm_equilibria found =
          tfm_equilibria_at(duct, centre_of(upper, column), centre_of(lower, row));
      tfm_append(findings, names, tfm_json_regime(duct, &found, 0));
    }
    tfm_append(findings, grid, names);
  }
  return grid;
}
