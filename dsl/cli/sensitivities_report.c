/* Prints what moves each headline figure, with the strongest param first. */
#include "dsl/cli/params.h"
#include "runtime/core/error.h"
#include "runtime/results/units.h"
#include "runtime/studies/run/run.h"

#include <math.h>
#include <string.h>

typedef struct shown_figure {
  const char *key, *title, *unit;
} shown_figure;

static const shown_figure FIGURES[] = {{"inlet_pressure", "Inlet pressure", "Pa"},
                                       {"peak_inlet_pressure", "Its peak", "Pa"},
                                       {"pressure_drop", "Pressure drop", "Pa"},
                                       {"liquid_inventory", "Liquid content", "m3"},
                                       {"surge_volume", "Surge volume", "m3"},
                                       {"outlet_temperature", "Outlet temperature", "K"},
                                       {"lowest_temperature", "Coldest", "K"},
                                       {"cooldown_time", "Cooldown time", "s"},
                                       {"mass_flow_upper", "Upper fluid out", "kg/s"},
                                       {"mass_flow_lower", "Lower fluid out", "kg/s"},
                                       {"energy_final", "Energy", "J"}};

/* A change below this part of the figure, for 1% of a param, is round-off. */
static const double NEGLIGIBLE = 1e-8;

typedef struct effect {
  const char *param;
  double change;
} effect;

static int by_strength(const void *one, const void *other) {
  const double a = fabs(((const effect *)one)->change), b = fabs(((const effect *)other)->change);
  return (a < b) - (a > b);
}

static size_t list_effects(const json_t *summary, const char *key, effect *effects) {
  const json_t *line = json_object_get(summary, "line"), *slopes = NULL;
  const double figure = tfm_number_in(line ? line : summary, key);
  const double sense = strcmp(key, "pressure_drop") == 0 ? tfm_downstream(summary) : 1;
  const char *name = NULL;
  size_t count = 0;
  json_object_foreach(json_object_get(summary, "sensitivities"), name, slopes) {
    const double value = tfm_number_in(json_object_get(summary, "sensitivity_params"), name);
    const double change =
        sense * tfm_number_in(slopes, key) * (value != 0 ? 0.01 * fabs(value) : 1);
    if (fabs(change) > NEGLIGIBLE * fabs(figure)) effects[count++] = (effect){name, change};
  }
  qsort(effects, count, sizeof *effects, by_strength);
  return count;
}

void tfm_show_sensitivities(const json_t *summary) {
  const char *heading = "\nFor a rise of 1% in each param, or of 1 in one that is zero:\n\n";
  for (const shown_figure *figure = FIGURES; figure < FIGURES + TFM_COUNT(FIGURES); figure++) {
    effect effects[TFM_MOST_PERTURBATIONS];
    const size_t count = list_effects(summary, figure->key, effects);
    if (count == 0) continue;
    const tfm_shown_unit *unit =
        tfm_shown_unit_for(tfm_text_in(summary, "output_units"), figure->unit);
    printf("%s  %s (%s):", heading, figure->title, unit ? unit->name : figure->unit);
    for (size_t i = 0; i < count; i++)
      printf("%s %s %+.3g", i ? "," : "", effects[i].param,
             effects[i].change / (unit ? unit->size : 1));
    putchar('\n');
    heading = "";
  }
}
