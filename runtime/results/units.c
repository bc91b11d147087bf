#include "runtime/results/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FOOT 0.3048
#define POUND 0.45359237
#define PSI 6894.757293168361
#define BARREL 0.158987294928
#define RANKINE (5.0 / 9)
/* A gas's Sm3 is at 15 degC, and its scf at 60 degF. */
#define STANDARD_CUBIC_FOOT (FOOT * FOOT * FOOT * 288.15 / (519.67 * RANKINE))
#define TIMES "^(time|t$|cooldown[_ ]time|period)"

const tfm_shown_unit tfm_shown_units[] = {
    {"metric", "s", "h", 3600, TIMES, 0},
    {"metric", "m", "km", 1e3, "distance|^s$|^from|^to$", 0},
    {"metric", "Pa", "bar", 1e5, "", 0},
    {"metric", "Pa/m", "bar/km", 100, "", 0},
    {"metric", "m3/s", "m3/h", 1 / 3600.0, "", 0},
    {"metric", "K", "K", 1, "[_ ]margin$", 0},
    {"metric", "K", "degC", 1, "", 273.15},
    {"field", "s", "h", 3600, TIMES, 0},
    {"field", "m", "ft", FOOT, "", 0},
    {"field", "m2", "ft2", (FOOT * FOOT), "", 0},
    {"field", "m3", "bbl", BARREL, "", 0},
    {"field", "m/s", "ft/s", FOOT, "", 0},
    {"field", "m3/s", "ft3/s", (FOOT * FOOT * FOOT), "upper", 0},
    {"field", "m3/s", "bbl/d", BARREL / 86400, "", 0},
    {"field", "Sm3/d", "MMscf/d", 1e6 * STANDARD_CUBIC_FOOT, "gas", 0},
    {"field", "Sm3/d", "stb/d", BARREL, "", 0},
    {"field", "Pa", "psi", PSI, "", 0},
    {"field", "Pa/m", "psi/ft", PSI / FOOT, "", 0},
    {"field", "kg/s", "lb/s", POUND, "", 0},
    {"field", "kg/m3", "lb/ft3", POUND / (FOOT * FOOT * FOOT), "", 0},
    {"field", "K", "degF", RANKINE, "[_ ]margin$", 0},
    {"field", "K", "degF", RANKINE, "", 459.67 * RANKINE},
    {0}};

bool tfm_converts_units(const char *system) {
  return system && (strcmp(system, "metric") == 0 || strcmp(system, "field") == 0);
}

const tfm_shown_unit *tfm_shown_unit_for(const char *system, const char *si) {
  const tfm_shown_unit *found = NULL;
  for (const tfm_shown_unit *row = tfm_shown_units; system && row->system; row++)
    if (strcmp(row->system, system) == 0 && strcmp(row->si, si) == 0) found = row;
  return found;
}

tfm_figure tfm_number_of(const tfm_shown_unit *unit, double value, int digits) {
  double number = (value - unit->zero) / unit->size;
  if (unit->zero != 0) {
    /* Subtracting the zero gains no digits, and must not show its round-off. */
    const double last_place = pow(10, floor(log10(fmax(fabs(value), unit->zero))) + 1 - digits);
    number = round(number / last_place) * last_place + 0;
  }
  tfm_figure figure;
  if (fabs(number) >= pow(10, digits - 1) && fabs(number) < 1e10)
    snprintf(figure.text, sizeof figure.text, "%.0f", number);
  else
    snprintf(figure.text, sizeof figure.text, "%.*g", digits, number);
  return figure;
}

tfm_figure tfm_figure_of(const char *system, tfm_dimension dimension, double value, int digits) {
  static const char *const si_units[] = {"s", "m", "Pa", "m3", "m3/s", "J", "K", "kg/s"};
  const tfm_shown_unit *row = tfm_shown_unit_for(system, si_units[dimension]);
  tfm_shown_unit shown = row ? *row : (tfm_shown_unit){.name = si_units[dimension], .size = 1};
  const bool si = !tfm_converts_units(system);
  if (si && dimension == TFM_OF_PRESSURE && fabs(value) >= 1e4)
    shown = fabs(value) >= 1e6 ? (tfm_shown_unit){.name = "MPa", .size = 1e6}
                               : (tfm_shown_unit){.name = "kPa", .size = 1e3};
  tfm_figure figure = tfm_number_of(&shown, value, digits);
  size_t used = strlen(figure.text);
  used += (size_t)snprintf(figure.text + used, sizeof figure.text - used, " %s", shown.name);
  if (si && dimension == TFM_OF_TIME && value >= 7200)
    snprintf(figure.text + used, sizeof figure.text - used, " (%.4g h)", value / 3600);
  return figure;
}
