#include "runtime/results/units.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define FOOT 0.3048
#define POUND 0.45359237
#define PSI 6894.757293168361
#define BARREL 0.158987294928

const tfm_shown_unit tfm_shown_units[] = {
    {"metric", "s", "h", 3600, "^(time|t$)"},
    {"metric", "m", "km", 1e3, "distance|^s$|^from|^to$"},
    {"metric", "Pa", "bar", 1e5, ""},
    {"metric", "Pa/m", "bar/km", 100, ""},
    {"metric", "m3/s", "m3/h", 1 / 3600.0, ""},
    {"field", "s", "h", 3600, "^(time|t$)"},
    {"field", "m", "ft", FOOT, ""},
    {"field", "m2", "ft2", (FOOT * FOOT), ""},
    {"field", "m3", "bbl", BARREL, ""},
    {"field", "m/s", "ft/s", FOOT, ""},
    {"field", "m3/s", "ft3/s", (FOOT * FOOT * FOOT), "upper"},
    {"field", "m3/s", "bbl/d", BARREL / 86400, ""},
    {"field", "Pa", "psi", PSI, ""},
    {"field", "Pa/m", "psi/ft", PSI / FOOT, ""},
    {"field", "kg/s", "lb/s", POUND, ""},
    {"field", "kg/m3", "lb/ft3", POUND / (FOOT * FOOT * FOOT), ""},
    {0}};

tfm_figure tfm_figure_of(const char *system, tfm_dimension dimension, double value, int digits) {
  static const char *const si_units[] = {"s", "m", "Pa", "m3", "m3/s", "J"};
  tfm_shown_unit shown = {.name = si_units[dimension], .size = 1};
  bool si = true;
  for (const tfm_shown_unit *row = tfm_shown_units; system && row->system; row++) {
    if (strcmp(row->system, system) != 0) continue;
    si = false;
    if (strcmp(row->si, si_units[dimension]) == 0) shown = *row;
  }
  if (si && dimension == TFM_OF_PRESSURE && fabs(value) >= 1e4)
    shown = fabs(value) >= 1e6 ? (tfm_shown_unit){.name = "MPa", .size = 1e6}
                               : (tfm_shown_unit){.name = "kPa", .size = 1e3};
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
