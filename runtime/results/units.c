#include "runtime/results/units.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

typedef struct unit {
  const char *name;
  double size;
} unit;

#define BARREL 0.158987294928

/* In the order of tfm_dimension. */
static const unit SI[] = {{"s", 1}, {"m", 1}, {"Pa", 1}, {"m3", 1}, {"m3/s", 1}, {"J", 1}};
static const unit METRIC[] = {{"h", 3600}, {"km", 1e3},          {"bar", 1e5},
                              {"m3", 1},   {"m3/h", 1 / 3600.0}, {"J", 1}};
static const unit FIELD[] = {{"h", 3600},
                             {"ft", 0.3048},
                             {"psi", 6894.757293168361},
                             {"bbl", BARREL},
                             {"bbl/d", BARREL / 86400},
                             {"J", 1}};

tfm_figure tfm_figure_of(const char *system, tfm_dimension dimension, double value, int digits) {
  const bool metric = system && strcmp(system, "metric") == 0;
  const bool field = system && strcmp(system, "field") == 0, si = !metric && !field;
  unit shown = (metric ? METRIC : field ? FIELD : SI)[dimension];
  if (si && dimension == TFM_OF_PRESSURE && fabs(value) >= 1e4)
    shown = fabs(value) >= 1e6 ? (unit){"MPa", 1e6} : (unit){"kPa", 1e3};
  tfm_figure figure;
  const double number = value / shown.size;
  const bool whole = fabs(number) >= pow(10, digits - 1) && fabs(number) < 1e10;
  const int used =
      whole ? snprintf(figure.text, sizeof figure.text, "%.0f %s", number, shown.name)
            : snprintf(figure.text, sizeof figure.text, "%.*g %s", digits, number, shown.name);
  if (si && dimension == TFM_OF_TIME && value >= 7200)
    snprintf(figure.text + used, sizeof figure.text - (size_t)used, " (%.4g h)", value / 3600);
  return figure;
}
