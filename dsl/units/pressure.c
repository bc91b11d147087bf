/* Parses pressures that are marked as gauge or absolute, or written as a mass per area. */
#include "dsl/units/parsing.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <string.h>

static const long double standard_gravity = 9.80665L;
static const long double standard_atmosphere = 101325;

/* The first match wins, so a mark comes before any shorter one that it ends with. */
static const struct {
  const char *mark;
  bool is_gauge;
} marks[] = {{"gauge", true},     {"gage", true}, {"g", true}, {"\u00FC", true},
             {"absolute", false}, {"abs", false}, {"a", false}};

static bool has_powers(const tfm_measure *measure, int metres, int seconds) {
  const int powers[TFM_BASE_UNITS] = {
      [TFM_KILOGRAM] = 1, [TFM_METRE] = metres, [TFM_SECOND] = seconds};
  return memcmp(measure->powers, powers, sizeof powers) == 0;
}

void tfm_mass_per_area_as_pressure(tfm_measure *given, const tfm_measure *wanted) {
  if (!has_powers(wanted, -1, -2) || !has_powers(given, -2, 0)) return;
  given->scale *= standard_gravity;
  memcpy(given->powers, wanted->powers, sizeof given->powers);
}

/* The length of what comes before a closing mark, as in "bar (g)" or "psi-g"; 0 without it. */
static size_t length_before(const char *text, const char *mark) {
  size_t end = strlen(text);
  while (end > 0 && strchr(")].", text[end - 1]))
    end--;
  if (end <= strlen(mark)) return 0;
  end -= strlen(mark);
  if (!tfm_is_listed(text + end, strlen(mark), mark)) return 0;
  while (end > 0 && strchr(" ([_-.,", text[end - 1]))
    end--;
  return end;
}

tfm_status tfm_parse_marked_unit(tfm_units *units, const char *text, tfm_measure *measure,
                                 long double *zero, tfm_error *error) {
  static const tfm_measure pascal = {1, {[TFM_KILOGRAM] = 1, [TFM_METRE] = -1, [TFM_SECOND] = -2}};
  *zero = 0;
  if (tfm_parse_temperature(text, measure, zero)) return TFM_OK;
  for (size_t i = 0; i < TFM_COUNT(marks); i++) {
    char unit[TFM_LONGEST_UNIT] = "";
    const size_t length = length_before(text, marks[i].mark);
    if (length == 0 || length >= sizeof unit) continue;
    memcpy(unit, text, length);
    if (strcmp(unit, "mPa") == 0 || strcmp(unit, "mpa") == 0)
      return TFM_REFUSE(error, "", "'%s' has m for milli; check the letter case of MPa", text);
    const tfm_status status = tfm_parse_unit(units, unit, measure, error);
    if (status == TFM_MACHINE_FAULT) return status;
    if (status != TFM_OK) continue;
    tfm_mass_per_area_as_pressure(measure, &pascal);
    if (!has_powers(measure, -1, -2)) continue;
    if (marks[i].is_gauge) *zero = standard_atmosphere;
    return TFM_OK;
  }
  return tfm_parse_unit(units, text, measure, error);
}
